#version 330
out vec4 color;
void halve(float whole, out float part) { part = whole * 0.5; }
void main() {
    int i = 0;
    halve(3.0, color[i++]);
}
