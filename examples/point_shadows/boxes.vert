#version 330 core
layout(location = 0) in vec3 corner;
layout(location = 1) in vec3 center;
layout(location = 2) in vec3 extent;
uniform mat4 camera;
out vec3 world;

void main() {
    world = center + corner * extent;
    gl_Position = camera * vec4(world, 1.0);
}
