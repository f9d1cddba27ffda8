// Ray-traced marbles, written for Shadertoy: it has mainImage in place of main.
struct Hit {
    float distance;
    vec3 normal;
    vec3 color;
};

const vec4 MARBLES[4] = vec4[](vec4(0, 1, 0, 1), vec4(-1.9, 0.6, -0.7, 0.6), vec4(1.7, 0.5, -1.0, 0.5), vec4(0.5, 0.3, -1.9, 0.3));
const vec3 COLORS[4] = vec3[](vec3(0.8, 0.08, 0.06), vec3(0.05, 0.3, 0.8), vec3(0.9, 0.55, 0.05), vec3(0.05, 0.55, 0.25));
const vec3 SUN = normalize(vec3(-0.6, 0.8, -0.4));

bool trace(vec3 from, vec3 along, out Hit hit) {
    hit = Hit(along.y < 0.0 ? -from.y / along.y : 1e4, vec3(0, 1, 0), vec3(0));
    vec2 tile = floor((from + along * hit.distance).xz);
    hit.color = vec3(0.35 + 0.4 * mod(tile.x + tile.y, 2.0));
    for (int i = 0; i < MARBLES.length(); i++) {
        vec3 offset = from - MARBLES[i].xyz;
        float b = dot(offset, along), square = b * b - dot(offset, offset) + MARBLES[i].w * MARBLES[i].w;
        float t = -b - sqrt(max(square, 0.0));
        if (square > 0.0 && t > 0.0 && t < hit.distance) {
            hit = Hit(t, (offset + along * t) / MARBLES[i].w, COLORS[i]);
        }
    }
    return hit.distance < 1e4;
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    vec2 p = (2.0 * fragCoord - iResolution.xy) / iResolution.y;
    vec3 from = vec3(0.5 * sin(iTime), 1.7, -6.0), along = normalize(vec3(p.x, p.y - 0.45, 2.6));
    vec3 color = vec3(0);
    float weight = 1.0;
    Hit hit, blocker;
    for (int bounce = 0; bounce < 3; bounce++) {
        vec3 sky = mix(vec3(0.85, 0.8, 0.75), vec3(0.2, 0.4, 0.8), sqrt(max(along.y, 0.0))) + 4.0 * pow(max(dot(along, SUN), 0.0), 200.0);
        if (!trace(from, along, hit)) {
            color += weight * sky;
            break;
        }
        from += along * hit.distance + hit.normal * 1e-3;
        float light = trace(from, SUN, blocker) ? 0.0 : max(dot(hit.normal, SUN), 0.0);
        float mirror = 0.08 + 0.6 * pow(1.0 - max(-dot(along, hit.normal), 0.0), 4.0);
        float haze = 1.0 - exp(-0.002 * hit.distance * hit.distance);
        color += weight * mix((1.0 - mirror) * hit.color * (0.18 + light), sky, haze);
        weight *= mirror * (1.0 - haze);
        along = reflect(along, hit.normal);
    }
    fragColor = vec4(sqrt(color), 1.0);
}
