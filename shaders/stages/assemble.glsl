// Primitive assembly. The modes have OpenGL's numbers.
#define LINES 1
#define LINE_LOOP 2
#define LINE_STRIP 3
#define TRIANGLES 4
#define TRIANGLE_STRIP 5
#define TRIANGLE_FAN 6
#define QUADS 7
#define QUAD_STRIP 8
#define LINES_ADJACENCY 10
#define LINE_STRIP_ADJACENCY 11
#define TRIANGLES_ADJACENCY 12
#define TRIANGLE_STRIP_ADJACENCY 13
#define PATCHES 14

// A geometry shader, which defines INPUT_CORNERS, takes only the modes with that many. The others need not be compiled.
#ifdef INPUT_CORNERS
#define IS_MODE(name, corners) corners == INPUT_CORNERS && state.mode == name
#else
#define IS_MODE(name, corners) state.mode == name
#endif

// Odd triangles of a strip swap their first two corners to keep the winding.
int strip_corner(int triangle, int corner) {
    return corner < 2 ? corner ^ (triangle & 1) : corner;
}

// Even corners are the triangle's own; each odd one lies across the edge between its neighbours.
int adjacent_strip_vertex(int triangle, int corner, int vertices) {
    int first = 2 * triangle;
    if ((corner & 1) == 0) {
        return first + 2 * strip_corner(triangle, corner / 2);
    }
    if (corner == 1) {
        return triangle == 0 ? 1 : first - 2;
    }
    bool ahead = (corner == 3) == ((triangle & 1) == 0);
    return first + (ahead ? (first + 8 > vertices ? 5 : 6) : 3);
}

// The place, among the vertices of a strip or a list, of a corner of a primitive. The last corner is the provoking one.
int vertex_in_strip(int primitive, int corner, int vertices) {
    int second_half = primitive & 1;
    if (IS_MODE(LINES, 2)) return 2 * primitive + corner;
    if (IS_MODE(LINE_LOOP, 2)) return primitive + corner == vertices ? 0 : primitive + corner;
    if (IS_MODE(TRIANGLES, 3)) return 3 * primitive + corner;
    if (IS_MODE(TRIANGLE_STRIP, 3)) return primitive + strip_corner(primitive, corner);
    if (IS_MODE(TRIANGLE_FAN, 3)) return corner == 0 ? 0 : primitive + corner;
    if (IS_MODE(QUADS, 3)) return 4 * (primitive >> 1) + (corner == 2 ? 3 : corner + second_half);
    if (IS_MODE(QUAD_STRIP, 3)) return 2 * (primitive >> 1) + (corner == 2 ? 3 : (second_half == 1 ? 2 - 2 * corner : corner));
    if (IS_MODE(LINES_ADJACENCY, 4)) return 4 * primitive + corner;
    if (IS_MODE(TRIANGLES_ADJACENCY, 6)) return 6 * primitive + corner;
    if (IS_MODE(TRIANGLE_STRIP_ADJACENCY, 6)) return adjacent_strip_vertex(primitive, corner, vertices);
    if (IS_MODE(PATCHES, 0)) return state.patch_size * primitive + corner;
    return primitive + corner;
}

// For a primitive of this part: where its strip starts, the vertices of that, and the primitive's number in it. Without
// restarts, the whole draw is one strip.
ivec3 strip_of(int primitive) {
    if (state.restart_table == 0) return ivec3(0, state.draw_vertices, primitive_number(primitive));
    int row = state.restart_table + 3 * divide(primitive, state.primitives_per_instance).y;
    return ivec3(uvec3(scratch.d[row], scratch.d[row + 1], scratch.d[row + 2]));
}

// The place of a corner among the vertices or indices of the draw.
int assembled_vertex(ivec3 strip, int corner) {
    return strip.x + vertex_in_strip(strip.z, corner, strip.y);
}

// The number of the record of a corner. Primitives and records are counted over all instances.
int assembled_record(int primitive, int corner) {
    if (state.listed_corners != 0) return primitive * state.listed_corners + corner;
    ivec2 instance_and_own = divide(primitive, state.primitives_per_instance);
    return instance_and_own.x * state.vertex_count + vertex_in_strip(instance_and_own.y, corner, state.vertex_count);
}

// The same after a tessellator, whose primitives have this many corners.
int tessellated_record(int primitive, int corner, int corners) {
    return int(scratch.d[state.index_table + primitive * corners + corner]);
}

// Without a geometry shader, the adjacent vertices are left out.
int drawn_record(int primitive, int corner) {
    int mode = state.mode;
    return assembled_record(primitive, mode >= TRIANGLES_ADJACENCY ? 2 * corner : corner + int(mode >= LINES_ADJACENCY));
}

int provoking_corner(int primitive) {
    if (state.provoking_first == 0) {
        return state.corners - 1;
    }
    bool in_strip = state.mode == TRIANGLE_STRIP || state.mode == TRIANGLE_STRIP_ADJACENCY;
    return in_strip ? strip_of(primitive).z & 1 : int(state.mode == TRIANGLE_FAN);
}
