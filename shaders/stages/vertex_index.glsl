// The number of a vertex of the final draw.
uint sys_vertex_index;

// As in invocation.glsl. No draw has two billion vertices.
int unfoldable(int value) {
    return value + int(sys_vertex_index >> 31u);
}
