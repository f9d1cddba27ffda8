// A ballot with the bits of the invocations below `end`.
uvec4 ballot_below(uint end) {
    uvec4 bits = uvec4(clamp(ivec4(int(end)) - ivec4(0, 32, 64, 96), ivec4(0), ivec4(32)));
    // Two shifts, since one of 32 bits is undefined.
    return ~(uvec4(0xffffffffu) << bits / 2u << (bits + 1u) / 2u);
}
