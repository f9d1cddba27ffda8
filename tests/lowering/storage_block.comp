#version 430
layout(local_size_x = 4) in;
layout(std430) buffer Points { int count; vec3 points[]; };
void main() {
    points[gl_LocalInvocationIndex].yz = vec2(points.length());
}
