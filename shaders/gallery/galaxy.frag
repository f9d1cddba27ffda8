#version 300 es
precision mediump float;

in vec3 tint;
out vec4 fragColor;

void main() {
    float radius = 2.0 * distance(gl_PointCoord, vec2(0.5));
    if (radius > 1.0) discard;
    fragColor = vec4(tint * (1.3 - radius * radius), 1.0);
}
