#version 450
#extension GL_GOOGLE_include_directive : require
#include "host.glsl"
#pragma parameter GLOW "Glow" 0.5 0.0 1.0 0.1
COMBINED(0, sampler2D, texture2D, sampler, flat_map);
COMBINED(1, sampler2DArray, texture2DArray, sampler, layers);
COMBINED(2, samplerCube, textureCube, sampler, sky);
COMBINED(3, sampler3D, texture3D, sampler, volume);
COMBINED(4, sampler2DShadow, texture2D, samplerShadow, shadow);
COMBINED(6, sampler1D, texture1D, sampler, ramp);
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;
#line 40 "effects/glow.glsl"
void main() {
    color = texture(USE(sampler2D, flat_map), uv) + textureOffset(USE(sampler2D, flat_map), uv, ivec2(1, -1)).gbar;
    color += texture(USE(sampler2DArray, layers), vec3(uv, 1.0)) * texture(USE(samplerCube, sky), vec3(uv - 0.5, 0.3));
    color += textureLod(USE(sampler3D, volume), uv.xyx, 0.0) + textureGather(USE(sampler2D, flat_map), uv * 0.9, 2);
    color.x += texture(USE(sampler2DShadow, shadow), vec3(uv, uv.x));
    color.y += texture(USE(sampler1D, ramp), uv.y).b + float(textureSize(USE(sampler2DArray, layers), 0).z);
    color.z += texelFetch(USE(sampler2D, flat_map), ivec2(gl_FragCoord.xy) & 3, 0).r;
}
