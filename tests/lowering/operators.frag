#version 330
struct Pair { float a; int b; };
uniform ivec2 v;
uniform Pair p, q;
out ivec2 result;
void main() { result = (v % 3 << v.x) * (v - -v) + int(p == q); }
