// Around a vertex shader that runs as compute. One invocation is one vertex of one instance.
// Defined before this file: INPUT_STRIDE and STRIDE, the words in an attribute record and in a vertex record.
int invocation;
int attribute_record;

int instance_number() {
    return state.earlier_instances + divide(invocation, state.vertex_count).x;
}

bool begin_invocation() {
    invocation = invocation_number();
    attribute_record = state.attribute_records + invocation * INPUT_STRIDE;
    return invocation < state.vertex_count * state.instance_count && is_drawn(divide(invocation, max(state.listed_corners, 1)).x);
}

void end_invocation() {
    store_outputs(state.vertex_records + invocation * STRIDE);
}
