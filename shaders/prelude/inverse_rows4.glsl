// The vector whose dot product with d is the determinant of the columns d, a, b, c.
genF perpendicular4(const genF a, const genF b, const genF c) {
    return genF(dot(a.yzw, cross(b.yzw, c.yzw)), -dot(a.xzw, cross(b.xzw, c.xzw)),
                dot(a.xyw, cross(b.xyw, c.xyw)), -dot(a.xyz, cross(b.xyz, c.xyz)));
}

// The transpose of the inverse.
genM inverse_rows4(const genM m) {
    genF first = perpendicular4(m[1], m[2], m[3]);
    return genM(first, -perpendicular4(m[0], m[2], m[3]), perpendicular4(m[0], m[1], m[3]), -perpendicular4(m[0], m[1], m[2]))
        * (real(1.0) / dot(first, m[0]));
}
