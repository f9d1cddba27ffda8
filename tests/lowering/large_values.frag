#version 330
struct Rig { mat4 bones[4]; };
uniform Rig rigs[2];
uniform int at;
out vec4 color;
vec4 column(Rig rig, int bone) { return rig.bones[bone][0]; }
void mark(inout float seen[40]) { seen[at] = 1.0; }
void main() { float seen[40]; mark(seen); color = column(rigs[at], 3) * seen[2]; }
