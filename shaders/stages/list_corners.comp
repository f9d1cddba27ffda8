// Writes the index of each corner of each tessellated primitive, so that primitives share their points.
// One work group is one patch. An index is the patch times POINTS_PER_PATCH, plus the number of the point in the patch.
int index_of(int first_point, int primitive, int corner) {
    return first_point + point_number(locate_corner(primitive, corner, TESS_POINTS));
}

void main() {
    int number = work_group_number();
    int points_per_patch = int(scratch.d[POINTS_PER_PATCH]);
    if (points_per_patch == 0 || number >= state.primitives_per_instance * state.instance_count) return;
    int count = load_levels(number) ? count_primitives(TESS_POINTS) : 0;
    int earlier = int(scratch.d[state.primitive_sums + number]);
    for (int primitive = int(sys_local_index); primitive < count; primitive += GROUP_SIZE) {
        // The corners are spelled out, so that a compiler shares what they have in common.
        int place = state.index_table + (earlier + primitive) * TESS_CORNERS;
        scratch.d[place] = uint(index_of(number * points_per_patch, primitive, 0));
#if TESS_CORNERS > 1
        scratch.d[place + 1] = uint(index_of(number * points_per_patch, primitive, 1));
#endif
#if TESS_CORNERS > 2
        scratch.d[place + 2] = uint(index_of(number * points_per_patch, primitive, 2));
#endif
    }
}
