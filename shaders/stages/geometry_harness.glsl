// Around a geometry shader. Each invocation owns MAX_VERTICES slots, which keeps primitives in order with no atomics.
// Defined before this file: INVOCATIONS, MAX_VERTICES, INPUT_CORNERS, OUTPUT_CORNERS, INPUT_RECORDS, INPUT_STRIDE and
// STRIDE; after a tessellator, TESS_SPACING; COPY_INPUTS and COPY_OUTPUTS, as for `vertex_harness.glsl`;
// CULLS if only the rasterizer takes the output, as triangles; ONLY_SORTED if it does so by `sort_layers.comp`; and IN_ORDER
// if the slots hold one primitive at most, and are the final draw's vertex buffer.
int invocation;
int emitted;
int next_slot;
// The slot after the last primitive. What a strip has emitted beyond it is of no use once the strip ends.
int kept_slots_end;
int strip_length;
// Four bits for each of the latest vertices: the sides of the clip volume that it lies beyond.
int sides_beyond;

int input_record(int corner) {
#ifdef TESS_SPACING
    return INPUT_RECORDS + tessellated_record(invocation / INVOCATIONS, corner, INPUT_CORNERS) * INPUT_STRIDE;
#else
    return INPUT_RECORDS + assembled_record(invocation / INVOCATIONS, corner) * INPUT_STRIDE;
#endif
}

#ifdef INPUT_WORDS
int input_vertex(int index) {
    return index * INPUT_STRIDE;
}

void find_inputs() {
    COPY_INPUTS
}
#else
int input_records[INPUT_CORNERS];

int input_vertex(int index) {
    return input_records[index];
}

void find_inputs() {
    for (int corner = 0; corner < INPUT_CORNERS; corner++) {
        input_records[corner] = input_record(corner);
    }
}
#endif

int input_primitive_id() {
#ifdef TESS_SPACING
    return primitive_number(find_patch(invocation / INVOCATIONS));
#else
    return primitive_number(invocation / INVOCATIONS);
#endif
}

// Marks the slots that are left as empty. For the sort by layer, one mark serves for all.
void end_invocation() {
    int first = invocation * MAX_VERTICES;
#ifdef IN_ORDER
    int slot = kept_slots_end;
#else
    int slot = max(kept_slots_end, first + OUTPUT_CORNERS - 1);
#endif
    int end = first + MAX_VERTICES;
    uint mark = 0u;
#ifdef ONLY_SORTED
    end = min(end, slot + 1);
    mark = NO_MORE_PRIMITIVES;
#endif
    for (; slot < end; slot++) {
        store_quad(state.geometry_records + slot * STRIDE, uvec4(mark));
    }
}

bool begin_invocation() {
    invocation = invocation_number();
    int primitive = invocation / INVOCATIONS;
    find_inputs();
    next_slot = invocation * MAX_VERTICES;
    kept_slots_end = next_slot;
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
// With IN_ORDER, word 0 is 1 in all slots of a primitive, so that each vertex of the final draw can tell from its own.
void emit_stream_vertex(int stream) {
    if (emitted >= MAX_VERTICES) return;
    int record = state.geometry_records + next_slot * STRIDE;
    store_outputs(record);
    bool ends_primitive = strip_length + 1 >= OUTPUT_CORNERS;
#ifdef CULLS
    ivec4 beyond = ivec4(greaterThan(vec4(own_position.xy, -own_position.xy), own_position.wwww));
    sides_beyond = (sides_beyond & 0xff) << 4 | beyond.x | beyond.y << 1 | beyond.z << 2 | beyond.w << 3;
    ends_primitive = ends_primitive && (sides_beyond & sides_beyond >> 4 & sides_beyond >> 8) == 0;
#endif
#ifdef IN_ORDER
    FIRST_WORD(record) = 1u;
#else
    FIRST_WORD(record) = ends_primitive ? uint(1 + (strip_length & 1) + 4 * stream) : 0u;
#endif
    COPY_OUTPUTS
    strip_length++;
    emitted++;
    next_slot++;
    if (ends_primitive) kept_slots_end = next_slot;
}

void emit_vertex() {
    emit_stream_vertex(0);
}

void end_primitive() {
    strip_length = 0;
    next_slot = kept_slots_end;
}
