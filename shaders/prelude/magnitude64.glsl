// Like the bits of a float without its sign: 0x7f800000 for an infinity, and more for a NaN.
genU magnitude64(genF x) {
    return max((high_words(x) & 0x7fffffffu) | min(low_words(x), genU(1u)), genU(0x700000u)) - 0x700000u;
}
