#version 330 core
uniform samplerCubeShadow shadows;
uniform vec3 lamp;
uniform float reach;
in vec3 world;
out vec4 color;

void main() {
    vec3 normal = normalize(cross(dFdx(world), dFdy(world)));
    vec3 from_lamp = world + 0.04 * normal - lamp;
    float lit = texture(shadows, vec4(from_lamp, (length(from_lamp) - 0.03) / reach));
    float facing = max(dot(normal, -normalize(from_lamp)), 0.0);
    color = vec4(vec3(0.08, 0.09, 0.14) + lit * sqrt(facing) * vec3(0.9, 0.8, 0.6), 1.0);
}
