#version 330
uniform vec4 v;
out vec2 result;
void main() { result = mat2(v) * vec2(v) + vec2(int(v.w)); }
