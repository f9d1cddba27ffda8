#version 430
layout(local_size_x = 4) in;
layout(rgba8) uniform image1D line;
layout(r32ui) uniform uimage2D counts;
void main() {
    imageStore(line, 1, imageLoad(line, 0));
    imageAtomicAdd(counts, ivec2(0), 1u);
}
