#version 400 core
layout(quads, fractional_even_spacing) in;

uniform vec2 resolution;

in vec2 ground[];
out vec3 world;

float height(vec2 p) {
    float island = exp(-0.55 * dot(p, p)), sum = 0.0, size = 0.5;
    for (int octave = 0; octave < 6; octave++) {
        sum += size * (1.0 - abs(sin(1.9 * p.x + 1.4 * sin(1.3 * p.y + 0.7))));
        p = mat2(1.5, 1.2, -1.2, 1.5) * p + 1.7;
        size *= 0.47;
    }
    return max(island * (0.25 + sum) - 0.16, 0.0);
}

void main() {
    vec2 p = mix(mix(ground[0], ground[1], gl_TessCoord.x), mix(ground[2], ground[3], gl_TessCoord.x), gl_TessCoord.y);
    world = vec3(p.x, height(p), p.y);
    vec3 eye = mat3(1, 0, 0, 0, 0.87, -0.5, 0, 0.5, 0.87) * (world - vec3(0, 2.0, -3.2));
    gl_Position = vec4(eye.xy * 3.0 * vec2(resolution.y / resolution.x, 1), eye.z - 1.0, eye.z);
}
