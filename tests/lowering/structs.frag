#version 330
struct Frame { mat2 turn; float scales[2]; };
out vec2 result;
void main() {
    Frame frame;
    frame.turn[1].yx = vec2(1.0, 2.0);
    result = frame.turn * vec2(frame.scales[0]);
}
