// The tessellator. Any corner of any primitive is computed from the levels and its number, by way of a location that each
// domain defines for itself. Where `points` is 1, the primitives are the distinct points of the patch.
// Defined before this file: one of TESS_TRIANGLES, TESS_QUADS and TESS_ISOLINES; TESS_SPACING (0 equal, 1 even, 2 odd);
// TESS_CLOCKWISE; TESS_POINTS; and PATCH_STRIDE, which is 0 without a control shader.

// The level and the whole number of segments of each outer edge, in the order in which the sides run
// counter-clockwise, and of the two inner directions.
vec4 side_level;
ivec4 side_segments;
vec2 inner_level;
ivec2 inner_segments;
vec4 given_outer;
vec2 given_inner;

// Floats divide far faster than integers, and exactly enough for the numbers within a patch. Neither may be negative.
int quotient(int dividend, int divisor) {
    return int((float(dividend) + 0.5) / float(divisor));
}

// The column and row of a cell in a grid.
ivec2 grid_cell(int number, int columns) {
    int row = quotient(number, columns);
    return ivec2(number - row * columns, row);
}

vec4 rounded_up(vec4 level) {
#if TESS_SPACING == 1
    return 2.0 * ceil(level * 0.5);
#elif TESS_SPACING == 2
    return 2.0 * ceil(level * 0.5 - 0.5) + 1.0;
#else
    return ceil(level);
#endif
}

vec4 clamped_level(vec4 level) {
#if TESS_SPACING == 1
    return clamp(level, 2.0, max(2.0 * floor(state.most_level * 0.5), 2.0));
#elif TESS_SPACING == 2
    return clamp(level, 1.0, 2.0 * ceil(state.most_level * 0.5) - 1.0);
#else
    return ceil(clamp(level, 1.0, state.most_level));
#endif
}

// False for a patch that is discarded.
bool load_levels(int patch_number) {
#if PATCH_STRIDE == 0
    given_outer = state.outer_levels;
    given_inner = state.inner_levels;
#else
    int at = state.patch_records + patch_number * PATCH_STRIDE;
    given_outer = uintBitsToFloat(uvec4(scratch.d[at], scratch.d[at + 1], scratch.d[at + 2], scratch.d[at + 3]));
    given_inner = uintBitsToFloat(uvec2(scratch.d[at + 4], scratch.d[at + 5]));
#endif
#if defined(TESS_QUADS)
    vec4 outer = given_outer.yzwx;
    vec4 inner = given_inner.xyxy;
#elif defined(TESS_TRIANGLES)
    vec4 outer = given_outer.zxyy;
    vec4 inner = given_inner.xxxx;
#else
    vec4 outer = given_outer.xyxy;
    vec4 inner = vec4(1.0);
#endif
    side_level = clamped_level(outer);
    side_segments = ivec4(rounded_up(side_level));
    inner = clamped_level(inner);
    // Unless the whole patch is one primitive, an inner level of 1 counts as slightly more.
    if (max(inner.x, inner.y) > 1.0 || side_segments != ivec4(1)) {
        inner = max(inner, TESS_SPACING == 2 ? 1.0001 : 2.0);
    }
    inner_level = inner.xy;
    inner_segments = ivec2(rounded_up(inner).xy);
#ifdef TESS_ISOLINES
    side_segments.x = int(ceil(clamp(outer.x, 1.0, state.most_level)));
#endif
    // By their bits, NaN and all that is not positive fail in the same way on every GPU.
    return all(lessThan(floatBitsToUint(outer) - 1u, uvec4(0x7f800000u)));
}

// Point `i` of an edge. The two short segments of fractional spacing lie in the middle. Rounding to a grid makes
// 1 - x exact, so that a neighbour that runs along the edge the other way finds the same points.
float along_edge(float level, int segments, int i) {
    int from_end = min(i, segments - i);
    float x = float(from_end) / level;
    if (2 * from_end == segments) x = 0.5;
    if (2 * from_end + 1 == segments && from_end > 0) x = 0.5 - 0.5 / level;
    x = round(x * 1048576.0) / 1048576.0;
    return from_end == i ? x : 1.0 - x;
}

// Joins a row of `outer` segments to one of `inner` segments. Gives which row (0 is the outer) and which point.
ivec2 stitch(int outer, int inner, int triangle, int corner) {
    int total = outer + inner;
    int progress = triangle * outer + (total >> 1);
    int done = quotient(progress, total);
    bool on_outer = progress + outer >= (done + 1) * total;
    if (corner == 0) return ivec2(0, done);
    if (corner == 2) return ivec2(1, triangle - done);
    return on_outer ? ivec2(0, done + 1) : ivec2(1, triangle - done + 1);
}

// The number of a point on a closed path of `points` points, whose end is its start.
int around(int steps, int points) {
    return steps == points ? 0 : steps;
}

#if defined(TESS_ISOLINES)
// A location is a point of a line, and the line.

int count_primitives(int points) {
    return side_segments.x * (side_segments.y + points);
}

ivec3 locate(int primitive, int corner, int points) {
    return ivec3(grid_cell(primitive, side_segments.y + points) + ivec2(corner, 0), 0);
}

int point_number(ivec3 at) {
    return at.y * (side_segments.y + 1) + at.x;
}

vec3 coordinate_at(ivec3 at) {
    return vec3(along_edge(side_level.y, side_segments.y, at.x), along_edge(float(side_segments.x), side_segments.x, at.y), 0.0);
}

#elif defined(TESS_QUADS)
// A location is a side and a point of it, or INNER_GRID and a column and row.
#define INNER_GRID 4

ivec4 running_sums(ivec4 sides) {
    return sides + ivec4(0, sides.xyz) + ivec4(0, 0, sides.xy) + ivec4(0, 0, 0, sides.x);
}

int count_primitives(int points) {
    ivec2 n = inner_segments;
    int border = running_sums(side_segments).w;
    int inside = (n.x - 1) * (n.y - 1);
    return points == 1 ? border + inside : border + 2 * inside - 2;
}

ivec3 locate(int primitive, int corner, int points) {
    ivec2 n = inner_segments;
    if (points == 0 && n.x == 1) return ivec3((2 * primitive + corner) & 3, 0, 0);
    // Each side has a band of primitives, and the grid has the rest.
    ivec4 ends = running_sums(side_segments + (1 - points) * (n.xyxy - 2));
    ivec4 passed = ivec4(greaterThanEqual(ivec4(primitive), ends));
    int side = passed.x + passed.y + passed.z + passed.w;
    int rest = primitive - (side == 0 ? 0 : ends[max(side - 1, 0)]);
    if (side == INNER_GRID) {
        int bit = 3 * (rest & 1) + corner;
        ivec2 offset = (1 - points) * ivec2((0x16 >> bit) & 1, (0x34 >> bit) & 1);
        return ivec3(INNER_GRID, grid_cell(points == 1 ? rest : rest >> 1, max(n.x - 2 + points, 1)) + offset + 1);
    }
    ivec2 joined = points == 1 ? ivec2(0, rest) : stitch(side_segments[side], n[side & 1] - 2, rest, corner);
    if (joined.x == 0) return ivec3(side, joined.y, 0);
    ivec2 at = (side & 1) == 0 ? ivec2(1 + joined.y, 1) : ivec2(n.x - 1, 1 + joined.y);
    return ivec3(INNER_GRID, side < 2 ? at : n - at);
}

int point_number(ivec3 at) {
    ivec4 ends = running_sums(side_segments);
    if (at.x == INNER_GRID) return ends.w + (at.z - 1) * (inner_segments.x - 1) + at.y - 1;
    return around((ends - side_segments)[at.x] + at.y, ends.w);
}

vec3 coordinate_at(ivec3 at) {
    bool is_inner = at.x == INNER_GRID;
    int side = at.x & 3;
    float t = along_edge(is_inner ? inner_level.x : side_level[side], is_inner ? inner_segments.x : side_segments[side], at.y);
    if (is_inner) return vec3(t, along_edge(inner_level.y, inner_segments.y, at.z), 0.0);
    vec2 point = (side & 1) == 0 ? vec2(t, 0.0) : vec2(1.0, t);
    return vec3(side < 2 ? point : 1.0 - point, 0.0);
}

#else
// A location is a ring, a side of it, and a point of that. Ring 0 is the patch's border.

ivec3 ring_segments(int ring) {
    return ring == 0 ? side_segments.xyz : ivec3(inner_segments.x - 2 * ring);
}

// Primitives on each side of a ring: its points, or the triangles up to the next ring.
ivec3 ring_bands(int ring, int points) {
    return ring_segments(ring) + (points == 1 ? 0 : inner_segments.x - 2 * ring - 2);
}

// The primitives on and within an inner ring that has this many segments on a side.
int primitives_within(int segments, int points) {
    return points == 1 ? (3 * (segments + 1) * (segments + 1) + 1) >> 2 : (3 * segments * segments) >> 1;
}

// The fewest segments for which primitives_within() is more than `count`. No root comes within rounding of a whole number.
int segments_around(int count, int points) {
    float square = points == 1 ? (float(count) + 0.625) / 0.75 : (float(count) + 0.75) / 1.5;
    return int(sqrt(square)) + 1 - points;
}

int count_primitives(int points) {
    ivec3 border = ring_bands(0, points);
    return border.x + border.y + border.z + primitives_within(inner_segments.x - 2, points);
}

// The number of the first primitive of a ring.
int ring_start(int ring, int points) {
    return ring == 0 ? 0 : count_primitives(points) - primitives_within(inner_segments.x - 2 * ring, points);
}

ivec3 locate(int primitive, int corner, int points) {
    int n = inner_segments.x;
    int ring = max(n - segments_around(count_primitives(points) - 1 - primitive, points), 0) >> 1;
    // What is left after the rings is the middle triangle, or the middle point.
    if (ring >= (n + points) >> 1) return ivec3(ring, corner, 0);
    ivec3 bands = ring_bands(ring, points);
    int rest = primitive - ring_start(ring, points);
    int side = int(rest >= bands.x) + int(rest >= bands.x + bands.y);
    rest -= (side > 0 ? bands.x : 0) + (side > 1 ? bands.y : 0);
    ivec2 joined = points == 1 ? ivec2(0, rest) : stitch(ring_segments(ring)[side], n - 2 * ring - 2, rest, corner);
    return ivec3(ring + joined.x, side, joined.y);
}

int point_number(ivec3 at) {
    ivec3 sides = ring_segments(at.x);
    int steps = (at.y > 0 ? sides.x : 0) + (at.y > 1 ? sides.y : 0) + at.z;
    return ring_start(at.x, 1) + around(steps, sides.x + sides.y + sides.z);
}

vec3 coordinate_at(ivec3 at) {
    int ring = at.x;
    int n = inner_segments.x;
    int segments = ring_segments(ring)[at.y];
    // A corner belongs to the side that starts there, so both of its sides agree on it.
    int side = at.z == segments ? around(at.y + 1, 3) : at.y;
    int i = around(at.z, segments);
    float t = along_edge(ring == 0 ? side_level[side] : inner_level.x, ring == 0 ? side_segments[side] : n, ring + i);
    float inset = along_edge(inner_level.x, n, ring) / 3.0;
    vec3 point = segments == 0 ? vec3(1.0 / 3.0) : vec3(1.0 - t - inset, t - inset, 2.0 * inset);
    return side == 0 ? point : (side == 1 ? point.zxy : point.yzx);
}

#endif

// The patch that a primitive, counted over the whole draw, comes from. The guide leaves few patches to search, most often one.
int find_patch(int primitive) {
    int entry = state.guide_table + (primitive >> scratch.d[GUIDE_SHIFT]);
    int low = int(scratch.d[entry]);
    int high = int(scratch.d[entry + 1]);
    while (low < high) {
        int middle = (low + high + 1) >> 1;
        if (int(scratch.d[state.primitive_sums + middle]) <= primitive) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return low;
}

// locate(), with the winding that the shader asks for.
ivec3 locate_corner(int primitive, int corner, int points) {
#ifdef TESS_ISOLINES
    return locate(primitive, points == 1 ? 0 : corner, points);
#else
    return locate(primitive, points == 1 ? 0 : (TESS_CLOCKWISE == 1 ? 2 - corner : corner), points);
#endif
}
