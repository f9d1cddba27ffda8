#version 450
// Stands in for a missing fragment shader in Vulkan's dialect: only depth is written.
void main() {}
