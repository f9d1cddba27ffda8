// The transpose of the inverse.
mat2 inverse_rows2(const mat2 m) {
    return mat2(m[1][1], -m[1][0], -m[0][1], m[0][0]) * (1.0 / (m[0][0] * m[1][1] - m[0][1] * m[1][0]));
}
