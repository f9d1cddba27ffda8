// frexp of doubles. Zero and subnormal numbers give zero, as GLSL allows.
genF split_exponent64(genF x, out genI exponent) {
    genU high = high_words(x);
    genU biased = (high >> 20u) & 0x7ffu;
    genU is_normal = min(biased, genU(1u));
    exponent = (genI(biased) - 1022) * genI(is_normal);
    return from_words(low_words(x) * is_normal, (high & 0x80000000u) | (((high & 0xfffffu) | 0x3fe00000u) * is_normal));
}
