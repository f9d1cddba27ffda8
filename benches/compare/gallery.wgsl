// The gallery's full-screen shaders, as one would write them for wgpu.
struct Frame { resolution: vec2f, time: f32 }
@group(0) @binding(0) var<uniform> frame: Frame;

@vertex
fn full_screen(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(vec2f(vec2u(index & 1, index >> 1)) * 4 - 1, 0, 1);
}

fn from_bottom(position: vec4f) -> vec2f {
    return vec2f(position.x, frame.resolution.y - position.y);
}

fn hash(p: vec2f) -> f32 {
    var q = fract(p.xyx * vec3f(0.2317, 0.1893, 0.2711));
    q += dot(q, q.zxy + 23.71);
    return fract((q.x + q.z) * q.y);
}

fn noise(p: vec2f) -> f32 {
    let cell = floor(p);
    let f = smoothstep(vec2f(0), vec2f(1), fract(p));
    return mix(mix(hash(cell), hash(cell + vec2f(1, 0)), f.x), mix(hash(cell + vec2f(0, 1)), hash(cell + 1), f.x), f.y);
}

fn night_sky(p: vec2f) -> vec3f {
    var color = mix(vec3f(0.03, 0.09, 0.16), vec3f(0, 0.01, 0.05), p.y * 1.4);
    color += step(0.997, hash(floor(p * 320))) * p.y * 1.2;
    for (var i = 0; i < 5; i++) {
        let layer = f32(i);
        let above = p.y - (0.12 + 0.07 * layer + 0.22 * noise(vec2f(p.x * 1.7 + layer * 5, frame.time * 0.1 + layer)));
        let rays = 0.45 + 0.55 * noise(vec2f(p.x * 42 + above * 9 + layer * 11, frame.time * 0.4));
        let glow = smoothstep(-0.02, 0.02, above) * exp(-above * 8) * rays * noise(vec2f(p.x * 2.3 - layer * 3, layer));
        color += glow * mix(vec3f(0.05, 0.85, 0.4), vec3f(0.7, 0.15, 0.9), saturate(above * 4.5));
    }
    let ridge = 0.02 + 0.13 * noise(vec2f(p.x * 3, 7)) + 0.04 * noise(vec2f(p.x * 11, 3)) + 0.01 * noise(vec2f(p.x * 45, 1));
    return mix(vec3f(0.005, 0.015, 0.03), color, smoothstep(0, 0.004, p.y - ridge));
}

@fragment
fn aurora(@builtin(position) position: vec4f) -> @location(0) vec4f {
    var p = from_bottom(position) / frame.resolution.y - vec2f(0, 0.28);
    let water = step(p.y, 0);
    p.x += water * p.y * 0.12 * (noise(vec2f(p.x * 5, p.y * 170 + frame.time)) - 0.5);
    return vec4f(night_sky(vec2f(p.x, abs(p.y) * (1 + water * 0.7))) * (1 - 0.45 * water), 1);
}

fn scatter(cell: vec2f) -> vec2f {
    var q = fract(cell.xyx * vec3f(0.3183, 0.2071, 0.1597) + 0.37);
    q += dot(q, q.yzx + 17.3);
    return fract(q.xy * q.z);
}

@fragment
fn stained_glass(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let p = (2 * from_bottom(position) - frame.resolution) / frame.resolution.y;
    let radius = length(p);
    let turn = atan2(p.y, p.x);
    let angle = abs(turn - 0.5236 * floor(turn / 0.5236) - 0.2618);
    let q = 7 * radius * vec2f(cos(angle), sin(angle));
    var nearest = 9.0;
    var second = 9.0;
    var pane = vec2f();
    for (var y = -1; y <= 1; y++) {
        for (var x = -1; x <= 1; x++) {
            let cell = floor(q) + vec2f(vec2i(x, y));
            let d = distance(q, cell + scatter(cell));
            second = min(second, max(d, nearest));
            if d < nearest {
                nearest = d;
                pane = scatter(cell + 31);
            }
        }
    }
    let glass = (0.55 + 0.45 * cos(6.2832 * (pane.x + vec3f(0, 0.33, 0.62)))) * ((1.25 - 0.7 * nearest) * (1.2 - 0.35 * radius));
    let lead = smoothstep(0.03, 0.09, second - nearest) * smoothstep(0.008, 0.018, abs(radius - 0.95));
    return vec4f(glass * glass * lead * select(0.12, 1.0, radius < 0.95), 1);
}

struct Hit { distance: f32, normal: vec3f, color: vec3f }

const MARBLES = array(vec4f(0, 1, 0, 1), vec4f(-1.9, 0.6, -0.7, 0.6), vec4f(1.7, 0.5, -1, 0.5), vec4f(0.5, 0.3, -1.9, 0.3));
const COLORS = array(vec3f(0.8, 0.08, 0.06), vec3f(0.05, 0.3, 0.8), vec3f(0.9, 0.55, 0.05), vec3f(0.05, 0.55, 0.25));
const SUN = normalize(vec3f(-0.6, 0.8, -0.4));

fn trace(start: vec3f, along: vec3f) -> Hit {
    var hit = Hit(select(1e4, -start.y / along.y, along.y < 0), vec3f(0, 1, 0), vec3f());
    let tile = floor((start + along * hit.distance).xz);
    hit.color = vec3f(0.35 + 0.8 * fract((tile.x + tile.y) / 2));
    for (var i = 0; i < 4; i++) {
        let marble = MARBLES[i];
        let offset = start - marble.xyz;
        let b = dot(offset, along);
        let square = b * b - dot(offset, offset) + marble.w * marble.w;
        let t = -b - sqrt(max(square, 0));
        if square > 0 && t > 0 && t < hit.distance {
            hit = Hit(t, (offset + along * t) / marble.w, COLORS[i]);
        }
    }
    return hit;
}

@fragment
fn marbles(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let p = (2 * from_bottom(position) - frame.resolution) / frame.resolution.y;
    var start = vec3f(0.5 * sin(frame.time), 1.7, -6);
    var along = normalize(vec3f(p.x, p.y - 0.45, 2.6));
    var color = vec3f();
    var weight = 1.0;
    for (var bounce = 0; bounce < 3; bounce++) {
        let sky = mix(vec3f(0.85, 0.8, 0.75), vec3f(0.2, 0.4, 0.8), sqrt(max(along.y, 0))) + 4 * pow(max(dot(along, SUN), 0), 200);
        let hit = trace(start, along);
        if hit.distance >= 1e4 {
            color += weight * sky;
            break;
        }
        start += along * hit.distance + hit.normal * 1e-3;
        let light = select(max(dot(hit.normal, SUN), 0), 0, trace(start, SUN).distance < 1e4);
        let mirror = 0.08 + 0.6 * pow(1 - max(-dot(along, hit.normal), 0), 4);
        let haze = 1 - exp(-0.002 * hit.distance * hit.distance);
        color += weight * mix((1 - mirror) * hit.color * (0.18 + light), sky, haze);
        weight *= mirror * (1 - haze);
        along = reflect(along, hit.normal);
    }
    return vec4f(sqrt(color), 1);
}
