genU subtract_borrow(genU x, genU y, out genU borrow) {
    borrow = min(y - min(x, y), genU(1u));
    return x - y;
}
