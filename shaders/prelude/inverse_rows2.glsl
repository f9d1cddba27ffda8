// The transpose of the inverse.
genM inverse_rows2(const genM m) {
    return genM(m[1][1], -m[1][0], -m[0][1], m[0][0]) * (real(1.0) / (m[0][0] * m[1][1] - m[0][1] * m[1][0]));
}
