#version 450
layout(location = 0) in vec3 corner;
layout(location = 1) in vec4 never_read;
layout(location = 5) out Surface { vec3 normal; mat2 turn; } surface;
layout(location = 1, component = 2) out vec2 high;
layout(location = 1) out float low;
layout(location = 2) out vec4 never_written;
layout(location = 3) flat out ivec2 numbers;
layout(location = 9) noperspective out vec2 straight;
void main() {
    surface.normal = corner;
    surface.turn = mat2(corner.xy, corner.zx);
    high = corner.yz;
    low = float(gl_VertexIndex);
    numbers = ivec2(gl_VertexIndex, gl_InstanceIndex);
    straight = corner.zy;
    gl_Position = vec4(gl_VertexIndex == 1 ? 2.5 : -0.9, gl_VertexIndex == 2 ? 1.9 : -0.7, corner.z * 0.5, 1.0 + corner.x);
}
