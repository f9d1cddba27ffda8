// The patch that a control or evaluation shader works on.
// Defined before this file: INPUT_RECORDS, INPUT_STRIDE and PATCH_STRIDE; after a control shader, CONTROL_VERTICES.
int patch_id;
int patch_record;
int first_input;

#ifdef CONTROL_VERTICES
#define INPUT_VERTICES CONTROL_VERTICES
#else
#define INPUT_VERTICES state.patch_size
#endif

int input_vertex(int index) {
    return INPUT_RECORDS + (first_input + index) * INPUT_STRIDE;
}

// `number` counts the patches of all instances.
void enter_patch(int number) {
    patch_id = primitive_number(number);
    patch_record = state.patch_records + number * PATCH_STRIDE;
#ifdef CONTROL_VERTICES
    first_input = number * CONTROL_VERTICES;
#else
    int count = state.primitives_per_instance;
    first_input = number / count * state.vertex_count + number % count * state.patch_size;
#endif
}
