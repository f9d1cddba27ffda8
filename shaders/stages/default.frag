#version 110
// Stands in for a missing fragment shader: OpenGL's fixed function, without texturing.
void main() {
    gl_FragColor = gl_Color;
}
