// modf. The fraction of an infinity is zero, and it keeps the sign of x.
genF split_whole(genF x, out genF whole) {
    whole = trunc(x);
    genF fraction = mix(x - whole, genF(0.0), genB(step(abs(x), abs(whole))));
    return uintBitsToFloat(floatBitsToUint(fraction) | (floatBitsToUint(x) & 0x80000000u));
}
