// Copies one attribute from a host's buffer into the attribute records, in which each location takes four words.
uint decode(uint field, int width) {
    int signed_field = bitfieldExtract(int(field), 0, width);
    float most = float(0xffffffffu >> uint(32 - width));
    int kind = state.source_kind;
    if (kind == SINT) return uint(signed_field);
    if (kind == UNORM) return floatBitsToUint(float(field) / most);
    if (kind == SNORM) return floatBitsToUint(max(float(signed_field) / floor(most * 0.5), -1.0));
    if (kind == FLOAT && width == 16) return floatBitsToUint(unpackHalf2x16(field).x);
    return field;
}

// Of the attribute that starts at `bit`.
uint component(int bit, int index, uint missing) {
    if (index >= state.source_components) return missing;
    // In the packed 10-10-10-2 format, the last field is the short one.
    int width = state.source_bits == 10 && index == 3 ? 2 : state.source_bits;
    return decode(read_field(bit + index * state.source_bits, width), width);
}

void main() {
    int number = invocation_number();
    if (number >= state.vertex_count * state.instance_count) return;
    int record = state.attribute_records + number * state.destination_stride;
    int instance = state.first_instance + state.earlier_instances + divide(number, state.vertex_count).x;
    int element = state.source_per_instance != 0 ? instance : vertex_number(number, record);
    int bit = (state.source_start + element * state.source_stride) * 8;
    uint one = state.source_kind == UINT || state.source_kind == SINT ? 1u : 0x3f800000u;
    uvec4 words = uvec4(component(bit, 0, 0u), component(bit, 1, 0u), component(bit, 2, 0u), component(bit, 3, one));
    store_quad(record + state.destination, words);
}
