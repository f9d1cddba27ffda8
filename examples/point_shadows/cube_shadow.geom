#version 330 core
layout(triangles) in;
layout(triangle_strip, max_vertices = 18) out;
uniform mat4 faces[6];
uniform vec3 lamp;
in vec3 world[];
out vec3 from_lamp;

void main() {
    for (int vertex = 0; vertex < 18; vertex++) {
        from_lamp = world[vertex % 3] - lamp;
        gl_Layer = vertex / 3;
        gl_Position = faces[vertex / 3] * vec4(from_lamp, 1.0);
        EmitVertex();
        if (vertex % 3 == 2) EndPrimitive();
    }
}
