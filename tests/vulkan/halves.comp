#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_shader_explicit_arithmetic_types_float16 : require
// tolerance: 0.004
#include "host.glsl"
layout(local_size_x = 4) in;
layout(set = 0, binding = 2) readonly buffer Given { vec4 given[]; };
f16vec2 bend(f16vec2 v, float16_t by) { return v * by + f16vec2(0.25hf); }
void main() {
    uint i = gl_GlobalInvocationID.x;
    f16vec4 v = f16vec4(given[i]);
    results[2 * i] = vec4(bend(v.xy, v.z), dot(v, v), max(v.w, 0.5hf));
    results[2 * i + 1] = vec4(unpackFloat2x16(packFloat2x16(v.xy)), mix(v.x, v.y, v.z), sqrt(v.w));
}
