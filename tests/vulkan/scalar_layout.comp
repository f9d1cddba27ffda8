#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_scalar_block_layout : require
#extension GL_EXT_control_flow_attributes : require
#include "host.glsl"
layout(local_size_x = 4) in;
struct Packed { float mass; vec3 speed; vec2 spin; };
layout(set = 0, binding = 1, std430) uniform Tight { float scales[5]; vec2 pairs[3]; };
layout(set = 0, binding = 2, scalar) readonly buffer Bodies { float first; mat3 frame; Packed bodies[]; };
void main() {
    uint i = gl_GlobalInvocationID.x;
    vec4 sum = vec4(frame * bodies[i].speed, bodies[i].mass + first);
    [[unroll]] for (int k = 0; k < 5; k++) {
        [[flatten]] if (k != i) sum += scales[k] * vec4(pairs[k % 3], bodies[k].spin);
    }
    results[i] = sum;
}
