// Four words of the scratch buffer at once, from a multiple of four. On lavapipe each function becomes one access: see
// src/compile/portability/lavapipe/access_quads.rs.
uvec4 load_quad(const int word) {
    return uvec4(scratch.d[word], scratch.d[word + 1], scratch.d[word + 2], scratch.d[word + 3]);
}

void store_quad(const int word, const uvec4 quad) {
    scratch.d[word] = quad.x;
    scratch.d[word + 1] = quad.y;
    scratch.d[word + 2] = quad.z;
    scratch.d[word + 3] = quad.w;
}
