#version 450
layout(location = 5) in Other { vec3 direction; mat2 rotation; };
layout(location = 1) in float low;
layout(location = 1, component = 2) in vec2 high;
layout(location = 3) flat in ivec2 numbers;
layout(location = 9) noperspective in vec2 straight;
layout(location = 0) out vec4 color;
void main() {
    color = vec4(direction + gl_FragCoord.xyz, gl_FragCoord.w) + vec4(rotation * high, straight) + low;
    color += vec4(numbers, gl_FrontFacing, dFdy(direction.x) * 16.0);
}
