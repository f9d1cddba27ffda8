#version 300 es
// A star for each vertex: draw 30000 points.
uniform vec2 resolution;
uniform float time;

out vec3 tint;

float random(uint seed) {
    seed = (seed ^ (seed >> 15)) * 0x2c1b3c6du;
    seed = (seed ^ (seed >> 12)) * 0x297a2d39u;
    return float((seed ^ (seed >> 15)) >> 8) / 16777216.0;
}

void main() {
    uint star = 5u * uint(gl_VertexID) + 1u;
    float radius = pow(random(star), 1.5);
    float angle = 2.0944 * float(gl_VertexID % 3) + 5.5 * radius + 0.1 * time;
    vec3 drift = 2.0 * vec3(random(star + 1u), random(star + 2u), random(star + 3u)) - 1.0;
    vec3 p = radius * vec3(cos(angle), sin(angle), 0.0) + pow(length(drift), 3.0) * drift * vec3(0.035, 0.035, 0.012) * (1.0 + radius);
    vec2 seen = mat2(0.96, 0.28, -0.28, 0.96) * vec2(p.x, 0.55 * p.y + p.z);
    gl_Position = vec4(1.45 * seen * vec2(resolution.y / resolution.x, 1.0), 0.5 * p.y, 1.0);

    float size = pow(random(star + 4u), 24.0);
    gl_PointSize = resolution.y * (0.003 + 0.014 * size);
    tint = mix(vec3(1.0, 0.75, 0.45), vec3(0.35, 0.5, 1.0), smoothstep(0.0, 0.7, radius)) * (0.7 + size);
}
