// What the passes of an emulated draw share.
// Defined before this file: STATE_GROUP, and the STATE_ macros of src/link/emulation/draw_state.rs.
layout(set = STATE_GROUP, binding = 0) uniform DrawState {
    ivec4 rows[STATE_ROWS];
} given_state;

struct State {
    STATE_MEMBERS
} state;

// Each pass first calls this through load_state(), with a zero that no compiler can tell to be one. When a branch depends
// on a uniform at a constant offset, lavapipe 22 may compile the shader again for every draw and never free it, and it
// overruns a table of its own if the block is the fourth of its stage.
void copy_state(uint zero) {
    STATE_COPIES
}

layout(set = STATE_GROUP, binding = 1) buffer Scratch {
    uint d[];
} scratch;

// The first four words of the scratch buffer are the arguments of the indirect draw. Two counts follow.
#define TESSELLATED_COUNT 4
#define RESTARTED_COUNT 5

int tessellated_primitives() {
    return int(scratch.d[TESSELLATED_COUNT]);
}

// The number within its instance of a primitive that enters the pipeline, from its number in this part of the draw.
int primitive_number(int primitive) {
    return state.earlier_primitives + primitive % state.primitives_per_instance;
}

// Restarts leave fewer primitives than there is room for.
bool is_drawn(int primitive) {
    return state.restart_table == 0 || primitive_number(primitive) < int(scratch.d[RESTARTED_COUNT]);
}
