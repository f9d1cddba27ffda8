// The vertex stage that draws what compute passes have left in the scratch buffer.
// Defined before this file: POSITION, POINT_SIZE, CLIP_VERTEX, CULL_DISTANCE (with CULL_DISTANCES), LAYER, VIEWPORT_INDEX
// and PRIMITIVE_ID, each the word of the record that has it, if one does; and COPY_VARYINGS, statements that read the
// records `own` and `provoking`.
bool is_visible(Primitive primitive) {
    bool visible = primitive.stream == 0;
#ifdef LAYER
    visible = visible && (state.layer < 0 || state.layer == int(scratch.d[primitive.provoking + LAYER]));
#endif
#ifdef VIEWPORT_INDEX
    int viewport = int(scratch.d[primitive.provoking + VIEWPORT_INDEX]);
    visible = visible && (state.viewport_index < 0 || state.viewport_index == viewport);
#endif
#ifdef CULL_DISTANCE
    for (int plane = 0; plane < CULL_DISTANCES; plane++) {
        bool is_outside = true;
        for (int corner = 0; corner < 3; corner++) {
            int record = record_of(primitive, min(corner, CORNERS - 1));
            is_outside = is_outside && read_float(record + CULL_DISTANCE + plane) < 0.0;
        }
        visible = visible && !is_outside;
    }
#endif
    return visible;
}

void main() {
    load_state();
    int place = int(sys_vertex_index) / vertices_per_primitive();
    int corner = int(sys_vertex_index) % vertices_per_primitive();
    Primitive primitive = find_primitive(place);
    hide_vertex();
#ifdef POSITION
    if (!is_visible(primitive)) return;
    int own = record_of(primitive, CORNERS == 1 ? 0 : corner);
    int provoking = primitive.provoking;
#if defined(PRIMITIVE_ID)
    sys_primitive_id = int(scratch.d[provoking + PRIMITIVE_ID]);
#elif defined(IS_TESSELLATED)
    sys_primitive_id = primitive_number(find_patch(place));
#elif !defined(MAX_VERTICES)
    sys_primitive_id = primitive_number(place) / (state.mode == QUADS || state.mode == QUAD_STRIP ? 2 : 1);
#endif
    float size = 1.0;
#ifdef POINT_SIZE
    size = read_float(own + POINT_SIZE);
#endif
    vec4 position = read_vector(own + POSITION);
    place_vertex(position, size, corner);
#ifdef CLIP_VERTEX
    measure_planes(read_vector(own + CLIP_VERTEX));
#else
    measure_planes(position);
#endif
    COPY_VARYINGS
#endif
}
