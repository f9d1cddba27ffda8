#version 400 core
in vec3 world;
out vec4 fragColor;

void main() {
    // One normal for each triangle, so that the tessellation shows.
    vec3 normal = normalize(cross(dFdy(world), dFdx(world)));
    vec3 color = mix(vec3(0.8, 0.72, 0.5), vec3(0.2, 0.45, 0.18), smoothstep(0.01, 0.06, world.y));
    color = mix(color, vec3(0.45, 0.4, 0.37), smoothstep(0.2, 0.42, world.y + 0.3 * (0.7 - normal.y)));
    color = mix(color, vec3(1.0), smoothstep(0.58, 0.68, world.y + 0.1 * normal.y));
    color = world.y < 0.001 ? vec3(0.08, 0.35, 0.55) : color;
    color *= vec3(0.3, 0.34, 0.45) + vec3(1.0, 0.9, 0.75) * max(dot(normal, vec3(-0.66, 0.66, -0.35)), 0.0);
    fragColor = vec4(color * smoothstep(2.0, 1.55, length(world.xz)), 1.0);
}
