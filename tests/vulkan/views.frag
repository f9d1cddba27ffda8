#version 450
#extension GL_EXT_multiview : require
// views: 2
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;
void main() { color = vec4(uv, gl_ViewIndex, 1.0); }
