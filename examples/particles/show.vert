#version 300 es
layout(location = 0) in vec2 place;
layout(location = 1) in vec2 speed;
out float heat;

void main() {
    gl_Position = vec4(place, 0.0, 1.0);
    gl_PointSize = 5.0;
    heat = length(speed);
}
