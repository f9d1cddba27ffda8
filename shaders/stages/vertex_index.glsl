// The number of a vertex of the final draw.
uint sys_vertex_index;
