// Long multiplication in 16-bit digits.
void multiply_extended(genU x, genU y, out genU high, out genU low) {
    genU x0 = x & 0xffffu;
    genU x1 = x >> 16u;
    genU y0 = y & 0xffffu;
    genU y1 = y >> 16u;
    genU middle = x1 * y0 + ((x0 * y0) >> 16u);
    high = x1 * y1 + (middle >> 16u) + (((middle & 0xffffu) + x0 * y1) >> 16u);
    low = x * y;
}

// Read as unsigned, a negative factor is 2^32 too large, which adds the other factor to the high word.
void multiply_extended(genI x, genI y, out genI high, out genI low) {
    genU unsigned_high;
    genU unsigned_low;
    multiply_extended(genU(x), genU(y), unsigned_high, unsigned_low);
    high = genI(unsigned_high) - ((x >> 31u) & y) - ((y >> 31u) & x);
    low = genI(unsigned_low);
}
