#version 330
layout(points) in;
layout(points, max_vertices = 1) out;
out float id;
void main() {
    gl_Position = gl_in[0].gl_Position;
    id = float(gl_PrimitiveIDIn);
    EmitVertex();
}
