// A negative number wraps, as it does in OpenGL's drivers. naga would make it zero.
genU wrap_to_uint(const genF x) {
    return genU(max(x, genF(0.0))) + genU(genI(min(x, genF(0.0))));
}
