// The vector whose dot product with d is the determinant of the columns d, a, b, c.
vec4 perpendicular4(const vec4 a, const vec4 b, const vec4 c) {
    return vec4(dot(a.yzw, cross(b.yzw, c.yzw)), -dot(a.xzw, cross(b.xzw, c.xzw)),
                dot(a.xyw, cross(b.xyw, c.xyw)), -dot(a.xyz, cross(b.xyz, c.xyz)));
}

// The transpose of the inverse.
mat4 inverse_rows4(const mat4 m) {
    vec4 first = perpendicular4(m[1], m[2], m[3]);
    return mat4(first, -perpendicular4(m[0], m[2], m[3]), perpendicular4(m[0], m[1], m[3]), -perpendicular4(m[0], m[1], m[2]))
        * (1.0 / dot(first, m[0]));
}
