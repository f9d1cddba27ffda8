#version 450
#extension GL_EXT_samplerless_texture_functions : require
layout(set = 1, binding = 0) uniform texture2D picture;
layout(set = 1, binding = 4) uniform texture2D depth;
layout(set = 1, binding = 5) uniform utexture2D numbers;
layout(set = 1, binding = 7) uniform sampler smoothly;
layout(set = 1, binding = 11) uniform samplerShadow comparing;
layout(set = 1, binding = 12) uniform sampler nearest;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;
vec4 read(texture2D from, sampler how, vec2 at) { return texture(sampler2D(from, how), at); }
void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy) % textureSize(picture, 0);
    color = read(picture, smoothly, uv) + 2.0 * read(picture, nearest, uv.yx * 0.97) + texelFetch(picture, texel, 0);
    color.r += texture(sampler2DShadow(depth, comparing), vec3(uv, 0.5)) + texelFetch(depth, texel, 0).r;
    color.g += textureLod(sampler2D(depth, nearest), uv * 0.97, 0.0).r;
    color.b += float(texelFetch(numbers, texel, 0).g) + float(textureQueryLevels(picture));
}
