#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_KHR_shader_subgroup_vote : require
#extension GL_KHR_shader_subgroup_ballot : require
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_shuffle : require
#extension GL_KHR_shader_subgroup_shuffle_relative : require
#extension GL_KHR_shader_subgroup_quad : require
#include "host.glsl"
layout(local_size_x = 8) in;
layout(set = 0, binding = 2) readonly buffer Given { float given[]; };
void main() {
    uint i = gl_GlobalInvocationID.x, own = gl_SubgroupInvocationID;
    float x = given[i];
    uvec4 ballot = subgroupBallot(x > 0.5);
    results[8 * i] = vec4(subgroupAdd(x), subgroupInclusiveMul(x), subgroupExclusiveAdd(i), subgroupMax(x));
    results[8 * i + 1] = vec4(subgroupElect(), subgroupAll(x > 0.5), subgroupAny(x > 0.5), subgroupAllEqual(i / 8));
    results[8 * i + 2] = vec4(ballot.x, subgroupBallotBitCount(ballot), subgroupBallotExclusiveBitCount(ballot), subgroupInverseBallot(ballot));
    results[8 * i + 3] = vec4(subgroupBroadcast(x, 2), subgroupBroadcastFirst(x), subgroupShuffle(x, own ^ 3), subgroupShuffleXor(x, 1));
    results[8 * i + 4] = vec4(subgroupQuadSwapDiagonal(x), subgroupQuadBroadcast(x, 1), subgroupInclusiveMin(x), subgroupXor(i * 5));
    subgroupBarrier();
    results[8 * i + 5] = vec4(gl_SubgroupLtMask.x, gl_SubgroupEqMask.x, gl_SubgroupSize, gl_NumSubgroups + gl_SubgroupID);
    float before = subgroupShuffleUp(x, 1);
    results[8 * i + 6] = vec4(own > 0 ? before : 0.0, subgroupBallotFindLSB(ballot | 128), subgroupBallotFindMSB(ballot | 1), subgroupInclusiveOr(i));
}
