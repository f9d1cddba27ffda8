// What the passes of an emulated draw share.
// Defined before this file: STATE_GROUP, and STATE_MEMBERS from src/link/emulation/draw_state.rs.
layout(set = STATE_GROUP, binding = 0) uniform DrawState {
    STATE_MEMBERS
} state;

layout(set = STATE_GROUP, binding = 1) buffer Scratch {
    uint d[];
} scratch;

// The header of the scratch buffer. Its first four words are the arguments of an indirect draw.
#define TESSELLATED_COUNT 4
#define RESTARTED_COUNT 5
#define GUIDE_SHIFT 6
// The most points of any patch, or 0 if there is no room to list the tessellated corners.
#define POINTS_PER_PATCH 7
// The five arguments of an indexed indirect draw.
#define INDEXED_DRAW 8

int tessellated_primitives() {
    return int(scratch.d[TESSELLATED_COUNT]);
}

// Without indices or listed corners, no pass stores the number of a vertex. `record` is its attribute record.
int vertex_number(int invocation, int record) {
    if (state.stores_numbers != 0) return int(scratch.d[record]);
    return state.first_vertex + (invocation - invocation / state.vertex_count * state.vertex_count);
}

// The number within its instance of a primitive that enters the pipeline, from its number in this part of the draw.
int primitive_number(int primitive) {
    return state.earlier_primitives + primitive % state.primitives_per_instance;
}

// Restarts leave fewer primitives than there is room for.
bool is_drawn(int primitive) {
    return state.restart_table == 0 || primitive_number(primitive) < int(scratch.d[RESTARTED_COUNT]);
}

// Word 0 of a geometry shader's slot, if this and the later slots of the invocation are empty.
#define NO_MORE_PRIMITIVES 3u
