#version 400
uniform float x;
uniform mat2 m;
out vec2 result;
void main() {
    float whole;
    result = transpose(inverse(m))[0] * modf(x, whole) + reflect(x, whole) + float(isnan(x));
}
