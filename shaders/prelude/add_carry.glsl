genU add_carry(genU x, genU y, out genU carry) {
    carry = min(x - min(x, ~y), genU(1u));
    return x + y;
}
