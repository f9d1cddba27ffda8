// The vector whose dot product with d is the determinant of the columns d, a, b, c.
vec4 perpendicular4(vec4 a, vec4 b, vec4 c) {
    return vec4(dot(a.yzw, cross(b.yzw, c.yzw)), -dot(a.xzw, cross(b.xzw, c.xzw)),
                dot(a.xyw, cross(b.xyw, c.xyw)), -dot(a.xyz, cross(b.xyz, c.xyz)));
}

mat4 inverse4(mat4 m) {
    vec4 first = perpendicular4(m[1], m[2], m[3]);
    mat4 rows = mat4(first, -perpendicular4(m[0], m[2], m[3]), perpendicular4(m[0], m[1], m[3]), -perpendicular4(m[0], m[1], m[2]));
    return transpose(rows) * (1.0 / dot(first, m[0]));
}
