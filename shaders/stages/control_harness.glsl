// Around a tessellation control shader. One work group is one patch, and one invocation is one output vertex.
// Defined before this file: GROUP_SIZE and STRIDE.
int first_output;

int output_vertex(int index) {
    return state.control_records + (first_output + index) * STRIDE;
}

bool begin_invocation() {
    int number = work_group_number();
    first_output = number * GROUP_SIZE;
    enter_patch(number);
    return number < state.primitives_per_instance * state.instance_count;
}

// The shader writes its outputs in place.
void end_invocation() {}
