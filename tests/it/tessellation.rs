//! The tessellator against the specification.

use std::collections::HashSet;

use glshade::ShaderType::{Fragment, Geometry, TessControl, TessEvaluation, Vertex};
use glshade::wgpu::{self, BufferUsages as Usage};
use glshade::{Context, Draw, Offscreen, Primitive, Target};

use crate::support::*;

const SPACINGS: [&str; 3] = ["equal_spacing", "fractional_even_spacing", "fractional_odd_spacing"];
const LEVELS: [([f32; 4], [f32; 2]); 7] = [
    ([1.0; 4], [1.0; 2]),
    ([1.0, 2.0, 1.0, 1.0], [1.0, -3.0]),
    ([2.0; 4], [2.0; 2]),
    ([3.5, 1.0, 6.2, 9.0], [4.3, 1.0]),
    ([7.0, 5.0, 2.5, 3.0], [7.0, 10.5]),
    ([99.0; 4], [99.0; 2]),
    ([4.0, 0.0, 4.0, 4.0], [4.0; 2]),
];

fn segments(level: f32, spacing: &str) -> usize {
    let (low, high, step) = match spacing {
        "equal_spacing" => (1, 64, 1),
        "fractional_even_spacing" => (2, 64, 2),
        _ => (1, 63, 2),
    };
    (low..=high).step_by(step).find(|&count| count as f32 >= level).unwrap_or(high)
}

/// Primitives and distinct vertices, from section 11.2.2 of OpenGL 4.6. A triangulation of a polygon with b points
/// on its border and i inside has b + 2i - 2 triangles.
fn expected(domain: &str, spacing: &str, outer: [f32; 4], inner: [f32; 2]) -> (usize, usize) {
    let (outer, inner) = match domain {
        "quads" => (&outer[..], &inner[..]),
        "triangles" => (&outer[..3], &inner[..1]),
        _ => (&outer[..2], &inner[..0]),
    };
    if outer.iter().any(|&level| level <= 0.0) {
        return (0, 0);
    } else if domain == "isolines" {
        let (lines, pieces) = (segments(outer[0], "equal_spacing"), segments(outer[1], spacing));
        return (lines * pieces, lines * (pieces + 1));
    }
    let border: usize = outer.iter().map(|&level| segments(level, spacing)).sum();
    let all_one = outer.iter().chain(inner).all(|&level| segments(level, spacing) == 1);
    let inner: Vec<usize> =
        inner.iter().map(|&level| segments(if all_one { 1.0 } else { level.max(1.001) }, spacing)).collect();
    let inside = match inner[..] {
        [across, up] => (across - 1) * (up - 1),
        _ => (0..inner[0].saturating_sub(1)).rev().step_by(2).map(|side| (3 * side).max(1)).sum(),
    };
    (border + 2 * inside - 2, border + inside)
}

/// Runs the tessellator on each set of levels, and gives the corners of each primitive.
fn tessellate(gl: &Context, layout: &str, primitive: &str) -> Vec<Vec<Vec<[f32; 2]>>> {
    let evaluation = format!("#version 430\nlayout({layout}) in; out vec2 at; void main() {{ at = gl_TessCoord.xy; }}");
    let geometry = format!(
        "#version 430\nlayout({primitive}) in; layout(points, max_vertices = 0) out; in vec2 at[];
        layout(std430) buffer Seen {{ uint count; uint corners; vec2 seen[]; }};
        void main() {{ corners = at.length(); uint n = atomicAdd(count, 1u); for (int i = 0; i < at.length(); i++) seen[3 * n + i] = at[i]; }}"
    );
    use_stages(gl, &[(Vertex, "#version 430\nvoid main() {}"), (TessEvaluation, &evaluation), (Geometry, &geometry)]);
    let target = Offscreen::new(gl, Target::surface(1, 1)).unwrap();
    let run = |(outer, inner)| {
        let seen = buffer(gl, Usage::STORAGE | Usage::COPY_SRC, &vec![0_u32; 2 + 6 * 9000]);
        gl.bind_storage_buffer(0, seen.slice(..)).unwrap();
        let mut state = target.render_state();
        (state.patch_outer_levels, state.patch_inner_levels) = (outer, inner);
        target.draw(&state, &Draw::arrays(Primitive::Patches, 0..3)).unwrap();
        let words = words(gl, &seen);
        bytemuck::cast_slice::<u32, [f32; 2]>(&words[2..])
            .chunks(3)
            .take(words[0] as usize)
            .map(|corners| corners[..words[1] as usize].to_vec())
            .collect()
    };
    LEVELS.into_iter().map(run).collect()
}

fn distinct(primitives: &[Vec<[f32; 2]>]) -> HashSet<[u32; 2]> {
    primitives.iter().flatten().map(|point| point.map(f32::to_bits)).collect()
}

#[test]
fn counts_match_the_specification_for_every_domain_and_spacing() {
    let gl = gpu();
    for (domain, spacing) in
        ["triangles", "quads", "isolines"].into_iter().flat_map(|domain| SPACINGS.map(|spacing| (domain, spacing)))
    {
        let whole =
            tessellate(&gl, &format!("{domain}, {spacing}"), if domain == "isolines" { "lines" } else { "triangles" });
        let points = tessellate(&gl, &format!("{domain}, {spacing}, point_mode"), "points");
        for (((outer, inner), whole), points) in LEVELS.into_iter().zip(whole).zip(points) {
            let case = format!("{domain} {spacing} {outer:?} {inner:?}");
            assert_eq!((whole.len(), points.len()), expected(domain, spacing, outer, inner), "{case}");
            assert_eq!((distinct(&points).len(), distinct(&points)), (points.len(), distinct(&whole)), "{case}");
        }
    }
}

#[test]
fn triangles_have_the_asked_winding_and_cover_the_domain() {
    let gl = gpu();
    for (layout, area) in [
        ("triangles, ccw", 0.5),
        ("triangles, cw, fractional_odd_spacing", -0.5),
        ("quads, cw", -1.0),
        ("quads, fractional_even_spacing", 1.0),
    ] {
        for triangles in tessellate(&gl, layout, "triangles").into_iter().filter(|triangles| !triangles.is_empty()) {
            let signed = |t: &Vec<[f32; 2]>| {
                f64::from((t[1][0] - t[0][0]) * (t[2][1] - t[0][1]) - (t[2][0] - t[0][0]) * (t[1][1] - t[0][1])) / 2.0
            };
            assert!(triangles.iter().all(|triangle| signed(triangle) * area >= 0.0), "{layout}");
            assert!((triangles.iter().map(signed).sum::<f64>() - area).abs() < 1e-4, "{layout}");
        }
    }
}

#[test]
fn a_mesh_with_unequal_levels_has_no_holes_and_no_overlaps() {
    let gl = gpu();
    // Three by three cells, past the edges of the target. Neighbours run along a shared edge in opposite directions.
    let vertex = "#version 400\nuniform ivec2 corners[6]; uniform int size; out vec2 p;
        void main() { int cell = gl_VertexID / size; p = vec2(ivec2(cell % 3, cell / 3) + corners[gl_VertexID % size]) - 1.5; }";
    let level = "float level(int a, int b) { return 1.3 + mod(dot(p[a] + p[b], vec2(2.9, 7.3)), 9.0); }";
    let domains = [
        (
            "quads",
            4,
            "level(0, 3), level(0, 1), level(1, 2), level(2, 3)",
            "(1 - t.y) * ((1 - t.x) * q[0] + t.x * q[1]) + t.y * ((1 - t.x) * q[3] + t.x * q[2])",
        ),
        ("triangles", 3, "level(1, 2), level(2, 0), level(0, 1), 1", "t.x * q[0] + t.y * q[1] + t.z * q[2]"),
    ];
    for ((domain, size, outer, point), spacing) in
        domains.into_iter().flat_map(|domain| SPACINGS.map(|spacing| (domain, spacing)))
    {
        let control = format!(
            "#version 400\nlayout(vertices = {size}) out; in vec2 p[]; out vec2 q[]; {level}
            void main() {{ q[gl_InvocationID] = p[gl_InvocationID]; gl_TessLevelOuter = float[]({outer}); gl_TessLevelInner = float[](9.5 + gl_PrimitiveID % 5, 12.2); }}"
        );
        // The bend makes a crack wherever two patches disagree about a point of their edge.
        let evaluation = format!(
            "#version 400\nlayout({domain}, {spacing}) in; in vec2 q[];
            void main() {{ vec3 t = gl_TessCoord; vec2 at = {point}; gl_Position = vec4(at + 0.015 * sin(4.0 * at.yx), 0, 1); }}"
        );
        let program = use_stages(
            &gl,
            &[
                (Vertex, vertex),
                (TessControl, &control),
                (TessEvaluation, &evaluation),
                (Fragment, "void main() { gl_FragColor = vec4(0.2); }"),
            ],
        );
        let corners: &[[i32; 2]] = if size == 4 {
            &[[0, 0], [1, 0], [1, 1], [0, 1]]
        } else {
            &[[0, 0], [1, 0], [1, 1], [1, 1], [0, 1], [0, 0]]
        };
        gl.set_uniform(program, "corners", corners).unwrap();
        gl.set_uniform(program, "size", corners.len() as i32).unwrap();
        let target = Offscreen::new(&gl, Target::surface(400, 400)).unwrap();
        let mut state = target.render_state();
        let add = wgpu::BlendComponent {
            src_factor: wgpu::BlendFactor::One,
            dst_factor: wgpu::BlendFactor::One,
            operation: wgpu::BlendOperation::Add,
        };
        state.colors[0].as_mut().unwrap().blend = Some(wgpu::BlendState { color: add, alpha: add });
        state.patch_vertices = size;
        target.draw(&state, &Draw::arrays(Primitive::Patches, 0..9 * corners.len() as u32)).unwrap();
        assert_eq!(pixels(&target).into_iter().filter(|&pixel| pixel != [51; 4]).count(), 0, "{domain} {spacing}");
    }
}

/// Eight by eight cells. Most patches of the middle rows are discarded, and those past the 64th are off the target.
const VARIED_LEVELS: &str = "#version 430\nlayout(vertices = 1) out;
    void main() {
        int n = gl_PrimitiveID;
        float scale = n >= 64 ? 64.0 : (n > 20 && n < 45 && n != 30 ? 0.0 : 1.0);
        gl_TessLevelOuter = float[](scale * (1 + n % 3), scale * (1 + n % 7), 1 + n % 2, 1 + n % 5);
        gl_TessLevelInner = float[](scale * (1 + n % 12), scale * (1 + n % 9));
    }";

#[test]
fn patches_look_the_same_with_indices_without_room_for_them_and_through_records() {
    let gl = gpu();
    for layout in ["triangles, cw", "quads, fractional_odd_spacing", "isolines"] {
        let picture = |output: &str, patches: u32| {
            let evaluation = format!(
                "#version 450\nlayout({layout}) in; out vec3 tint;
                void main() {{
                    vec2 at = gl_TessCoord.xy, cell = vec2(gl_PrimitiveID % 8, gl_PrimitiveID / 8);
                    tint = fract(vec3(at * 7.3, dot(at, at) * 9.1));
                    gl_Position = vec4((cell + at) / 4.0 - 1.0, 0, 1) + vec4(0, gl_PrimitiveID / 64, 0, 0);
                    {output}
                }}"
            );
            let fragment = "#version 430\nin vec3 tint; out vec4 c; void main() { c = vec4(tint, gl_FrontFacing); }";
            let vertex = "#version 430\nvoid main() {}";
            use_stages(
                &gl,
                &[(Vertex, vertex), (TessControl, VARIED_LEVELS), (TessEvaluation, &evaluation), (Fragment, fragment)],
            );
            let target = Offscreen::new(&gl, Target::surface(200, 200)).unwrap();
            target.draw(&target.render_state(), &Draw::arrays(Primitive::Patches, 0..3 * patches)).unwrap();
            pixels(&target)
        };
        let indexed = picture("", 64);
        assert!(indexed.iter().filter(|&&pixel| pixel != NOTHING).count() > 1000, "{layout}");
        assert!(picture("", 300) == indexed, "{layout}, with no room");
        assert!(picture("gl_CullDistance[0] = 1.0;", 64) == indexed, "{layout}, through records");
    }
}

#[test]
fn an_evaluation_shader_that_writes_memory_runs_once_for_each_point() {
    let gl = gpu();
    for domain in ["triangles", "quads", "isolines"] {
        let evaluation = format!(
            "#version 430\nlayout({domain}) in; layout(binding = 0) buffer Runs {{ uint runs; }};
            void main() {{ atomicAdd(runs, 1u); gl_Position = vec4(0); }}"
        );
        use_stages(&gl, &[(Vertex, "#version 430\nvoid main() {}"), (TessEvaluation, &evaluation)]);
        let target = Offscreen::new(&gl, Target::surface(1, 1)).unwrap();
        for (outer, inner) in LEVELS {
            let runs = buffer(&gl, Usage::STORAGE | Usage::COPY_SRC, &[0_u32]);
            gl.bind_storage_buffer(0, runs.slice(..)).unwrap();
            let mut state = target.render_state();
            (state.patch_outer_levels, state.patch_inner_levels) = (outer, inner);
            target.draw(&state, &Draw::arrays(Primitive::Patches, 0..6)).unwrap();
            let (_, points) = expected(domain, "equal_spacing", outer, inner);
            assert_eq!(words(&gl, &runs), [2 * points as u32], "{domain} {outer:?} {inner:?}");
        }
    }
}
