// The end of the last vertex stage of an emulated draw. A point is drawn as two triangles.
// Defined before this file: CORNERS, the vertices in each primitive; USER_PLANES if the draw has clip planes; and
// WGPU_CLIP_SPACE if the shaders' positions are wgpu's already.
vec4 sys_position;
vec2 sys_point_coord;
int sys_primitive_id;

#ifdef USER_PLANES
float sys_plane_distances[8];
#endif

void measure_planes(vec4 clip_vertex) {
#ifdef USER_PLANES
    for (int plane = 0; plane < 8; plane++) {
        sys_plane_distances[plane] = dot(clip_vertex, state.clip_planes[plane]);
    }
#endif
}

int vertices_per_primitive() {
    return CORNERS == 1 ? 6 : CORNERS;
}

// A filled triangle with no area is hidden anywhere, and inside the clip volume it does not set off lavapipe's slow clipper.
void hide_vertex() {
    sys_position = vec4(state.is_filled != 0 ? 0.0 : 2.0, 0.0, 0.5, 1.0);
}

void place_vertex(vec4 position, float program_point_size, int corner) {
    vec4 placed = position;
    sys_point_coord = vec2(0.5);
    if (CORNERS == 1) {
        // The corners of the two counter-clockwise triangles, one bit for each.
        vec2 side = vec2(float((0x16 >> corner) & 1), float((0x34 >> corner) & 1));
        float size = max(state.point_size > 0.0 ? state.point_size : program_point_size, 1.0);
        placed = position + vec4((side * 2.0 - 1.0) * size / state.viewport * position.w, 0.0, 0.0);
        sys_point_coord = vec2(side.x, 1.0 - side.y);
    }
#ifdef WGPU_CLIP_SPACE
    sys_position = placed;
#else
    sys_position = vec4(placed.x, placed.y * state.y_sign, (placed.z + placed.w) * 0.5, placed.w);
#endif
}
