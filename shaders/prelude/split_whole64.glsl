// modf of doubles. The fraction of an infinity is zero, and it keeps the sign of x.
genF split_whole64(genF x, out genF whole) {
    whole = trunc(x);
    genF fraction = mix(x - whole, genF(0.0), genB(step(abs(x), abs(whole))));
    return from_words(low_words(fraction), high_words(fraction) | (high_words(x) & 0x80000000u));
}
