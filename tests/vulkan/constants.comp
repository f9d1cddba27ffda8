#version 450
#extension GL_GOOGLE_include_directive : require
// constants: 0=3 1=0.75 2=0 7=6
#include "host.glsl"
layout(local_size_x_id = 7) in;
layout(constant_id = 0) const int ROUNDS = 1;
layout(constant_id = 1) const float GAIN = 2.0;
layout(constant_id = 2) const bool HALVES = true;
layout(constant_id = 3) const uint LEFT_ALONE = 9;
layout(constant_id = 4) const int LENGTH = 3;
const int TWICE = ROUNDS * 2 + 1;
void main() {
    float values[LENGTH];
    for (int k = 0; k < LENGTH; k++) values[k] = GAIN * k;
    float sum = 0.0;
    for (int k = 0; k < TWICE; k++) sum += values[k % LENGTH];
    results[gl_GlobalInvocationID.x] = vec4(HALVES ? sum / 2.0 : sum, LEFT_ALONE, gl_WorkGroupSize.x, gl_LocalInvocationIndex);
}
