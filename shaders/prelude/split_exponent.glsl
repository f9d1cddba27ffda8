// frexp. Zero and subnormal numbers give zero, as GLSL allows.
genF split_exponent(genF x, out genI exponent) {
    genU bits = floatBitsToUint(x);
    genU biased = (bits >> 23u) & 0xffu;
    genU is_normal = min(biased, genU(1u));
    exponent = (genI(biased) - 126) * genI(is_normal);
    return uintBitsToFloat((bits & 0x80000000u) | (((bits & 0x7fffffu) | 0x3f000000u) * is_normal));
}
