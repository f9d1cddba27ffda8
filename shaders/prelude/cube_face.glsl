// Where a direction meets its face of a cube map, from 0 to 1.
vec2 cube_face(vec3 d) {
    vec3 a = abs(d);
    vec2 on_face = vec2(d.x * sign(d.z), -d.y) / a.z;
    if (a.x > a.z && a.x > a.y) {
        on_face = vec2(-d.z * sign(d.x), -d.y) / a.x;
    } else if (a.y > a.z) {
        on_face = vec2(d.x, d.z * sign(d.y)) / a.y;
    }
    return on_face * 0.5 + 0.5;
}

// Which of the four texels of a gather is the nearest.
int nearest_gathered(vec3 direction, int size) {
    vec2 past = step(vec2(0.5), fract(cube_face(direction) * float(size) - 0.5));
    return past.y > 0.0 ? int(past.x) : 3 - int(past.x);
}
