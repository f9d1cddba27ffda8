#version 330
uniform vec3 tint;
uniform bool on;
uniform float gains[3];
uniform int channel;
out vec3 color;
void main() { color = on ? tint * gains[channel] : tint; }
