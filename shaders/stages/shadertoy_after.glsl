
// What the command line puts after a Shadertoy shader. Shadertoy shows the picture without its alpha.
out vec4 shadertoy_color;
void main() {
    vec4 color = vec4(0.0, 0.0, 0.0, 1.0);
    mainImage(color, gl_FragCoord.xy);
    shadertoy_color = vec4(color.rgb, 1.0);
}
