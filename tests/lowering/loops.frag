#version 330
uniform int count;
out float sum;
void main() {
    for (int i = 0; i < count; i++) { if (i == 2) continue; sum += 1.0; }
    do { if (sum < 2.0) { sum += 2.0; continue; } sum *= 2.0; } while (sum < 9.0);
}
