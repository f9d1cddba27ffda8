// See pin.glsl.
genF pin64(genF x) {
    return from_words(low_words(x), min(high_words(x), genU(0xfffffffeu)));
}
