// The level of detail for the given derivatives of a coordinate in texels.
float level_of_detail(genF along_x, genF along_y) {
    return log2(max(max(length(along_x), length(along_y)), 1e-20));
}
