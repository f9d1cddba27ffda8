#version 400
uniform sampler2D maps[2];
uniform int which;
out vec4 color;
vec4 corner(sampler2D map) { return texture(map, vec2(0.0)); }
void main() { color = corner(maps[which]); }
