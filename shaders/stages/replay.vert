// The vertex stage that draws what compute passes have left in the scratch buffer.
// Defined before this file: COPY_VARYINGS, statements that read own_word() and flat_word(); and IS_SORTED if the device
// fetches the records by the indices of `sort_layers.comp`.
int own;

#ifdef FETCHES_RECORDS
#define own_word(word) fetched[word]
#else
#define own_word(word) scratch.d[own + (word)]
#endif
#define own_vector(word) uintBitsToFloat(uvec4(own_word(word), own_word(word + 1), own_word(word + 2), own_word(word + 3)))

#ifdef IS_SORTED
#define flat_word(word) own_word(word)
#else
#define flat_word(word) scratch.d[primitive.provoking + (word)]
#endif

void main() {
    hide_vertex();
#ifdef POSITION
    int place = int(sys_vertex_index) / vertices_per_primitive();
    int corner = int(sys_vertex_index) - place * vertices_per_primitive();
#ifndef IS_SORTED
    Primitive primitive = find_primitive(place);
    if (!is_visible(primitive)) return;
#ifdef LAYER
    if (state.layer >= 0 && state.layer != layer_of(primitive)) return;
#endif
    own = record_of(primitive, CORNERS == 1 ? 0 : corner);
#endif
#if defined(PRIMITIVE_ID)
    sys_primitive_id = int(flat_word(PRIMITIVE_ID));
#elif defined(IS_TESSELLATED)
    sys_primitive_id = primitive_number(find_patch(place));
#elif !defined(MAX_VERTICES)
    sys_primitive_id = primitive_number(place) / (state.mode == QUADS || state.mode == QUAD_STRIP ? 2 : 1);
#endif
    float size = 1.0;
#ifdef POINT_SIZE
    size = uintBitsToFloat(own_word(POINT_SIZE));
#endif
    vec4 position = own_vector(POSITION);
    place_vertex(position, size, corner);
#ifdef CLIP_VERTEX
    measure_planes(own_vector(CLIP_VERTEX));
#else
    measure_planes(position);
#endif
    COPY_VARYINGS
#endif
}
