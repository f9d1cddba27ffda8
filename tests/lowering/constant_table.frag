#version 330
const float weights[3] = float[](0.25, 0.5, 0.25);
uniform int tap;
out float weight;
void main() { weight = weights[tap] + weights[1]; }
