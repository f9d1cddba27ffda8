#version 400 core
// Near edges get more segments. A level depends on its edge alone, so neighbours agree and leave no cracks.
layout(vertices = 4) out;

in vec2 corner[];
out vec2 ground[];

float level(int a, int b) {
    return 70.0 / (3.6 + 0.5 * (corner[a].y + corner[b].y));
}

void main() {
    ground[gl_InvocationID] = corner[gl_InvocationID];
    if (gl_InvocationID == 0) {
        gl_TessLevelOuter = float[](level(0, 2), level(0, 1), level(1, 3), level(2, 3));
        gl_TessLevelInner = float[](level(0, 3), level(0, 3));
    }
}
