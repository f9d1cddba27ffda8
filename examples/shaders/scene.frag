#version 330 core
struct Material {
    sampler2D pattern;
    vec3 tint;
};

uniform Material material;
uniform sampler2DShadow shadows;
uniform vec3 to_sun;

in Surface {
    vec3 normal;
    vec2 uv;
    vec4 from_light;
} surface;
out vec4 fragColor;

float sunlit() {
    vec3 at = surface.from_light.xyz / surface.from_light.w * 0.5 + 0.5;
    vec2 texel = 1.0 / textureSize(shadows, 0);
    float sum = 0.0;
    for (int y = -1; y <= 1; ++y)
        for (int x = -1; x <= 1; ++x)
            sum += texture(shadows, vec3(at.xy + vec2(x, y) * texel, at.z - 0.004));
    return sum / 9.0;
}

void main() {
    float light = max(dot(normalize(surface.normal), to_sun), 0.0) * sunlit();
    fragColor = vec4(texture(material.pattern, surface.uv).rgb * material.tint * (0.1 + light), 1.0);
}
