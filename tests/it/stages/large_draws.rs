//! Draws in compute passes that are split, or cut by primitive restart.

use glshade::ShaderType::{Fragment, Geometry, TessControl, TessEvaluation, Vertex};
use glshade::wgpu::{self, BufferUsages as Usage};
use glshade::{Context, Draw, Offscreen, Primitive, ProvokingVertex, Target, VertexBuffer};

use crate::support::*;

/// The most primitives of one instance.
const ROWS: usize = 512;
const RESTART: u16 = u16::MAX;
const NUMBERS: &str = "#version 430\nin uint step; out uint number;
    void main() { number = 1u + uint(gl_VertexID) + 1000u * step + 100000u * uint(gl_InstanceID); gl_Position = vec4(0); }";
const MODES: [(Primitive, &str); 11] = [
    (Primitive::Points, "points"),
    (Primitive::Lines, "lines"),
    (Primitive::LineLoop, "lines"),
    (Primitive::LineStrip, "lines"),
    (Primitive::Triangles, "triangles"),
    (Primitive::TriangleStrip, "triangles"),
    (Primitive::TriangleFan, "triangles"),
    (Primitive::QuadStrip, "triangles"),
    (Primitive::LineStripAdjacency, "lines_adjacency"),
    (Primitive::TrianglesAdjacency, "triangles_adjacency"),
    (Primitive::TriangleStripAdjacency, "triangles_adjacency"),
];

/// A device whose scratch buffers hold a few dozen of the primitives below.
fn small_gpu() -> Context {
    gpu_with_limits(wgpu::Limits { max_storage_buffer_binding_size: 256 << 10, ..Default::default() })
}

/// A geometry shader that notes the vertices of each primitive, by instance and `gl_PrimitiveIDIn`.
fn use_recorder(gl: &Context, input: &str) {
    let geometry = format!(
        "#version 430
        layout({input}) in; layout(points, max_vertices = 200) out; in uint number[];
        layout(std430, binding = 0) buffer Seen {{ uint seen[][6]; }};
        void main() {{
            for (int i = 0; i < gl_in.length(); i++) seen[number[0] / 100000u * {ROWS}u + gl_PrimitiveIDIn][i] += number[i];
            gl_Position = vec4(0);
        }}"
    );
    use_stages(gl, &[(Vertex, NUMBERS), (Geometry, &geometry)]);
}

/// The rows that the current program has written.
fn recorded(gl: &Context, draw: Draw<'_>) -> Vec<[u32; 6]> {
    let (seen, steps) = (
        buffer(gl, Usage::STORAGE | Usage::COPY_SRC, &[0_u32; 5 * 6 * ROWS]),
        buffer(gl, Usage::STORAGE, &[0, 1, 2, 3, 4, 5, 6]),
    );
    let attributes = wgpu::vertex_attr_array![0 => Uint32];
    gl.bind_storage_buffer(0, seen.slice(..)).unwrap();
    let target = Offscreen::new(gl, Target::surface(1, 1)).unwrap();
    target
        .draw(
            &target.render_state(),
            &draw.with_vertex_buffers(&[VertexBuffer::new(&steps, 4, &attributes).per_instance()]),
        )
        .unwrap();
    let rows = bytemuck::cast_slice::<_, [u32; 6]>(&words(gl, &seen)).to_vec();
    rows.into_iter().filter(|row| *row != [0; 6]).collect()
}

#[test]
fn a_split_draw_has_the_primitives_of_a_whole_one() {
    let (whole, split) = (gpu(), small_gpu());
    for (mode, input) in MODES {
        [&whole, &split].iter().for_each(|gl| use_recorder(gl, input));
        // The first is split between its primitives, and the second between its instances.
        for draw in [Draw::arrays(mode, 3..404).with_instances(1..3), Draw::arrays(mode, 0..13).with_instances(2..7)] {
            let expected = recorded(&whole, draw.clone());
            assert!(expected.len() >= 10);
            assert_eq!(recorded(&split, draw), expected, "{mode:?}");
        }
    }
}

#[test]
fn the_highest_index_restarts_a_strip_in_compute_passes() {
    let (whole, split) = (gpu(), small_gpu());
    let strips = [0..0, 0..1, 1..3, 3..10, 10..10, 10..90, 90..94, 94..101, 101..109, 109..250];
    let indices: Vec<u16> = strips.iter().flat_map(|strip| [RESTART].into_iter().chain(strip.clone())).collect();
    let is_list = |mode| {
        [Primitive::Points, Primitive::Lines, Primitive::Triangles, Primitive::TrianglesAdjacency].contains(&mode)
    };
    for (mode, input) in MODES.into_iter().filter(|entry| !is_list(entry.0)) {
        [&whole, &split].iter().for_each(|gl| use_recorder(gl, input));
        let alone = |strip: &std::ops::Range<u16>| {
            recorded(&whole, Draw::arrays(mode, 7 + u32::from(strip.start)..7 + u32::from(strip.end)))
        };
        let first: Vec<_> = strips.iter().flat_map(alone).collect();
        let second = first.iter().map(|row| row.map(|number| if number == 0 { 0 } else { number + 101_000 }));
        let expected: Vec<_> = first.iter().copied().chain(second).collect();
        for gl in [&whole, &split] {
            let list = buffer(gl, Usage::STORAGE, &indices);
            let draw = Draw::elements(mode, 0..indices.len() as u32, &list, wgpu::IndexFormat::Uint16);
            assert_eq!(recorded(gl, draw.with_base_vertex(7).with_instances(0..2)), expected, "{mode:?}");
        }
    }
}

#[test]
fn a_restarted_strip_keeps_its_winding_and_its_provoking_vertices() {
    let gl = gpu_with_limits(wgpu::Limits::default());
    // Vertices 0 to 3 cover the left half, and 4 to 7 the right half.
    let vertex = "#version 330\nflat out int id;
        void main() { id = gl_VertexID; gl_Position = vec4((id & 1) + (id >> 2) - 1, (id & 2) - 1, 0, 1); }";
    use_pair(
        &gl,
        vertex,
        "#version 330\nflat in int id; out vec4 c; void main() { c = vec4(id, gl_PrimitiveID, 0, 255) / 255.0; }",
    );
    let indices = buffer(&gl, Usage::STORAGE, &[0, 1, 2, 3, u32::MAX, 4, 5, 6, 7]);
    for (convention, expected) in [(ProvokingVertex::Last, [2, 3, 6, 7]), (ProvokingVertex::First, [0, 1, 4, 5])] {
        let target = Offscreen::new(&gl, Target::surface(4, 1)).unwrap();
        let mut state = target.render_state();
        (state.provoking_vertex, state.cull_mode) = (convention, Some(wgpu::Face::Back));
        target
            .draw(&state, &Draw::elements(Primitive::TriangleStrip, 0..9, &indices, wgpu::IndexFormat::Uint32))
            .unwrap();
        assert_eq!(pixels(&target), [0, 1, 2, 3].map(|at| [expected[at], at as u8, 0, 255]));
    }
}

#[test]
fn patches_are_split_and_drawn_in_order() {
    let gl = small_gpu();
    let control = "#version 430\nlayout(vertices = 1) out; out float bulk[][100]; patch out int first;
        in uint number[]; void main() { gl_TessLevelOuter = float[](1, 1, 1, 1); gl_TessLevelInner = float[](1, 1);
        bulk[gl_InvocationID][gl_PrimitiveID % 100] = 1.0; first = int(number[0]) - 1; }";
    let evaluation = "#version 430\nlayout(quads) in; patch in int first; out vec4 v; void main() {
        v = vec4(gl_PrimitiveID / 4, gl_PrimitiveID % 4, first == 3 * gl_PrimitiveID, 255) / 255.0;
        gl_Position = vec4(gl_TessCoord.x + gl_PrimitiveID % 2 - 1, gl_TessCoord.y * 2 - 1, 0, 1); }";
    let fragment = "#version 430\nin vec4 v; out vec4 c; void main() { c = v; }";
    use_stages(&gl, &[(Vertex, NUMBERS), (TessControl, control), (TessEvaluation, evaluation), (Fragment, fragment)]);
    let target = Offscreen::new(&gl, Target::surface(2, 1)).unwrap();
    target.draw(&target.render_state(), &Draw::arrays(Primitive::Patches, 0..3000)).unwrap();
    assert_eq!(pixels(&target), [[249, 2, 1, 255], [249, 3, 1, 255]]);
    assert!(gl.memory_usage().scratch_bytes > 256 << 10);
}
