// Around a tessellation evaluation shader. One invocation is one point of a patch, by the index that `list_corners.comp`
// gives it. Only a vertex stage can do without that list: then one invocation is one corner of one primitive.
// Defined before this file: STRIDE; IS_VERTEX_STAGE if the rasterizer takes its outputs straight away, and then
// OWN_CLIP_VERTEX, which is own_clip_vertex or own_position; otherwise COPY_OUTPUTS, as for `vertex_harness.glsl`.
int invocation;
vec3 coordinate;

bool begin_invocation() {
    int points_per_patch = int(scratch.d[POINTS_PER_PATCH]);
#ifdef IS_VERTEX_STAGE
    invocation = int(sys_vertex_index);
#else
    invocation = invocation_number();
#endif
    int number = divide(invocation, max(points_per_patch, 1)).x;
    int within = invocation - number * points_per_patch;
    int corner = 0;
    int points = 1;
#ifdef IS_VERTEX_STAGE
    if (points_per_patch == 0) {
        int primitive = invocation / vertices_per_primitive();
        number = find_patch(primitive);
        within = primitive - int(scratch.d[state.primitive_sums + number]);
        corner = invocation - primitive * vertices_per_primitive();
        points = TESS_POINTS;
    }
    load_levels(number);
#else
    if (number >= state.primitives_per_instance * state.instance_count) return false;
    if (!load_levels(number)) return false;
    if (within >= count_primitives(1)) return false;
#endif
    coordinate = coordinate_at(locate_corner(within, corner, points));
    enter_patch(number);
    return true;
}

void end_invocation() {
#ifdef IS_VERTEX_STAGE
    place_vertex(own_position, own_point_size, invocation % vertices_per_primitive());
    measure_planes(OWN_CLIP_VERTEX);
    sys_primitive_id = patch_id;
#else
    int record = state.evaluation_records + invocation * STRIDE;
    store_outputs(record);
    COPY_OUTPUTS
#endif
}
