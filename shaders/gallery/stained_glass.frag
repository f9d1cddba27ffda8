// A stained glass window, written for WebGL 1: it has no #version.
precision highp float;
uniform vec2 resolution;

vec2 scatter(vec2 cell) {
    vec3 q = fract(cell.xyx * vec3(0.3183, 0.2071, 0.1597) + 0.37);
    q += dot(q, q.yzx + 17.3);
    return fract(q.xy * q.z);
}

void main() {
    vec2 p = (2.0 * gl_FragCoord.xy - resolution) / resolution.y;
    // Twelve mirrored wedges make the rose.
    float radius = length(p);
    float angle = abs(mod(atan(p.y, p.x), 0.5236) - 0.2618);
    vec2 q = 7.0 * radius * vec2(cos(angle), sin(angle));

    float nearest = 9.0, second = 9.0;
    vec2 pane = vec2(0.0);
    for (int y = -1; y <= 1; y++) {
        for (int x = -1; x <= 1; x++) {
            vec2 cell = floor(q) + vec2(x, y);
            float d = distance(q, cell + scatter(cell));
            second = min(second, max(d, nearest));
            if (d < nearest) {
                nearest = d;
                pane = scatter(cell + 31.0);
            }
        }
    }
    vec3 glass = 0.55 + 0.45 * cos(6.2832 * (pane.x + vec3(0.0, 0.33, 0.62)));
    glass *= (1.25 - 0.7 * nearest) * (1.2 - 0.35 * radius);
    float lead = smoothstep(0.03, 0.09, second - nearest) * smoothstep(0.008, 0.018, abs(radius - 0.95));
    gl_FragColor = vec4(glass * glass * lead * (radius < 0.95 ? 1.0 : 0.12), 1.0);
}
