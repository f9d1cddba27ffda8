// Around a vertex shader that runs as compute. One invocation is one vertex of one instance.
// Defined before this file: INPUT_STRIDE and STRIDE, the words in an attribute record and in a vertex record; COPY_INPUTS
// and COPY_OUTPUTS, statements that fill and store those of `copies.glsl`.
int invocation;
int attribute_record;

int instance_number() {
    return state.earlier_instances + divide(invocation, state.vertex_count).x;
}

int input_record(int corner) {
    return attribute_record;
}

bool begin_invocation() {
    invocation = invocation_number();
    attribute_record = state.attribute_records + invocation * INPUT_STRIDE;
    COPY_INPUTS
    return invocation < state.vertex_count * state.instance_count && is_drawn(divide(invocation, max(state.listed_corners, 1)).x);
}

void end_invocation() {
    int record = state.vertex_records + invocation * STRIDE;
    store_outputs(record);
    COPY_OUTPUTS
}
