// The transpose of the inverse. Each row of the inverse is perpendicular to the other two columns.
mat3 inverse_rows3(const mat3 m) {
    vec3 first = cross(m[1], m[2]);
    return mat3(first, cross(m[2], m[0]), cross(m[0], m[1])) * (1.0 / dot(first, m[0]));
}
