// The remainder with the sign of the divisor. naga's has that of the dividend.
genI floored_remainder(const genI a, const genI b) {
    genI rest = a % b;
    return rest + (b & (((rest ^ b) & (rest | -rest)) >> 31u));
}
