// The transpose of the inverse. Each row of the inverse is perpendicular to the other two columns.
genM inverse_rows3(const genM m) {
    genF first = cross(m[1], m[2]);
    return genM(first, cross(m[2], m[0]), cross(m[0], m[1])) * (real(1.0) / dot(first, m[0]));
}
