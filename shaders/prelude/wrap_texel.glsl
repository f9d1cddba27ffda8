// wgpu cannot sample integer textures, so the address modes are applied here: 0 clamps, 1 repeats, 2 mirrors.
genI wrap_texel(genI texel, genI size, genI mode) {
    genI period = size * max(mode, genI(1));
    genI repeated = (texel % period + period) % period;
    genI wrapped = min(repeated, size * 2 - 1 - repeated);
    return mix(clamp(texel, genI(0), size - 1), wrapped, genB(mode));
}
