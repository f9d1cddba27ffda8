// Writes the index of each corner of each tessellated primitive, so that primitives share their points.
// One work group is one patch. An index is the patch times POINTS_PER_PATCH, plus the number of the point in the patch.
// Defined before this file: TESS_CORNERS.
void main() {
    int number = work_group_number();
    int points_per_patch = int(scratch.d[POINTS_PER_PATCH]);
    if (points_per_patch == 0 || number >= state.primitives_per_instance * state.instance_count) return;
    int count = load_levels(number) ? count_primitives(TESS_POINTS) * TESS_CORNERS : 0;
    int first = state.index_table + int(scratch.d[state.primitive_sums + number]) * TESS_CORNERS;
    for (int place = int(sys_local_index); place < count; place += GROUP_SIZE) {
        ivec2 at = grid_cell(place, TESS_CORNERS);
        scratch.d[first + place] = uint(number * points_per_patch + point_number(locate_corner(at.y, at.x, TESS_POINTS)));
    }
}
