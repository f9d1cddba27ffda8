#version 330 core
// Edit and save this while the `hot_reload` example runs.
uniform float time;
uniform vec3 tint;

in vec2 uv;
out vec4 fragColor;

void main() {
    float wave = 0.5 + 0.5 * sin(40.0 * distance(uv, vec2(0.5)) - 3.0 * time);
    fragColor = vec4(tint * wave, 1.0);
}
