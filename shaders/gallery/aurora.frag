#version 120
// An aurora over a mountain lake, in the GLSL of OpenGL 2.1.
uniform vec2 resolution;
uniform float time;

float hash(vec2 p) {
    vec3 q = fract(p.xyx * vec3(0.2317, 0.1893, 0.2711));
    q += dot(q, q.zxy + 23.71);
    return fract((q.x + q.z) * q.y);
}

float noise(vec2 p) {
    vec2 cell = floor(p), f = smoothstep(0.0, 1.0, fract(p));
    return mix(mix(hash(cell), hash(cell + vec2(1, 0)), f.x), mix(hash(cell + vec2(0, 1)), hash(cell + 1.0), f.x), f.y);
}

vec3 sky(vec2 p) {
    vec3 color = mix(vec3(0.03, 0.09, 0.16), vec3(0.0, 0.01, 0.05), p.y * 1.4);
    color += step(0.997, hash(floor(p * 320.0))) * p.y * 1.2;
    for (int i = 0; i < 5; i++) {
        float layer = float(i);
        float hem = 0.12 + 0.07 * layer + 0.22 * noise(vec2(p.x * 1.7 + layer * 5.0, time * 0.1 + layer));
        float above = p.y - hem;
        float rays = 0.45 + 0.55 * noise(vec2(p.x * 42.0 + above * 9.0 + layer * 11.0, time * 0.4));
        float glow = smoothstep(-0.02, 0.02, above) * exp(-above * 8.0) * rays * noise(vec2(p.x * 2.3 - layer * 3.0, layer));
        color += glow * mix(vec3(0.05, 0.85, 0.4), vec3(0.7, 0.15, 0.9), clamp(above * 4.5, 0.0, 1.0));
    }
    float ridge = 0.02 + 0.13 * noise(vec2(p.x * 3.0, 7.0)) + 0.04 * noise(vec2(p.x * 11.0, 3.0)) + 0.01 * noise(vec2(p.x * 45.0, 1.0));
    return mix(vec3(0.005, 0.015, 0.03), color, smoothstep(0.0, 0.004, p.y - ridge));
}

void main() {
    vec2 p = gl_FragCoord.xy / resolution.y - vec2(0.0, 0.28);
    float water = step(p.y, 0.0);
    p.x += water * p.y * 0.12 * (noise(vec2(p.x * 5.0, p.y * 170.0 + time)) - 0.5);
    gl_FragColor = vec4(sky(vec2(p.x, abs(p.y) * (1.0 + water * 0.7))) * (1.0 - 0.45 * water), 1.0);
}
