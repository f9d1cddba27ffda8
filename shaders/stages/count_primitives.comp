// Counts the primitives of each patch, writes their running sum, and fills in the indirect draw.
// It is one work group, in which each invocation takes a run of patches. VERTICES_PER_PRIMITIVE is defined before it.
shared int run_totals[64];

void main() {
    load_state();
    int lane = int(sys_local_index);
    int patches = state.primitives_per_instance * state.instance_count;
    int first = lane * ((patches + 63) / 64);
    int end = min(first + (patches + 63) / 64, patches);
    int total = 0;
    for (int number = first; number < end; number++) {
        scratch.d[state.primitive_sums + number] = uint(total);
        total += load_levels(number) ? count_primitives() : 0;
    }
    run_totals[lane] = total;
    barrier();
    int before = 0;
    for (int other = 0; other < lane; other++) {
        before += run_totals[other];
    }
    for (int number = first; number < end; number++) {
        scratch.d[state.primitive_sums + number] += uint(before);
    }
    if (lane == 63) {
        scratch.d[0] = uint(before + total) * uint(VERTICES_PER_PRIMITIVE);
        scratch.d[1] = 1u;
        scratch.d[2] = 0u;
        scratch.d[3] = 0u;
        scratch.d[TESSELLATED_COUNT] = uint(before + total);
    }
}
