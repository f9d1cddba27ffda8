#version 330
uniform usampler2D ids;
in vec2 at;
out uvec4 id;
void main() { id = textureLod(ids, at, 0.0); }
