// The tessellator. It stores nothing: any corner of any primitive is computed from the levels and its number.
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
    int done = (triangle * outer + total / 2) / total;
    bool on_outer = ((triangle + 1) * outer + total / 2) / total > done;
    if (corner == 0) return ivec2(0, done);
    if (corner == 2) return ivec2(1, triangle - done);
    return on_outer ? ivec2(0, done + 1) : ivec2(1, triangle - done + 1);
}

#if defined(TESS_ISOLINES)

int count_primitives() {
    return side_segments.x * (side_segments.y + TESS_POINTS);
}

vec3 domain_point(int primitive, int corner) {
    int per_line = side_segments.y + TESS_POINTS;
    float v = along_edge(float(side_segments.x), side_segments.x, primitive / per_line);
    return vec3(along_edge(side_level.y, side_segments.y, primitive % per_line + corner), v, 0.0);
}

#elif defined(TESS_QUADS)

int count_primitives() {
    ivec2 n = inner_segments;
    int outer = side_segments.x + side_segments.y + side_segments.z + side_segments.w;
    if (TESS_POINTS == 1) return outer + (n.x - 1) * (n.y - 1);
    return n.x == 1 ? 2 : outer + 2 * (n.x + n.y - 4) + 2 * (n.x - 2) * (n.y - 2);
}

vec3 outer_point(int side, int i) {
    float t = along_edge(side_level[side], side_segments[side], i);
    vec2 point = (side & 1) == 0 ? vec2(t, 0.0) : vec2(1.0, t);
    return vec3(side < 2 ? point : 1.0 - point, 0.0);
}

vec3 grid_point(ivec2 at) {
    return vec3(along_edge(inner_level.x, inner_segments.x, at.x), along_edge(inner_level.y, inner_segments.y, at.y), 0.0);
}

vec3 domain_point(int primitive, int corner) {
    ivec2 n = inner_segments;
    if (TESS_POINTS == 0 && n.x == 1) return outer_point((2 * primitive + corner) & 3, 0);
    // Find the side whose band holds this primitive; side 4 is the inner grid.
    ivec4 bands = TESS_POINTS == 1 ? side_segments : side_segments + n.xyxy - 2;
    ivec4 ends = ivec4(bands.x, bands.x + bands.y, bands.x + bands.y + bands.z, bands.x + bands.y + bands.z + bands.w);
    ivec4 passed = ivec4(greaterThanEqual(ivec4(primitive), ends));
    int side = passed.x + passed.y + passed.z + passed.w;
    int rest = primitive - (side == 0 ? 0 : ends[side - 1]);
#if TESS_POINTS == 1
    return side < 4 ? outer_point(side, rest) : grid_point(ivec2(rest % (n.x - 1), rest / (n.x - 1)) + 1);
#else
    int columns = max(n.x - 2, 1);
    int bit = 3 * (rest & 1) + corner;
    ivec2 at = ivec2(rest / 2 % columns + ((0x16 >> bit) & 1), rest / 2 / columns + ((0x34 >> bit) & 1)) + 1;
    if (side < 4) {
        ivec2 joined = stitch(side_segments[side], n[side & 1] - 2, rest, corner);
        if (joined.x == 0) return outer_point(side, joined.y);
        at = (side & 1) == 0 ? ivec2(1 + joined.y, 1) : ivec2(n.x - 1, 1 + joined.y);
        if (side >= 2) at = n - at;
    }
    return grid_point(at);
#endif
}

#else

// Segments on each side of a ring. Ring 0 is the patch's border.
ivec3 ring_segments(int ring) {
    return ring == 0 ? side_segments.xyz : ivec3(inner_segments.x - 2 * ring);
}

// Primitives on each side of a ring: its points, or the triangles up to the next ring.
ivec3 ring_bands(int ring) {
    return ring_segments(ring) + (TESS_POINTS == 1 ? 0 : inner_segments.x - 2 * ring - 2);
}

int count_primitives() {
    int n = inner_segments.x;
    int outer = side_segments.x + side_segments.y + side_segments.z;
    if (TESS_POINTS == 1) return outer + 3 * ((n - 1) * (n - 1) / 4) + 1 - (n & 1);
    return n == 1 ? 1 : outer + 3 * (n - 2) + 3 * (n - 2) * (n - 2) / 2;
}

vec3 ring_point(int ring, int start_side, int start) {
    int n = inner_segments.x;
    int segments = ring_segments(ring)[start_side];
    // A corner belongs to the side that starts there, so both of its sides agree on it.
    int side = start == segments ? (start_side + 1) % 3 : start_side;
    int i = start == segments ? 0 : start;
    float t = ring == 0 ? along_edge(side_level[side], side_segments[side], i) : along_edge(inner_level.x, n, ring + i);
    float inset = along_edge(inner_level.x, n, ring) / 3.0;
    vec3 point = segments == 0 ? vec3(1.0 / 3.0) : vec3(1.0 - t - inset, t - inset, 2.0 * inset);
    return side == 0 ? point : (side == 1 ? point.zxy : point.yzx);
}

vec3 domain_point(int primitive, int corner) {
    int rings = TESS_POINTS == 1 ? (inner_segments.x + 1) / 2 : inner_segments.x / 2;
    int rest = primitive;
    int ring = 0;
    ivec3 bands = ring_bands(0);
    while (ring < rings && rest >= bands.x + bands.y + bands.z) {
        rest -= bands.x + bands.y + bands.z;
        ring++;
        bands = ring_bands(ring);
    }
    // What is left after the rings is the middle triangle, or the middle point.
    ivec3 at = ivec3(ring, corner, 0);
    if (ring < rings) {
        int side = int(rest >= bands.x) + int(rest >= bands.x + bands.y);
        rest -= (side > 0 ? bands.x : 0) + (side > 1 ? bands.y : 0);
        ivec2 joined = TESS_POINTS == 1 ? ivec2(0, rest) : stitch(ring_segments(ring)[side], inner_segments.x - 2 * ring - 2, rest, corner);
        at = ivec3(ring + joined.x, side, joined.y);
    }
    return ring_point(at.x, at.y, at.z);
}

#endif

// The patch that a primitive, counted over the whole draw, comes from.
int find_patch(int primitive) {
    int low = 0;
    int high = state.primitives_per_instance * state.instance_count - 1;
    while (low < high) {
        int middle = (low + high + 1) / 2;
        if (int(scratch.d[state.primitive_sums + middle]) <= primitive) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return low;
}

vec3 tess_coordinate(int patch_number, int primitive, int corner) {
    load_levels(patch_number);
    int within = primitive - int(scratch.d[state.primitive_sums + patch_number]);
#ifdef TESS_ISOLINES
    return domain_point(within, TESS_POINTS == 1 ? 0 : corner);
#else
    return domain_point(within, TESS_POINTS == 1 ? 0 : (TESS_CLOCKWISE == 1 ? 2 - corner : corner));
#endif
}
