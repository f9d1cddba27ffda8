#version 330 core
uniform sampler2D scene;

in vec2 uv;
out vec4 fragColor;

void main() {
    vec2 from_center = uv - 0.5;
    vec3 color = texture(scene, uv).rgb * (1.0 - 1.6 * dot(from_center, from_center));
    fragColor = vec4(pow(color, vec3(1.0 / 2.2)), 1.0);
}
