#version 450
#extension GL_GOOGLE_include_directive : require
#include "host.glsl"
layout(local_size_x = 8) in;
layout(set = 0, binding = 2) readonly buffer Given { float given[]; };
shared uint total;
shared float row[8];
void main() {
    uint i = gl_GlobalInvocationID.x, own = gl_LocalInvocationIndex;
    if (own == 0) total = 0;
    row[own] = given[i];
    memoryBarrierShared();
    barrier();
    atomicAdd(total, uint(row[7 - own] * 100.0));
    barrier();
    results[i] = vec4(total, row[own ^ 1], gl_WorkGroupID.x, gl_NumWorkGroups.x);
}
