#version 400 core
// The corners of 16 by 16 patches: draw 1024 vertices.
out vec2 corner;

void main() {
    int number = gl_VertexID / 4, which = gl_VertexID % 4;
    corner = (vec2(number % 16 + which % 2, number / 16 + which / 2) - 8.0) / 4.0;
}
