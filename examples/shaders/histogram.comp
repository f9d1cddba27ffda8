#version 430 core
// Each work group counts its values in shared memory, and then adds its counts to the total.
layout(local_size_x = 64) in;

layout(std430, binding = 0) readonly buffer Values { uint values[]; };
layout(std430, binding = 1) buffer Histogram { uint totals[16]; };

shared uint counts[16];

void main() {
    uint lane = gl_LocalInvocationIndex;
    if (lane < 16u) counts[lane] = 0u;
    barrier();
    if (gl_GlobalInvocationID.x < values.length()) atomicAdd(counts[values[gl_GlobalInvocationID.x] % 16u], 1u);
    barrier();
    if (lane < 16u) atomicAdd(totals[lane], counts[lane]);
}
