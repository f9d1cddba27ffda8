// Writes word 0 of each attribute record, which is the number of its vertex.
void main() {
    int number = invocation_number();
    if (number >= state.vertex_count * state.instance_count) return;
    int place = divide(number, state.vertex_count).y;
    int corners = state.listed_corners;
    if (corners != 0) {
        int primitive = divide(place, corners).x;
        place = is_drawn(primitive) ? assembled_vertex(strip_of(primitive), place - primitive * corners) : 0;
    }
    int index = state.source_kind == INDEX ? int(read_index(place)) : place;
    scratch.d[state.attribute_records + number * state.destination_stride] = uint(state.first_vertex + index);
}
