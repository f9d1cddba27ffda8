#version 330
uniform int mode;
out float level;
void main() {
    switch (mode) { case 1: level = 1.0; case 2: level += 2.0; break; default: level = 4.0; }
}
