#version 450
#extension GL_GOOGLE_include_directive : require
#include "host.glsl"
layout(local_size_x = 4) in;
struct Light { vec3 place; float reach; mat2 turn; vec2 cone[2]; };
layout(set = 0, binding = 1) uniform Scene {
    mat4 view;
    layout(row_major) mat3x4 bones;
    Light lights[3];
    float weights[4];
    bool is_lit;
    layout(offset = 512) vec2 late;
    mat3 normals;
} scene;
// The host's `min_binding_size` for this one is 12.
layout(set = 0, binding = 3) uniform Small { float a, b, c; };
layout(set = 0, binding = 2, std430) readonly buffer Given { mat3x2 first; vec3 rest[]; };
layout(push_constant) uniform Push { layout(offset = 8) vec2 shift; mat2 spin; float steps[3]; bool flag; vec3 tint; } push;
void main() {
    uint i = gl_GlobalInvocationID.x;
    Light light = scene.lights[i % 3];
    results[4 * i] = scene.view[i & 3] + scene.bones * light.place + vec4(light.turn * light.cone[i & 1], scene.late);
    results[4 * i + 1] = vec4(scene.normals * rest[i], scene.weights[i & 3] + float(scene.is_lit) + light.reach);
    results[4 * i + 2] = vec4(first * vec3(a, b, c), rest.length(), results.length());
    results[4 * i + 3] = vec4(push.spin * push.shift, push.steps[i % 3], push.flag) + push.tint.xyzz;
}
