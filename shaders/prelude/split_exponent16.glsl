// frexp of 16-bit floats.
genF split_exponent16(genF x, out genI exponent) {
    return genF(split_exponent(genW(x), exponent));
}
