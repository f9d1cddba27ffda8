#version 330
uniform int start;
out ivec2 result;
void main() {
    int a = start;
    result.x = a + a++;
    result.y = a > 1 && ++a > 3 ? a : -a;
}
