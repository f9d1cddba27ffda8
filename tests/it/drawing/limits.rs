//! A program that links can be drawn; otherwise the link names the limit.

use glshade::ShaderType::{Fragment, Vertex};
use glshade::{Context, Draw, Offscreen, Primitive, Program, Result, Target, wgpu};

use crate::support::*;

/// A program with so many vectors of varyings. `extra` are a statement of each stage.
fn with_varyings(gl: &Context, vectors: u32, extra: [&str; 2]) -> Result<Program> {
    let vertex = format!(
        "#version 400\nout vec4 v[{vectors}]; void main() {{
            for (int i = 0; i < {vectors}; i++) v[i] = vec4(i);
            gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1) * vec4(vec2(gl_VertexID < 3), 1, 1); {} }}",
        extra[0]
    );
    let fragment = format!(
        "#version 400\nin vec4 v[{vectors}]; out vec4 c; void main() {{
            c = vec4(0, 1, 0, 1); for (int i = 0; i < {vectors}; i++) if (abs(v[i].w - i) > 0.01) c.r = 1.0; {} }}",
        extra[1]
    );
    gl.build_program(&[(Vertex, vertex), (Fragment, fragment)])
}

#[test]
fn built_in_inputs_and_clip_distances_count_as_varyings() {
    for gl in [gpu(), gpu_with_limits(wgpu::Limits::default())] {
        let limit = gl.device().unwrap().limits().max_inter_stage_shader_variables;
        let extras = [
            (0, ["", ""]),
            (1, ["", "c.g *= float(gl_FrontFacing);"]),
            (2, ["", "c.b = float(gl_SampleID + gl_PrimitiveID);"]),
            (1, ["gl_ClipDistance[3] = gl_ClipDistance[2] = gl_ClipDistance[1] = gl_ClipDistance[0] = 1.0;", ""]),
        ];
        for (taken, extra) in extras {
            let error = with_varyings(&gl, limit - taken + 1, extra).unwrap_err();
            assert!(error.to_string().contains("max_inter_stage_shader_variables"), "{error}");
            gl.use_program(with_varyings(&gl, limit - taken, extra).unwrap()).unwrap();
            for draw in [Draw::arrays(Primitive::Triangles, 0..3), Draw::arrays(Primitive::Points, 3..4)] {
                let target = Offscreen::new(&gl, Target::surface(1, 1)).unwrap();
                let mut state = target.render_state();
                state.clip_distances = u8::MAX;
                target.draw(&state, &draw).unwrap();
                assert_eq!(pixels(&target), [GREEN], "{extra:?} {:?}", draw.mode);
            }
        }
    }
}

#[test]
fn an_array_texture_with_samples_is_refused_where_it_is_declared() {
    let fragment = "#version 400\nuniform sampler2DMSArray frames;\nout vec4 c; void main() { c = texelFetch(frames, ivec3(0), 2); }";
    let Err(glshade::Error::Build(faults)) = gpu().build_program(&[(Vertex, FULL_SCREEN), (Fragment, fragment)]) else {
        panic!()
    };
    assert_eq!((faults[0].kind, faults[0].location.as_ref().unwrap().line), (glshade::DiagnosticKind::Unsupported, 2));
    assert!(faults[0].message.contains("`frames`") && faults[0].message.contains("an array of `sampler2DMS`"));
}
