// naga refuses infinite and NaN constants, but does not look into calls.
float from_bits(uint bits) {
    return uintBitsToFloat(bits);
}
