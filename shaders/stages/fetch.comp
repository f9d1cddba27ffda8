// Copies one attribute from a host's buffer into the attribute records, in which each location takes four words.
uint decode(uint field, int width) {
    int signed_field = bitfieldExtract(int(field), 0, width);
    float most = exp2(float(width)) - 1.0;
    int kind = state.source_kind;
    if (kind == SINT) return uint(signed_field);
    if (kind == UNORM) return floatBitsToUint(float(field) / most);
    if (kind == SNORM) return floatBitsToUint(max(float(signed_field) / floor(most * 0.5), -1.0));
    if (kind == FLOAT && width == 16) return floatBitsToUint(unpackHalf2x16(field).x);
    return field;
}

void main() {
    int number = invocation_number();
    if (number >= state.vertex_count * state.instance_count) return;
    int record = state.attribute_records + number * state.destination_stride;
    int width = state.source_bits;
    int instance = state.first_instance + state.earlier_instances + divide(number, state.vertex_count).x;
    int element = state.source_per_instance != 0 ? instance : vertex_number(number, record);
    int bit = (state.source_start + element * state.source_stride) * 8;
    uint one = state.source_kind == UINT || state.source_kind == SINT ? 1u : 0x3f800000u;
    for (int component = 0; component < 4; component++) {
        // In the packed 10-10-10-2 format, the last field is the short one.
        int field_width = width == 10 && component == 3 ? 2 : width;
        uint word = component == 3 ? one : 0u;
        if (component < state.source_components) {
            word = decode(read_field(bit + component * width, field_width), field_width);
        }
        scratch.d[record + state.destination + component] = word;
    }
}
