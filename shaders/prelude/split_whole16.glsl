// modf of 16-bit floats.
genF split_whole16(genF x, out genF whole) {
    genW wide_whole;
    genF fraction = genF(split_whole(genW(x), wide_whole));
    whole = genF(wide_whole);
    return fraction;
}
