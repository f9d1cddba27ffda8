#version 330 core
// Passes each triangle on, and adds a needle along its normal.
layout(triangles) in;
layout(triangle_strip, max_vertices = 6) out;

uniform vec2 resolution;

in Vertex {
    vec3 position;
    vec3 normal;
} corners[];
out vec3 color;

void emit(vec3 position, vec3 shade) {
    gl_Position = vec4(position.xy * 3.1 * vec2(resolution.y / resolution.x, 1), -position.z, 5.0 - position.z);
    color = shade;
    EmitVertex();
}

void main() {
    vec3 center = vec3(0), normal = vec3(0);
    for (int i = 0; i < 3; i++) {
        float light = max(dot(corners[i].normal, vec3(-0.4, 0.6, 0.69)), 0.0);
        emit(corners[i].position, vec3(0.05, 0.06, 0.12) + vec3(0.25, 0.3, 0.45) * light + 0.5 * pow(light, 40.0));
        center += corners[i].position / 3.0;
        normal += corners[i].normal / 3.0;
    }
    EndPrimitive();

    vec3 across = 0.009 * normalize(vec3(-normal.y, normal.x, 0.001));
    vec3 tint = 0.55 + 0.45 * normal;
    emit(center - across, 0.5 * tint);
    emit(center + across, 0.5 * tint);
    emit(center + 0.22 * normal, 1.3 * tint);
}
