#version 300 es
precision mediump float;
in float heat;
out vec4 color;

void main() {
    if (distance(gl_PointCoord, vec2(0.5)) > 0.5) discard;
    color = vec4(1.0, 0.2 + 0.6 * heat, 0.2 * heat, 1.0);
}
