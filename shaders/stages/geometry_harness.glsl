// Around a geometry shader. Each invocation owns MAX_VERTICES slots, which keeps primitives in order with no atomics.
// Defined before this file: INVOCATIONS, MAX_VERTICES, INPUT_CORNERS, OUTPUT_CORNERS, INPUT_RECORDS, INPUT_STRIDE and
// STRIDE; after a tessellator, TESS_SPACING.
int invocation;
int input_vertices[INPUT_CORNERS];
int next_slot;
int end_slot;
int strip_length;

int input_vertex(int index) {
    return INPUT_RECORDS + input_vertices[index] * INPUT_STRIDE;
}

int input_primitive_id() {
#ifdef TESS_SPACING
    return primitive_number(find_patch(invocation / INVOCATIONS));
#else
    return primitive_number(invocation / INVOCATIONS);
#endif
}

// Marks the slots that are left as empty.
void end_invocation() {
    for (; next_slot < end_slot; next_slot++) {
        scratch.d[state.geometry_records + next_slot * STRIDE] = 0u;
    }
}

bool begin_invocation() {
    load_state();
    invocation = invocation_number();
    int primitive = invocation / INVOCATIONS;
    for (int corner = 0; corner < INPUT_CORNERS; corner++) {
#ifdef TESS_SPACING
        input_vertices[corner] = primitive * INPUT_CORNERS + corner;
#else
        input_vertices[corner] = assembled_record(primitive, corner);
#endif
    }
    next_slot = invocation * MAX_VERTICES;
    end_slot = next_slot + MAX_VERTICES;
#ifdef TESS_SPACING
    return primitive < tessellated_primitives();
#else
    if (primitive >= state.primitives_per_instance * state.instance_count) return false;
    if (is_drawn(primitive)) return true;
    end_invocation();
    return false;
#endif
}

// Word 0 of a slot is 0 unless its vertex ends a primitive. Then it is 1, or 2 for the odd triangles of a strip, plus four
// times the stream. Only points can go to several streams, so one strip is enough for all.
void emit_stream_vertex(int stream) {
    if (next_slot >= end_slot) return;
    int record = state.geometry_records + next_slot * STRIDE;
    store_outputs(record);
    scratch.d[record] = strip_length + 1 < OUTPUT_CORNERS ? 0u : uint(1 + (strip_length & 1) + 4 * stream);
    strip_length++;
    next_slot++;
}

void emit_vertex() {
    emit_stream_vertex(0);
}

void end_primitive() {
    strip_length = 0;
}
