#version 330 core
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;

uniform mat4 model, camera, light;

out Surface {
    vec3 normal;
    vec2 uv;
    vec4 from_light;
} surface;

void main() {
    vec4 world = model * vec4(position, 1.0);
    surface.normal = transpose(inverse(mat3(model))) * normal;
    surface.uv = uv;
    surface.from_light = light * world;
    gl_Position = camera * world;
}
