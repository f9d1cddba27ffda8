#version 450
#extension GL_EXT_samplerless_texture_functions : require
// wgpu has no input attachment to give the reference.
#ifdef REFERENCE
layout(set = 1, binding = 0) uniform texture2D earlier;
#define subpassLoad(from) texelFetch(from, ivec2(gl_FragCoord.xy), 0)
#else
layout(input_attachment_index = 0, set = 1, binding = 0) uniform subpassInput earlier;
#endif
layout(location = 0) out vec4 color;
void main() { color = subpassLoad(earlier).bgra + float(VULKAN); }
