//! Transform feedback. `mesa::feedback` compares more captures with OpenGL's.

pub mod cases;

use glshade::ShaderType::{Fragment, Vertex};
use glshade::wgpu::{self, BufferUsages as Usage};
use glshade::{Context, Draw, Error, FeedbackMode, Offscreen, Primitive, Target, VertexBuffer};

use self::cases::{Case, MARGIN, UNTOUCHED, named};
use crate::support::*;

/// The words that were written, which must be the first of the range.
#[track_caller]
fn written(buffer: &[u32]) -> &[u32] {
    assert_eq!(buffer[..MARGIN], [UNTOUCHED; MARGIN]);
    &buffer[MARGIN..buffer.iter().rposition(|&word| word != UNTOUCHED).map_or(MARGIN, |last| last + 1)]
}

#[test]
fn strips_are_captured_as_triangles_in_order_and_with_their_winding() {
    let draws = vec![(Primitive::TriangleStrip, 1..5, 2), (Primitive::Triangles, 7..10, 1)];
    let captured = Case { captured: Primitive::Triangles, draws, ..named("", &["number"]) }.run(&gpu());
    assert_eq!(written(&captured.buffers[0]), [1, 2, 3, 3, 2, 4, 101, 102, 103, 103, 102, 104, 7, 8, 9]);
    assert_eq!(captured.counts, [[5, 5]]);
}

#[test]
fn each_stream_fills_its_own_buffer_as_far_as_that_goes() {
    let captured = cases::streams().run(&gpu());
    assert_eq!(written(&captured.buffers[0]), [0, 1, 2, 3, 4, 5]);
    assert_eq!(written(&captured.buffers[1]), [1, 0, 1, 1, 3, 0, 3, 1, 5, 0]);
    assert_eq!(captured.counts, [[6, 6], [5, 6]]);
}

/// Mesa 22.3 departs from the specification in all three, so they are not among its cases.
#[test]
fn qualifiers_count_on_built_ins_on_arrays_of_structs_and_on_arrays_of_blocks() {
    let vertex = "struct Pair { int a; int b[2]; };
        layout(xfb_buffer = 0) out gl_PerVertex { layout(xfb_offset = 0) float gl_PointSize; };
        layout(xfb_buffer = 1, xfb_offset = 0) out Pair pairs[2];
        layout(xfb_buffer = 2, xfb_offset = 0) out Block { int v; } blocks[2];
        void main() {
            gl_PointSize = 2; pairs = Pair[](Pair(1, int[](2, 3)), Pair(4, int[](5, 6))); blocks[0].v = 7; blocks[1].v = 8;
        }";
    let case = Case { draws: vec![(Primitive::Points, 0..1, 1)], ..cases::case("", &[(Vertex, vertex)], &[]) };
    let expected: [&[u32]; 4] = [&[2.0_f32.to_bits()], &[1, 2, 3, 4, 5, 6], &[7], &[8]];
    assert_eq!(case.run(&gpu()).buffers.each_ref().map(|buffer| written(buffer)), expected);
}

#[test]
fn a_draw_that_is_split_is_captured_as_a_whole_one() {
    let case = Case { draws: vec![(Primitive::Points, 0..9000, 1)], room: [9000, 9000, 1, 1], ..cases::streams() };
    let small = gpu_with_limits(wgpu::Limits { max_storage_buffer_binding_size: 64 << 10, ..Default::default() });
    let captured = case.run(&small);
    assert_eq!(written(&captured.buffers[0]), Vec::from_iter(0..9000));
    assert_eq!(captured.counts, [[9000, 9000], [4500, 9000]]);
    assert_eq!(captured, case.run(&gpu()));
}

#[test]
fn what_is_captured_is_drawn_too_and_can_be_drawn_again_with_no_read_back() {
    let gl = gpu();
    let white = "void main() { gl_FragColor = vec4(1); }";
    let program =
        use_pair(&gl, "#version 130\nvoid main() { gl_Position = vec4(gl_VertexID / 2.0 - 0.75, 0, 0, 1); }", white);
    gl.transform_feedback_varyings(program, &["gl_Position"], FeedbackMode::Interleaved).unwrap();
    gl.link_program(program).unwrap();
    let places = buffer(&gl, Usage::STORAGE | Usage::VERTEX, &[0.0_f32; 16]);
    gl.bind_transform_feedback_buffer(0, places.slice(..)).unwrap();
    let [first, again] = [(); 2].map(|()| Offscreen::new(&gl, Target::surface(4, 1)).unwrap());
    let mut state = first.render_state();
    let lit = |target| pixels(target).iter().map(|pixel| pixel[0] / 255).collect::<Vec<_>>();

    gl.begin_transform_feedback(Primitive::Points).unwrap();
    first.draw(&state, &Draw::arrays(Primitive::Points, 0..1)).unwrap();
    gl.pause_transform_feedback().unwrap();
    first.draw(&state, &Draw::arrays(Primitive::Points, 1..2)).unwrap();
    gl.resume_transform_feedback().unwrap();
    state.rasterizer_discard = true;
    first.draw(&state, &Draw::arrays(Primitive::Points, 3..4)).unwrap();
    let counts = gl.end_transform_feedback().unwrap();
    assert_eq!(lit(&first), [1, 1, 0, 0]);

    use_pair(&gl, "attribute vec4 place; void main() { gl_Position = vec4(place.xyz, 1); }", white);
    let attributes = wgpu::vertex_attr_array![0 => Float32x4];
    let buffers = [VertexBuffer::new(&places, 16, &attributes)];
    let draw = Draw::arrays(Primitive::Points, 0..0).with_indirect(counts.buffer(), counts.draw_offset(0), 1);
    again.draw(&again.render_state(), &draw.with_vertex_buffers(&buffers)).unwrap();
    assert_eq!(lit(&again), [1, 0, 0, 1]);
}

#[test]
fn with_the_rasterizer_off_the_stages_before_it_still_write_memory() {
    let gl = gpu();
    let counting = |body| format!("#version 430\nlayout(std430, binding = 0) buffer Runs {{ uint runs[3]; }};\n{body}");
    use_stages(
        &gl,
        &[
            (Vertex, &counting("void main() { atomicAdd(runs[0], 1u); }")),
            (
                glshade::ShaderType::TessEvaluation,
                &counting(
                    "layout(triangles) in; void main() { runs[1] = 7u; gl_Position = vec4(gl_TessCoord * 4 - 1, 1); }",
                ),
            ),
            (Fragment, &counting("void main() { runs[2] = 1u; }")),
        ],
    );
    let runs = buffer(&gl, Usage::STORAGE | Usage::COPY_SRC, &[0_u32; 3]);
    gl.bind_storage_buffer(0, runs.slice(..)).unwrap();
    let target = Offscreen::new(&gl, Target::surface(4, 4)).unwrap();
    let mut state = target.render_state();
    state.rasterizer_discard = true;
    target.draw(&state, &Draw::arrays(Primitive::Patches, 0..3)).unwrap();
    assert_eq!(words(&gl, &runs), [3, 7, 0]);
}

#[test]
fn a_request_that_cannot_be_met_fails_the_link() {
    let gl = Context::without_device();
    let requests: [(&[&str], &str); 5] = [
        (&["nothing"], "is no output"),
        (&["list[3]"], "is no output"),
        (&["list", "list[1]"], "is captured twice"),
        (&["pair"], "name its members"),
        (&["number", "wide"], "multiple of 8"),
    ];
    for (names, reason) in requests {
        let program = named("", names).link(&gl);
        let log = gl.get_program_info_log(program).unwrap();
        assert!(!gl.get_program_link_status(program).unwrap() && log.contains(reason), "{names:?}: {log}");
    }
}

#[test]
fn calls_out_of_turn_are_refused() {
    let gl = gpu();
    let refusal = |result: glshade::Result<()>| match result {
        Err(Error::InvalidOperation(message)) => message,
        other => panic!("{other:?}"),
    };
    let target = Offscreen::new(&gl, Target::surface(1, 1)).unwrap();
    let draw = |mode| target.draw(&target.render_state(), &Draw::arrays(mode, 0..3));
    let plain = use_pair(&gl, FULL_SCREEN, "void main() {}");
    assert!(refusal(gl.begin_transform_feedback(Primitive::Points)).contains("captures nothing"));
    assert!(refusal(gl.pause_transform_feedback()).contains("not active"));
    assert!(refusal(gl.end_transform_feedback().map(drop)).contains("not active"));
    let case = named("", &["number"]);
    gl.use_program(case.link(&gl)).unwrap();
    assert!(refusal(gl.begin_transform_feedback(Primitive::Points)).contains("no buffer is bound"));
    let unfit = buffer(&gl, Usage::VERTEX, &[0_u32]);
    assert!(refusal(gl.bind_transform_feedback_buffer(0, unfit.slice(..))).contains("STORAGE"));

    let buffers = case.bind(&gl);
    assert!(matches!(gl.begin_transform_feedback(Primitive::LineStrip), Err(Error::InvalidEnum(_))));
    gl.begin_transform_feedback(Primitive::Points).unwrap();
    assert!(refusal(gl.begin_transform_feedback(Primitive::Points)).contains("already active"));
    assert!(refusal(gl.resume_transform_feedback()).contains("not paused"));
    assert!(refusal(gl.bind_transform_feedback_buffer(0, None)).contains("cannot change"));
    assert!(refusal(draw(Primitive::Triangles)).contains("captures points, but this draw makes triangles"));
    gl.use_program(plain).unwrap();
    assert!(refusal(draw(Primitive::Points)).contains("another program"));
    assert!(written(&words(&gl, &buffers[0])).is_empty());
}
