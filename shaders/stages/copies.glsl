// Small records go between the scratch buffer and private memory whole. A driver must load a word of the buffer again after
// every store to it, but it keeps a copy in registers.
// Defined before this file: INPUT_WORDS if the stage reads a copy of its inputs, and OUTPUT_WORDS if store_outputs() fills
// a copy of its record.
#ifdef INPUT_WORDS
struct Inputs {
    uint d[INPUT_WORDS];
} inputs;

// This and STORE_OUTPUTS are macros, so that each index is a constant. `squeeze.rs` needs a directive on one line.
#define LOAD_INPUTS(at, word) quad = load_quad(word); inputs.d[at] = quad.x; inputs.d[at + 1] = quad.y; inputs.d[at + 2] = quad.z; inputs.d[at + 3] = quad.w;
#endif

#ifdef OUTPUT_WORDS
struct Outputs {
    uint d[OUTPUT_WORDS];
} outputs;

#define STORE_OUTPUTS(at) store_quad(record + at, uvec4(outputs.d[at], outputs.d[at + 1], outputs.d[at + 2], outputs.d[at + 3]));
#define FIRST_WORD(record) outputs.d[0]
#else
#define FIRST_WORD(record) scratch.d[record]
#endif
