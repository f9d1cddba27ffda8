#version 300 es
layout(location = 0) in vec2 place;
layout(location = 1) in vec2 speed;
uniform float seconds;
out vec2 next_place;
out vec2 next_speed;

void main() {
    next_speed = speed + vec2(0.0, -2.0) * seconds;
    next_place = place + next_speed * seconds;
}
