// The vertex stage that draws what compute passes have left in the scratch buffer.
// Defined before this file: RECORDS, STRIDE and POSITION; POINT_SIZE, LAYER and PRIMITIVE_ID where the record has
// them; after a geometry shader MAX_VERTICES; and COPY_VARYINGS, statements that read the records `own` and `provoking`.
uint sys_vertex_index;

void main() {
    int primitive = int(sys_vertex_index) / vertices_per_primitive();
    int corner = int(sys_vertex_index) % vertices_per_primitive();
    int corners = CORNERS;
    int own_corner = corners == 1 ? 0 : corner;
#ifdef MAX_VERTICES
    // Word 0 of a slot is 0 unless its vertex ends a primitive; it is 2 for the odd triangles of a strip.
    int per_invocation = max(MAX_VERTICES - corners + 1, 1);
    int first = primitive / per_invocation * MAX_VERTICES + primitive % per_invocation;
    int ending = int(scratch.d[RECORDS + (first + corners - 1) * STRIDE]);
    int own = first + (corners == 3 ? strip_corner(ending - 1, own_corner) : own_corner);
    int provoking = state.provoking_first == 0 ? first + corners - 1 : first;
    bool visible = ending != 0;
#else
    int own = drawn_record(primitive, own_corner);
    int provoking = drawn_record(primitive, provoking_corner(primitive));
    bool visible = true;
    sys_primitive_id = (primitive % state.primitives_per_instance) / (state.mode == QUADS || state.mode == QUAD_STRIP ? 2 : 1);
#endif
    own = RECORDS + own * STRIDE;
    provoking = RECORDS + provoking * STRIDE;
#ifdef PRIMITIVE_ID
    sys_primitive_id = int(scratch.d[provoking + PRIMITIVE_ID]);
#endif
#ifdef LAYER
    visible = visible && (state.layer < 0 || state.layer == int(scratch.d[provoking + LAYER]));
#endif
    float size = 1.0;
#ifdef POINT_SIZE
    size = uintBitsToFloat(scratch.d[own + POINT_SIZE]);
#endif
#ifdef POSITION
    int at = own + POSITION;
    place_vertex(uintBitsToFloat(uvec4(scratch.d[at], scratch.d[at + 1], scratch.d[at + 2], scratch.d[at + 3])), size, corner);
#else
    visible = false;
#endif
    if (!visible) hide_vertex();
    COPY_VARYINGS
}
