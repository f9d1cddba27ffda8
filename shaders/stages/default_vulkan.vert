#version 450
// Stands in for a missing vertex shader in Vulkan's dialect: one triangle over the whole target, from three vertices.
layout(location = 0) out vec2 place;
void main() {
    place = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2.0;
    gl_Position = vec4(place.x * 2.0 - 1.0, 1.0 - place.y * 2.0, 0.0, 1.0);
}
