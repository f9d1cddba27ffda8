// Lists the indices of a geometry shader's visible triangles layer by layer, in drawing order, so that the draw of each
// layer sees only its own.
//
// It is a counting sort over chunks of places, with a counter of indices for each chunk and layer. One of these is defined:
// COUNTS: each invocation counts the indices of one chunk.
// SUMS: each invocation turns the counts of one layer into running sums, and starts the layer's indirect draw.
// LISTS: each invocation lists the indices of one chunk.
int counter(int chunk, int layer) {
    return state.layer_sums + chunk * state.layer_count + layer;
}

// The five arguments of an indexed indirect draw.
int draw_of(int layer) {
    return state.layer_draws + 5 * layer;
}

int whole_invocations(int places) {
    return (places + INVOCATION_PLACES - 1) / INVOCATION_PLACES * INVOCATION_PLACES;
}

// The triangle is turned until its provoking vertex is where the device takes flat values from.
void list_triangle(Primitive primitive, int first_index) {
    ivec3 slots = (primitive.corners - RECORDS) / STRIDE;
    if (primitive.provoking == primitive.corners.y) slots = slots.yzx;
    if (primitive.provoking == primitive.corners.z) slots = slots.zxy;
    if (state.device_provokes_last != 0) slots = slots.yzx;
    scratch.d[first_index] = uint(slots.x);
    scratch.d[first_index + 1] = uint(slots.y);
    scratch.d[first_index + 2] = uint(slots.z);
}

void main() {
    int number = invocation_number();
    int places = place_count();
    int chunk_places = whole_invocations(state.rank_chunk);
    int chunks = (places + chunk_places - 1) / chunk_places;
#ifdef SUMS
    if (number >= state.layer_count) return;
    uint total = 0u;
    for (int chunk = 0; chunk < chunks; chunk++) {
        uint count = scratch.d[counter(chunk, number)];
        scratch.d[counter(chunk, number)] = total;
        total += count;
    }
    for (int word = 0; word < 5; word++) {
        scratch.d[draw_of(number) + word] = word == 0 ? total : uint(word == 1);
    }
#else
    if (number >= chunks) return;
    uint layer_start = uint(state.sorted_table);
    for (int layer = 0; layer < state.layer_count; layer++) {
#ifdef COUNTS
        scratch.d[counter(number, layer)] = 0u;
#else
        if (number == 0) scratch.d[draw_of(layer) + 2] = layer_start;
        scratch.d[counter(number, layer)] += layer_start;
        layer_start += scratch.d[draw_of(layer)];
#endif
    }
    int end = min((number + 1) * chunk_places, places);
    for (int place = number * chunk_places; place < end; place++) {
        Primitive primitive = find_primitive(place);
        if (primitive.stream == -2) place = whole_invocations(place + 1) - 1;
        if (!is_visible(primitive)) continue;
        // The layers are counted from the one that the state names, and with none named there is one for all.
        int layer = state.layer < 0 ? 0 : layer_of(primitive) - state.layer;
        if (layer < 0 || layer >= state.layer_count) continue;
        uint next_index = scratch.d[counter(number, layer)];
        scratch.d[counter(number, layer)] = next_index + 3u;
#ifdef LISTS
        list_triangle(primitive, int(next_index));
#endif
    }
#endif
}
