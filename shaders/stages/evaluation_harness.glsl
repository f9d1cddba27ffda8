// Around a tessellation evaluation shader. One invocation is one corner of one tessellated primitive.
// Defined before this file: TESS_CORNERS and STRIDE; IS_VERTEX_STAGE if no geometry shader follows.
int invocation;
vec3 coordinate;

#ifdef IS_VERTEX_STAGE
uint sys_vertex_index;
vec4 own_position;
float own_point_size;
#endif

bool begin_invocation() {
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
    sys_primitive_id = patch_id;
#else
    store_outputs(state.evaluation_records + invocation * STRIDE);
#endif
}
