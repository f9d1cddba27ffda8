// Finds the primitives of an indexed strip, fan or loop that the highest index cuts into several.
//
// Each invocation takes one chunk of the indices, in two dispatches. The first sums up the chunk. With LISTS_PRIMITIVES
// defined, the second learns from the sums before it how the chunk begins, and writes the chunk's primitives to the
// table that strip_of() reads. So a chunk of about the square root of the indices keeps both loops short.
bool ends_strip(int place) {
    return place >= state.draw_vertices || read_index(place) == 0xffffffffu >> uint(32 - state.source_bits);
}

// The primitives of a strip with this many vertices. A loop has one more once it is closed.
int primitives_in(int vertices, bool is_closed) {
    int mode = state.mode;
    if (mode == LINE_LOOP && is_closed) return vertices > 1 ? vertices : 0;
    if (mode == LINE_LOOP || mode == LINE_STRIP) return max(vertices - 1, 0);
    if (mode == QUAD_STRIP) return max(vertices - 2, 0) / 2 * 2;
    if (mode == LINE_STRIP_ADJACENCY) return max(vertices - 3, 0);
    if (mode == TRIANGLE_STRIP_ADJACENCY) return max(vertices - 4, 0) / 2;
    return max(vertices - 2, 0);
}

void main() {
    int chunk = invocation_number();
    int first = chunk * state.restart_chunk;
    int end = min(first + state.restart_chunk, state.draw_vertices);
    if (first >= end) return;
    // The primitives of the strips that have ended, and the vertices of the one that has not.
    int done = 0;
    int vertices = 0;
#ifndef LISTS_PRIMITIVES
    // A sum is the vertices before the first restart (or -1 with none), the primitives between the first and the last,
    // and the vertices after the last.
    int head = -1;
    for (int place = first; place < end; place++) {
        if (!ends_strip(place)) {
            vertices++;
            continue;
        }
        done += head < 0 ? 0 : primitives_in(vertices, true);
        head = head < 0 ? vertices : head;
        vertices = 0;
    }
    int sum = state.restart_sums + 3 * chunk;
    scratch.d[sum] = uint(head);
    scratch.d[sum + 1] = uint(done);
    scratch.d[sum + 2] = uint(vertices);
#else
    for (int earlier = 0; earlier < chunk; earlier++) {
        int sum = state.restart_sums + 3 * earlier;
        int head = int(scratch.d[sum]);
        if (head >= 0) {
            done += primitives_in(vertices + head, true) + int(scratch.d[sum + 1]);
            vertices = 0;
        }
        vertices += int(scratch.d[sum + 2]);
    }
    for (int place = first; place < end; place++) {
        if (ends_strip(place)) {
            done += primitives_in(vertices, true);
            vertices = 0;
            continue;
        }
        vertices++;
        // No primitive looks further than two vertices past its own last one.
        int ahead = ends_strip(place + 1) ? 0 : (ends_strip(place + 2) ? 1 : 2);
        int completed = primitives_in(vertices, ahead == 0);
        for (int number = primitives_in(vertices - 1, false); number < completed; number++) {
            int row = done + number - state.earlier_primitives;
            if (row < 0 || row >= state.primitives_per_instance) continue;
            scratch.d[state.restart_table + 3 * row] = uint(place + 1 - vertices);
            scratch.d[state.restart_table + 3 * row + 1] = uint(vertices + ahead);
            scratch.d[state.restart_table + 3 * row + 2] = uint(number);
        }
    }
    if (end == state.draw_vertices) scratch.d[RESTARTED_COUNT] = uint(done + primitives_in(vertices, true));
#endif
}
