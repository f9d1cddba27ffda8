#version 400
uniform sampler1D line;
uniform sampler2DArrayShadow depths;
uniform sampler2D map;
in vec4 at;
out vec4 color;
void main() {
    color = textureProj(line, at.xy) * texture(depths, at) + textureGatherOffset(map, at.xy, ivec2(1, 0), 2);
}
