//! Cull distances and user clip planes, with and without the device's own clip distances.

use glshade::ShaderType::{Fragment, TessEvaluation, Vertex};
use glshade::{Context, Draw, Offscreen, Primitive, RenderState, Target, wgpu};

use crate::support::*;

const PAINT: &str = "#version 450\nout vec4 c; void main() { c = vec4(0, 1, 0, 1); }";

/// The stages that cover the target, with `statement` in the last of them, where `x` runs from -1 to 1.
fn programs(statement: &str) -> [(Primitive, Vec<(glshade::ShaderType, String)>); 2] {
    let main = |place| {
        format!("void main() {{ gl_Position = vec4({place} * 2 - 1, 0, 1); float x = gl_Position.x; {statement} }}")
    };
    let (head, paint) = ("#version 450 compatibility\n", (Fragment, PAINT.to_owned()));
    let evaluation = (TessEvaluation, format!("{head}layout(quads) in; {}", main("gl_TessCoord.xy")));
    [
        (
            Primitive::TriangleStrip,
            vec![(Vertex, format!("{head}{}", main("vec2(gl_VertexID & 1, gl_VertexID >> 1)"))), paint.clone()],
        ),
        (Primitive::Patches, vec![(Vertex, format!("{head}void main() {{}}")), evaluation, paint]),
    ]
}

fn covered(gl: &Context, mode: Primitive, change: impl FnOnce(&mut RenderState)) -> Vec<bool> {
    let target = Offscreen::new(gl, Target::surface(4, 1)).unwrap();
    let mut state = target.render_state();
    change(&mut state);
    target.draw(&state, &Draw::arrays(mode, 0..4)).unwrap();
    pixels(&target).into_iter().map(|pixel| pixel == GREEN).collect()
}

#[test]
fn a_primitive_is_culled_only_if_one_distance_is_negative_at_all_its_vertices() {
    let gl = gpu();
    let cases = [
        ("gl_CullDistance[0] = x; gl_CullDistance[1] = -x;", true),
        ("gl_CullDistance[0] = 1.0; gl_CullDistance[1] = x - 2.0;", false),
    ];
    for (statement, is_drawn) in cases {
        for (mode, sources) in programs(statement) {
            gl.use_program(gl.build_program(&sources).unwrap()).unwrap();
            assert_eq!(covered(&gl, mode, |_| ()), [is_drawn; 4], "{mode:?} {statement}");
        }
    }
}

#[test]
fn user_planes_clip_the_clip_vertex_or_else_the_position() {
    for gl in [gpu(), gpu_with_limits(wgpu::Limits::default())] {
        for (statement, expected) in
            [("gl_ClipVertex = vec4(-x, 0, 0, 1);", [true, false, false, false]), ("", [false, false, false, true])]
        {
            for (mode, sources) in programs(statement) {
                gl.use_program(gl.build_program(&sources).unwrap()).unwrap();
                let planes = |enabled| {
                    move |state: &mut RenderState| {
                        (state.clip_planes[0], state.clip_planes[5]) = ([0.0, 0.0, 0.0, -1.0], [1.0, 0.0, 0.0, -0.5]);
                        state.clip_distances = enabled;
                    }
                };
                assert_eq!(covered(&gl, mode, planes(0b10_0010)), expected, "{mode:?} {statement}");
                assert_eq!(covered(&gl, mode, planes(0)), [true; 4], "{mode:?} {statement}");
            }
        }
    }
}
