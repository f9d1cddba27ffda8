// Transform feedback: copies the outputs of the primitives in the scratch buffer to the host's buffers, in order.
//
// A geometry shader leaves gaps, so each primitive must first learn its rank in its stream. One of these is defined:
// RANKS: each invocation ranks the places of one chunk among themselves, and counts them.
// ADVANCES: one invocation turns those counts into the rank of each chunk's first primitive, after what earlier draws have
//     written, and brings the counters up to date.
// CAPTURES: each invocation writes one primitive to one buffer, with COPY_OUTPUTS, which reads `from` and writes `to`.
// Also defined before this file: TARGET_GROUP.
layout(set = TARGET_GROUP, binding = 0) buffer Target {
    uint d[];
} target;

void main() {
    int number = invocation_number();
#if defined(RANKS)
    int first = number * state.rank_chunk;
    int end = min(first + state.rank_chunk, place_count());
    if (first >= end) return;
    ivec4 counts = ivec4(0);
    for (int place = first; place < end; place++) {
        ivec4 chosen = ivec4(equal(ivec4(find_primitive(place).stream), ivec4(0, 1, 2, 3)));
        ivec4 rank = counts * chosen;
        scratch.d[state.rank_table + place] = uint(rank.x + rank.y + rank.z + rank.w);
        counts += chosen;
    }
    for (int stream = 0; stream < 4; stream++) {
        scratch.d[state.rank_sums + 4 * number + stream] = uint(counts[stream]);
    }
#elif defined(ADVANCES)
    // One invocation for each stream. Its counters are those of `FeedbackCounts` in src/gpu/feedback.rs.
    if (number >= 4) return;
    int counters = 8 * number;
    uint written = target.d[counters + 4];
    uint rank = written;
    int chunks = (place_count() + state.rank_chunk - 1) / state.rank_chunk;
    for (int chunk = 0; chunk < chunks; chunk++) {
        int sum = state.rank_sums + 4 * chunk + number;
        uint count = scratch.d[sum];
        scratch.d[sum] = rank;
        rank += count;
    }
    uint kept = min(rank, uint(state.capacities[number]));
    target.d[counters] = kept * uint(CORNERS);
    target.d[counters + 1] = 1u;
    target.d[counters + 4] = kept;
    target.d[counters + 5] += rank - written;
#else
    // The state says which buffer this is, its stream, where in the binding it starts, and its stride in words.
    if (number >= place_count()) return;
    Primitive primitive = find_primitive(number);
    int stream = state.source_kind;
    if (primitive.stream != stream) return;
    uint rank = scratch.d[state.rank_sums + 4 * (number / state.rank_chunk) + stream] + scratch.d[state.rank_table + number];
    if (rank >= uint(state.capacities[stream])) return;
    for (int corner = 0; corner < CORNERS; corner++) {
        int from = record_of(primitive, corner);
        int to = state.source_start / 4 + (int(rank) * CORNERS + corner) * state.source_stride;
        COPY_OUTPUTS
    }
#endif
}
