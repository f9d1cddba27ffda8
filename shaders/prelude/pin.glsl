// A value that no compiler can see through, so that it cannot reorder or fuse the operations around it. It changes only
// the payload of one NaN.
genF pin(genF x) {
    return uintBitsToFloat(min(floatBitsToUint(x), genU(0xfffffffeu)));
}
