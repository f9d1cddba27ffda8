#version 330 core
layout(location = 0) in vec2 position;
layout(location = 1) in vec3 color;

uniform float scale;

out vec3 tint;

void main() {
    tint = color;
    gl_Position = vec4(position * scale, 0.0, 1.0);
}
