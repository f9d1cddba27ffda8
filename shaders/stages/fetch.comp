// Copies the vertex numbers of a draw, or one attribute, from a host's buffer into the attribute records.
// Word 0 of a record is the vertex number, and each attribute location takes four words.
layout(set = 1, binding = 0) readonly buffer Source {
    uint d[];
} source;

#define SEQUENCE 0
#define INDEX 1
#define UINT 2
#define SINT 3
#define UNORM 4
#define SNORM 5
#define FLOAT 6

// A field never crosses a word: attributes are aligned to their components.
uint read_field(int bit, int width) {
    return bitfieldExtract(source.d[bit >> 5], bit & 31, width);
}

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
    int place = number % state.vertex_count;
    int width = state.source_bits;
    if (state.source_kind <= INDEX) {
        int index = state.source_kind == INDEX ? int(read_field(state.source_start * 8 + place * width, width)) : place;
        scratch.d[record] = uint(state.first_vertex + index);
        return;
    }
    int element = state.source_per_instance != 0 ? state.first_instance + number / state.vertex_count : int(scratch.d[record]);
    int bit = (state.source_start + element * state.source_stride) * 8;
    uint one = state.source_kind <= SINT ? 1u : 0x3f800000u;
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
