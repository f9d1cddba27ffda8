// One of the host's buffers, as the kernels that read it see it.
layout(set = SOURCE_GROUP, binding = 0) readonly buffer Source {
    uint d[];
} source;

// A field never crosses a word: indices and attributes are aligned to their components.
uint read_field(int bit, int width) {
    return bitfieldExtract(source.d[bit >> 5], bit & 31, width);
}

uint read_index(int place) {
    return read_field(state.source_start * 8 + place * state.source_bits, state.source_bits);
}
