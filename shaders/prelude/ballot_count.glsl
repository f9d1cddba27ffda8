uint ballot_count(uvec4 ballot) {
    uvec4 counts = uvec4(bitCount(ballot));
    return counts.x + counts.y + counts.z + counts.w;
}
