// Counts the primitives of each patch, writes their running sum, and fills in the header of the scratch buffer.
// It also writes the guide: entry n is the patch of primitive `n << shift`, with the least shift that the entries allow.
// It is one work group, in which each invocation takes a run of patches.
// Defined before this file: VERTICES_PER_PRIMITIVE, and IS_VERTEX_STAGE if the evaluation shader is that.
shared int run_totals[64];
shared int run_most_points[64];

void write_header(int primitives, int most_points, int shift) {
    bool is_listed = primitives <= state.index_capacity;
#ifdef IS_VERTEX_STAGE
    bool is_indexed = is_listed;
#else
    bool is_indexed = false;
#endif
    // One of the two draws is empty. lavapipe 22 ignores the offset of an index buffer in an indirect draw.
    uint vertices = uint(primitives) * uint(VERTICES_PER_PRIMITIVE);
    uvec4 plain = uvec4(is_indexed ? 0u : vertices, 1u, 0u, 0u);
    uvec4 indexed = uvec4(is_indexed ? vertices : 0u, 1u, uint(state.index_table), 0u);
    for (int word = 0; word < 4; word++) {
        scratch.d[word] = plain[word];
        scratch.d[INDEXED_DRAW + word] = indexed[word];
    }
    scratch.d[INDEXED_DRAW + 4] = 0u;
    scratch.d[TESSELLATED_COUNT] = uint(primitives);
    scratch.d[GUIDE_SHIFT] = uint(shift);
    scratch.d[POINTS_PER_PATCH] = is_listed ? uint(most_points) : 0u;
}

void main() {
    int lane = int(sys_local_index);
    int patches = state.primitives_per_instance * state.instance_count;
    int first = lane * ((patches + 63) / 64);
    int end = min(first + (patches + 63) / 64, patches);
    int total = 0;
    int most_points = 1;
    for (int number = first; number < end; number++) {
        scratch.d[state.primitive_sums + number] = uint(total);
        if (load_levels(number)) {
            total += count_primitives(TESS_POINTS);
            most_points = max(most_points, count_primitives(1));
        }
    }
    run_totals[lane] = total;
    run_most_points[lane] = most_points;
    barrier();
    int before = 0;
    int whole = 0;
    for (int other = 0; other < 64; other++) {
        before += other < lane ? run_totals[other] : 0;
        whole += run_totals[other];
        most_points = max(most_points, run_most_points[other]);
    }
    int shift = findMSB(whole / state.guide_entries) + 1;
    int entry = ((before - 1) >> shift) + 1;
    for (int number = first; number < end; number++) {
        int next = before + (number + 1 < end ? int(scratch.d[state.primitive_sums + number + 1]) : total);
        for (; entry <= (next - 1) >> shift; entry++) {
            scratch.d[state.guide_table + entry] = uint(number);
        }
        scratch.d[state.primitive_sums + number] += uint(before);
    }
    if (lane == 63) {
        scratch.d[state.guide_table + entry] = uint(patches - 1);
        write_header(whole, most_points, shift);
    }
}
