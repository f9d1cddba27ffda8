#version 330 core
uniform float reach;
in vec3 from_lamp;

void main() {
    gl_FragDepth = length(from_lamp) / reach;
}
