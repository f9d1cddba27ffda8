#version 330 compatibility
float scale = float(gl_InstanceID);
void main() {
    gl_FrontColor = gl_Color;
    gl_Position = vec4(gl_VertexID) * scale;
}
