// The number of a vertex of the final draw.
uint sys_vertex_index;

// No draw has two billion vertices.
void load_state() {
    copy_state(sys_vertex_index >> 31u);
}
