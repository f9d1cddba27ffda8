//! Geometry shaders, sized points, and the compute passes behind them.

mod large_draws;
mod layers;

use glshade::ShaderType::{Fragment, Geometry, Vertex};
use glshade::wgpu::{self, BufferUsages as Usage};
use glshade::{Context, Draw, Error, Offscreen, Primitive, Target, VertexBuffer};

use crate::support::*;

const NUMBERED: &str = "#version 430\nout int id; void main() { id = gl_VertexID + 100 * gl_InstanceID; }";

/// The vertices that each invocation of a geometry shader is given.
fn assembled(gl: &Context, input: &str, draw: &Draw<'_>) -> Vec<Vec<u32>> {
    let geometry = format!(
        "#version 430\nlayout({input}) in; layout(points, max_vertices = 0) out; in int id[];
        layout(std430) buffer Seen {{ int seen[2][4][6]; }};
        void main() {{ for (int i = 0; i < id.length(); i++) seen[id[0] / 100][gl_PrimitiveIDIn][i] = id[i] % 100; }}"
    );
    use_stages(gl, &[(Vertex, NUMBERED), (Geometry, &geometry)]);
    let seen = buffer(gl, Usage::STORAGE | Usage::COPY_SRC, &[u32::MAX; 48]);
    gl.bind_storage_buffer(0, seen.slice(..)).unwrap();
    let target = Offscreen::new(gl, Target::surface(1, 1)).unwrap();
    target.draw(&target.render_state(), draw).unwrap();
    let rows = words(gl, &seen)
        .chunks(6)
        .map(|row| row.iter().copied().filter(|&id| id != u32::MAX).collect())
        .collect::<Vec<Vec<u32>>>();
    rows.into_iter().filter(|row| !row.is_empty()).collect()
}

#[test]
fn primitives_are_assembled_as_the_specification_lists_them() {
    let gl = gpu();
    let cases: [(_, _, _, &[&[u32]]); 9] = [
        ("points", Primitive::Points, 2, &[&[0], &[1]]),
        ("lines", Primitive::Lines, 5, &[&[0, 1], &[2, 3]]),
        ("lines", Primitive::LineLoop, 3, &[&[0, 1], &[1, 2], &[2, 0]]),
        ("triangles", Primitive::TriangleStrip, 5, &[&[0, 1, 2], &[2, 1, 3], &[2, 3, 4]]),
        ("triangles", Primitive::TriangleFan, 4, &[&[0, 1, 2], &[0, 2, 3]]),
        ("lines_adjacency", Primitive::LineStripAdjacency, 5, &[&[0, 1, 2, 3], &[1, 2, 3, 4]]),
        ("triangles_adjacency", Primitive::TrianglesAdjacency, 7, &[&[0, 1, 2, 3, 4, 5]]),
        ("triangles_adjacency", Primitive::TriangleStripAdjacency, 6, &[&[0, 1, 2, 5, 4, 3]]),
        (
            "triangles_adjacency",
            Primitive::TriangleStripAdjacency,
            10,
            &[&[0, 1, 2, 6, 4, 3], &[4, 0, 2, 5, 6, 8], &[4, 2, 6, 9, 8, 7]],
        ),
    ];
    for (input, mode, count, expected) in cases {
        assert_eq!(assembled(&gl, input, &Draw::arrays(mode, 0..count)), expected, "{mode:?}");
    }
}

#[test]
fn indexed_instanced_draws_restart_the_primitive_id_for_each_instance() {
    let gl = gpu();
    let indices = buffer(&gl, Usage::STORAGE, &[9_u32, 5, 3, 8]);
    let draw = Draw::elements(Primitive::LineStrip, 1..4, &indices, wgpu::IndexFormat::Uint32)
        .with_base_vertex(10)
        .with_instances(4..6);
    assert_eq!(assembled(&gl, "lines", &draw), [[15, 13], [13, 18], [15, 13], [13, 18]]);
}

#[test]
fn pulled_attributes_match_those_that_the_device_fetches() {
    use wgpu::VertexFormat::*;
    let gl = gpu();
    let bytes = buffer(
        &gl,
        Usage::VERTEX | Usage::STORAGE,
        &(0..64).map(|at: u8| at.wrapping_mul(37) & 0xbb).collect::<Vec<_>>(),
    );
    let formats = [
        (Unorm8x2, "vec4"),
        (Snorm8x4, "vec4"),
        (Unorm16x2, "vec4"),
        (Snorm16x4, "vec4"),
        (Float16x2, "vec4"),
        (Unorm10_10_10_2, "vec4"),
        (Uint8x4, "uvec4"),
        (Sint16x2, "ivec4"),
    ];
    for (format, ty) in formats {
        let shade = if ty == "vec4" { "a * 0.5 + 0.5" } else { "fract(vec4(a) / 251.0)" };
        let vertex = format!(
            "#version 330\nin {ty} a; out vec4 v; void main() {{ v = {shade}; gl_Position = vec4(0, 0, 0, 1); }}"
        );
        use_pair(&gl, &vertex, "#version 330\nin vec4 v; out vec4 c; void main() { c = v; }");
        let attributes = [wgpu::VertexAttribute { format, offset: 4, shader_location: 0 }];
        let buffers = [VertexBuffer::new(&bytes, 12, &attributes).with_offset(8).per_instance()];
        let [fetched, pulled] = [1.0, 2.0].map(|size| {
            let target = Offscreen::new(&gl, Target::surface(1, 1)).unwrap();
            let mut state = target.render_state();
            state.point_size = Some(size);
            target
                .draw(&state, &Draw::arrays(Primitive::Points, 0..1).with_instances(2..3).with_vertex_buffers(&buffers))
                .unwrap();
            pixels(&target)[0]
        });
        assert!(
            fetched != NOTHING && fetched.iter().zip(pulled).all(|(a, b)| a.abs_diff(b) <= 1),
            "{format:?}: {fetched:?} {pulled:?}"
        );
    }
}

#[test]
fn points_have_a_size_and_coordinates_from_the_upper_left() {
    let gl = gpu();
    let vertex = "#version 300 es\nvoid main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 2.0; }";
    use_pair(
        &gl,
        vertex,
        "#version 300 es\nprecision highp float; out vec4 c; void main() { c = vec4(step(0.5, gl_PointCoord), gl_FrontFacing, 1); }",
    );
    let (top, bottom) =
        ([NOTHING, BLUE, [255, 0, 255, 255], NOTHING], [NOTHING, [0, 255, 255, 255], [255; 4], NOTHING]);
    for (target, rows) in [(Target::surface(4, 4), [top, bottom]), (Target::texture(4, 4), [bottom, top])] {
        let target = Offscreen::new(&gl, target).unwrap();
        let mut state = target.render_state();
        state.cull_mode = Some(wgpu::Face::Front);
        target.draw(&state, &Draw::arrays(Primitive::Points, 0..1)).unwrap();
        assert_eq!(pixels(&target), [[NOTHING; 4], rows[0], rows[1], [NOTHING; 4]].concat());
    }
}

const LAYERED: &str = "#version 430
    layout(points, invocations = 3) in; layout(triangle_strip, max_vertices = 4) out; flat out vec4 tint;
    void main() {
        for (int i = 0; i < 4; i++) {
            tint = i < 2 ? vec4(1) : vec4(equal(ivec3(gl_InvocationID), ivec3(0, 1, 2)), 1);
            gl_Layer = gl_InvocationID;
            gl_Position = vec4(vec2(i & 1, i >> 1) * 2.0 - 1.0, 0, 1);
            EmitVertex();
        }
    }";
const TINTED: &str = "#version 430\nflat in vec4 tint; out vec4 c; void main() { c = tint; }";

#[test]
fn invocations_are_drawn_in_order_and_can_be_chosen_by_layer() {
    let gl = gpu();
    use_stages(&gl, &[(Vertex, NUMBERED), (Geometry, LAYERED), (Fragment, TINTED)]);
    for (layer, expected) in [(None, BLUE), (Some(0), RED), (Some(1), GREEN), (Some(5), NOTHING)] {
        let target = Offscreen::new(&gl, Target::surface(2, 2)).unwrap();
        let mut state = target.render_state();
        (state.layer, state.cull_mode) = (layer, Some(wgpu::Face::Back));
        target.draw(&state, &Draw::arrays(Primitive::Points, 0..1)).unwrap();
        assert_eq!(pixels(&target), [expected; 4]);
    }
}

#[test]
fn two_emulated_draws_of_one_pass_do_not_share_scratch_memory() {
    let gl = gpu();
    let vertex = "#version 330\nuniform float x; out vec4 v; void main() { gl_Position = vec4(x, 0, 0, 1); gl_PointSize = 1.0; v = vec4(x < 0.0, 0, x > 0.0, 1); }";
    let program = use_pair(&gl, vertex, "#version 330\nin vec4 v; out vec4 c; void main() { c = v; }");
    let target = Offscreen::new(&gl, Target::surface(2, 1)).unwrap();
    gl.submit(|encoder| {
        let draws = [-0.5, 0.5].map(|x| {
            gl.set_uniform(program, "x", x).unwrap();
            gl.prepare_draw(encoder, &target.render_state(), &Draw::arrays(Primitive::Points, 0..1)).unwrap()
        });
        let color = wgpu::RenderPassColorAttachment {
            view: target.view(),
            depth_slice: None,
            resolve_target: None,
            ops: Default::default(),
        };
        let mut pass = encoder
            .begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments: &[Some(color)], ..Default::default() });
        draws.iter().for_each(|draw| draw.record(&mut pass));
        Ok(())
    })
    .unwrap();
    assert_eq!(pixels(&target), [RED, BLUE]);
}

#[test]
fn a_draw_longer_than_one_row_of_work_groups_reaches_its_last_vertex() {
    let gl = gpu();
    let vertex =
        "#version 330\nvoid main() { gl_Position = vec4(gl_VertexID == 299999 ? 0 : 9, 0, 0, 1); gl_PointSize = 1.0; }";
    use_pair(&gl, vertex, "void main() { gl_FragColor = vec4(0, 1, 0, 1); }");
    let target = Offscreen::new(&gl, Target::surface(1, 1)).unwrap();
    target.draw(&target.render_state(), &Draw::arrays(Primitive::Points, 0..300_000)).unwrap();
    assert_eq!(pixels(&target), [GREEN]);
}

#[test]
fn a_draw_that_is_too_large_or_of_the_wrong_kind_is_refused() {
    let gl = gpu();
    use_stages(&gl, &[(Vertex, NUMBERED), (Geometry, LAYERED), (Fragment, TINTED)]);
    let target = Offscreen::new(&gl, Target::surface(1, 1)).unwrap();
    let error = target
        .draw(&target.render_state(), &Draw::arrays(Primitive::Points, 0..u32::MAX).with_instances(0..u32::MAX))
        .unwrap_err();
    assert!(
        matches!(&error, Error::OutOfMemory(message) if message.contains("max_storage_buffer_binding_size")),
        "{error}"
    );
    let error = target.draw(&target.render_state(), &Draw::arrays(Primitive::Lines, 0..2)).unwrap_err();
    assert_eq!(error.gl_code(), glshade::gl::INVALID_OPERATION);
}

#[test]
fn without_compute_only_vertex_and_fragment_programs_link() {
    let gl = gpu_with_limits(wgpu::Limits::downlevel_webgl2_defaults());
    let error = gl.build_program(&[(Vertex, NUMBERED), (Geometry, LAYERED), (Fragment, TINTED)]).unwrap_err();
    assert!(error.to_string().contains("compute passes, which the device does not have"), "{error}");
    use_pair(&gl, FULL_SCREEN, "void main() { gl_FragColor = vec4(0, 1, 0, 1); }");
    assert_eq!(one_pixel(&gl), GREEN);
}

#[test]
fn one_triangle_for_each_invocation_looks_the_same_with_slots_to_spare() {
    let gl = gpu();
    let picture = |slots: u32, polygon_mode| {
        // Every third triangle lacks a corner, and the outer ones cross the edges of the target or lie beyond them.
        let geometry = format!(
            "#version 430\nlayout(points) in; layout(triangle_strip, max_vertices = {slots}) out; in int id[];
            out vec2 tint; flat out int last;
            void main() {{
                for (int corner = 0; corner < (id[0] % 3 == 0 ? 2 : 3); corner++) {{
                    tint = vec2(corner & 1, corner >> 1);
                    last = corner;
                    gl_Position = vec4((vec2(id[0] % 5, id[0] / 5) + 0.9 * tint) * 0.8 - 2.1, 0, 1);
                    EmitVertex();
                }}
            }}"
        );
        let fragment =
            "#version 430\nin vec2 tint; flat in int last; out vec4 c; void main() { c = vec4(tint, last / 2, 1); }";
        use_stages(&gl, &[(Vertex, NUMBERED), (Geometry, &geometry), (Fragment, fragment)]);
        let target = Offscreen::new(&gl, Target::texture(41, 41)).unwrap();
        let mut state = target.render_state();
        state.polygon_mode = polygon_mode;
        target.draw(&state, &Draw::arrays(Primitive::Points, 0..25)).unwrap();
        pixels(&target)
    };
    let filled = picture(3, wgpu::PolygonMode::Fill);
    assert!(filled.iter().all(|&pixel| pixel == NOTHING || pixel[2..] == [255, 255]));
    assert!(filled[13 * 41] != NOTHING && filled[20 * 41 + 20] == NOTHING);
    assert!(filled == picture(5, wgpu::PolygonMode::Fill));
    if gl.device().unwrap().features().contains(wgpu::Features::POLYGON_MODE_LINE) {
        let outlined = picture(3, wgpu::PolygonMode::Line);
        assert!(outlined[20 * 41 + 20] == NOTHING && outlined == picture(5, wgpu::PolygonMode::Line));
    }
}

#[test]
fn the_link_warns_where_a_compute_pass_loses_an_invariant_position() {
    let gl = Context::without_device();
    let warns = |sources: &[(glshade::ShaderType, &str)]| {
        let log = gl.get_program_info_log(gl.build_program(sources).unwrap()).unwrap();
        log.contains("warning: `invariant gl_Position` is not kept")
    };
    let plain = "#version 450\nvoid main() { gl_Position = vec4(1); }";
    let invariant = "#version 450\ninvariant gl_Position; void main() { gl_Position = vec4(1); }";
    let geometry =
        "#version 450\nlayout(points) in; layout(points, max_vertices = 1) out; void main() { EmitVertex(); }";
    let evaluation = invariant.replace("void", "layout(quads) in; void");
    assert!(warns(&[(Vertex, invariant), (Geometry, geometry)]));
    assert!(warns(&[(Vertex, &invariant.replace('}', "gl_CullDistance[0] = 1.0; }"))]));
    assert!(!warns(&[(Vertex, invariant)]) && !warns(&[(Vertex, plain), (Geometry, geometry)]));
    assert!(!warns(&[(Vertex, plain), (glshade::ShaderType::TessEvaluation, &evaluation)]));
}
