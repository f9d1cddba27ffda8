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

// The quotient and remainder, for a dividend from 0 and a divisor from 1. lavapipe divides integers one invocation at a time,
// but floats all at once. Each estimate is low by at most two millionths, so the third step has at most 1 to add.
ivec2 divide(int dividend, int divisor) {
    float reciprocal = 0.999999 / float(divisor);
    int whole = int(float(dividend) * reciprocal);
    whole += int(float(dividend - whole * divisor) * reciprocal);
    whole += int(dividend - whole * divisor >= divisor);
    return ivec2(whole, dividend - whole * divisor);
}

int tessellated_primitives() {
    return int(scratch.d[TESSELLATED_COUNT]);
}

// Without indices or listed corners, no pass stores the number of a vertex. `record` is its attribute record.
int vertex_number(int invocation, int record) {
    if (state.stores_numbers != 0) return int(scratch.d[record]);
    return state.first_vertex + divide(invocation, state.vertex_count).y;
}

// The number within its instance of a primitive that enters the pipeline, from its number in this part of the draw.
int primitive_number(int primitive) {
    return state.earlier_primitives + divide(primitive, state.primitives_per_instance).y;
}

// Restarts leave fewer primitives than there is room for.
bool is_drawn(int primitive) {
    return state.restart_table == 0 || primitive_number(primitive) < int(scratch.d[RESTARTED_COUNT]);
}

// Word 0 of a geometry shader's slot, if this and the later slots of the invocation are empty.
#define NO_MORE_PRIMITIVES 3u
