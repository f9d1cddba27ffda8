#version 330 core
// A torus of 48 by 16 quads, made from the vertex number alone: draw 4608 vertices.
out Vertex {
    vec3 position;
    vec3 normal;
} vertex;

const ivec2 CORNERS[6] = ivec2[](ivec2(0, 0), ivec2(1, 0), ivec2(1, 1), ivec2(0, 0), ivec2(1, 1), ivec2(0, 1));
const mat3 TILT = mat3(0.94, 0.34, 0.0, -0.2, 0.55, -0.81, -0.28, 0.76, 0.59);

void main() {
    int quad = gl_VertexID / 6;
    vec2 angles = 6.2831853 * vec2(ivec2(quad % 48, quad / 48) + CORNERS[gl_VertexID % 6]) / vec2(48, 16);
    vec3 outward = vec3(cos(angles.x), sin(angles.x), 0);
    vec3 normal = outward * cos(angles.y) + vec3(0, 0, sin(angles.y));
    vertex.position = TILT * (outward + 0.36 * normal);
    vertex.normal = TILT * normal;
}
