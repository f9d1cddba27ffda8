#version 330
layout(std140, row_major) uniform Frame { bool on; mat2 turn; };
out vec2 result;
void main() { result = on ? turn[0] : vec2(0.0); }
