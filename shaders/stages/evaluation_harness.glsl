// Around a tessellation evaluation shader. One invocation is one corner of one tessellated primitive.
// Defined before this file: TESS_CORNERS and STRIDE; IS_VERTEX_STAGE if the rasterizer takes its outputs straight away, and
// then OWN_CLIP_VERTEX, which is own_clip_vertex or own_position.
int invocation;
vec3 coordinate;

#ifdef IS_VERTEX_STAGE
vec4 own_position;
vec4 own_clip_vertex;
float own_point_size;
#endif

bool begin_invocation() {
    load_state();
#ifdef IS_VERTEX_STAGE
    invocation = int(sys_vertex_index);
    int corners = vertices_per_primitive();
#else
    invocation = invocation_number();
    int corners = TESS_CORNERS;
    if (invocation >= tessellated_primitives() * corners) return false;
#endif
    int number = find_patch(invocation / corners);
    coordinate = tess_coordinate(number, invocation / corners, invocation % corners);
    enter_patch(number);
    return true;
}

void end_invocation() {
#ifdef IS_VERTEX_STAGE
    place_vertex(own_position, own_point_size, invocation % vertices_per_primitive());
    measure_planes(OWN_CLIP_VERTEX);
    sys_primitive_id = patch_id;
#else
    store_outputs(state.evaluation_records + invocation * STRIDE);
#endif
}
