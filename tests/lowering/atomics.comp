#version 430
layout(local_size_x = 4) in;
layout(binding = 0) uniform atomic_uint tickets;
shared int highest;
void main() {
    atomicMax(highest, int(atomicCounterIncrement(tickets)));
    barrier();
}
