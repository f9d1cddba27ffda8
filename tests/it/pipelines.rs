//! Separable programs, pipeline objects and subroutines.

use glshade::ShaderType::{self, Compute, Fragment, Geometry, Vertex};
use glshade::wgpu::BufferUsages as Usage;
use glshade::{Context, Draw, Error, FeedbackMode, Offscreen, Primitive, Program, ProgramPipeline, Target, gl};

use crate::support::*;

const CORNERS: &str = "gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0, 0, 1);";

#[track_caller]
fn separable(gl: &Context, kind: ShaderType, source: &str) -> Program {
    let version = if source.starts_with("#version") { "" } else { "#version 440\n" };
    let program = gl.create_shader_program(kind, format!("{version}{}", source.replace("CORNERS", CORNERS))).unwrap();
    assert!(gl.get_program_link_status(program).unwrap(), "{}", gl.get_program_info_log(program).unwrap());
    program
}

#[track_caller]
fn bind_stages<const N: usize>(gl: &Context, stages: [(ShaderType, &str); N]) -> (ProgramPipeline, [Program; N]) {
    let pipeline = gl.create_program_pipeline().unwrap();
    gl.bind_program_pipeline(pipeline).unwrap();
    let programs = stages.map(|(kind, source)| {
        let program = separable(gl, kind, source);
        gl.use_program_stages(pipeline, &[kind], program).unwrap();
        program
    });
    (pipeline, programs)
}

fn verdict(gl: &Context, pipeline: ProgramPipeline) -> (bool, String) {
    gl.validate_program_pipeline(pipeline).unwrap();
    (gl.get_program_pipeline_validate_status(pipeline).unwrap(), gl.get_program_pipeline_info_log(pipeline).unwrap())
}

#[test]
fn each_program_of_a_pipeline_keeps_its_own_uniforms_and_bindings() {
    let gl = gpu();
    let shared = "uniform float shade; uniform Tint { float tint; };";
    let vertex = format!("{shared} out vec2 v; void main() {{ CORNERS v = vec2(shade, tint); }}");
    let fragment = format!("{shared} in vec2 v; out vec4 c; void main() {{ c = vec4(v, shade, tint); }}");
    let (pipeline, [first, second]) = bind_stages(&gl, [(Vertex, &vertex), (Fragment, &fragment)]);
    for (binding, tint) in [(0, 0.4_f32), (1, 0.8)] {
        gl.bind_uniform_buffer(binding, buffer(&gl, Usage::UNIFORM, &[tint; 4]).slice(..)).unwrap();
    }
    gl.set_uniform(first, "shade", 0.2).unwrap();
    let location = gl.get_uniform_location(second, "shade").unwrap();
    assert!(gl.uniform_1_f32(location, 0.6).unwrap_err().to_string().contains("no active program"));
    gl.active_shader_program(pipeline, second).and(gl.uniform_1_f32(location, 0.6)).unwrap();
    assert_eq!(one_pixel(&gl), [51, 102, 153, 102]);
    gl.uniform_block_binding(second, 0, 1).and(gl.program_uniform(second, location, 1.0)).unwrap();
    assert_eq!(one_pixel(&gl), [51, 102, 255, 204]);

    // A current program comes before the pipeline, and a deleted one stays while the pipeline has it.
    use_pair(&gl, FULL_SCREEN, "void main() { gl_FragColor = vec4(1, 0, 0, 1); }");
    assert_eq!(one_pixel(&gl), RED);
    gl.use_program(None).and(gl.delete_program(first)).unwrap();
    let blue = separable(&gl, Fragment, "out vec4 c; void main() { c = vec4(0, 0, 1, 1); }");
    gl.use_program_stages(pipeline, &[Fragment], blue).unwrap();
    assert_eq!((one_pixel(&gl), gl.is_program(first)), (BLUE, true));
    let before = gl.memory_usage().pipelines;
    gl.active_shader_program(pipeline, None).and(gl.delete_program(second)).unwrap();
    assert_eq!(gl.memory_usage().pipelines, before - 1, "a combination goes with any of its programs");
    gl.delete_program_pipeline(pipeline);
    assert_eq!((gl.is_program(first), gl.current_program_pipeline()), (false, None));
}

#[test]
fn a_new_link_takes_effect_in_the_pipeline_and_a_failed_one_does_not() {
    let gl = gpu();
    let red = "#version 440\nout vec4 c; void main() { c = vec4(1, 0, 0, 1); }";
    let (_, [_, program]) = bind_stages(&gl, [(Vertex, "void main() { CORNERS }"), (Fragment, red)]);
    assert_eq!(one_pixel(&gl), RED);
    gl.attach_shader(program, compiled(&gl, Fragment, red.replace("1, 0, 0", "0, 1, 0"))).unwrap();
    gl.link_program(program).unwrap();
    gl.attach_shader(program, compiled(&gl, Fragment, red)).and(gl.link_program(program)).unwrap();
    assert_eq!((gl.get_program_link_status(program).unwrap(), one_pixel(&gl)), (false, GREEN));
}

#[test]
fn stages_meet_by_location_whatever_their_names_and_blocks() {
    let gl = gpu();
    let vertex = "layout(location = 3) out vec4 long_one; layout(location = 1) out Out { float a; layout(location = 0) vec2 b; } o;
        void main() { CORNERS long_one = vec4(0.2, 1, 1, 1); o.a = 0.4; o.b = vec2(0.6, 0.8); }";
    let geometry = "layout(triangles) in; layout(triangle_strip, max_vertices = 3) out;
        layout(location = 0) in vec2 second[]; in In { layout(location = 3) float x; layout(location = 1) float y; } given[];
        layout(location = 5) out vec2 p; layout(location = 6) out vec2 q;
        void main() {
            for (int i = 0; i < 3; i++) { gl_Position = gl_in[i].gl_Position; p = vec2(given[i].x, given[i].y); q = second[i]; EmitVertex(); }
        }";
    let fragment = "layout(location = 5) in Last { vec2 rg; vec2 ba; }; out vec4 c; void main() { c = vec4(rg, ba); }";
    let (pipeline, _) = bind_stages(&gl, [(Vertex, vertex), (Geometry, geometry), (Fragment, fragment)]);
    assert_eq!(verdict(&gl, pipeline), (true, String::new()));
    assert_eq!(one_pixel(&gl), [51, 102, 153, 204]);
}

#[test]
fn an_input_with_no_output_is_a_warning_but_in_glsl_es_an_error() {
    let gl = gpu();
    let vertex = "out vec3 tint; void main() { CORNERS tint = vec3(0, 1, 0); }";
    let fragment = "in vec3 color; in float lost; out vec4 c; void main() { c = vec4(color, 1.0 - lost); }";
    let (pipeline, _) = bind_stages(&gl, [(Vertex, vertex), (Fragment, fragment)]);
    let (is_valid, log) = verdict(&gl, pipeline);
    assert!(is_valid && log.contains("no output `color`, so it reads `tint`") && log.contains("`lost`"), "{log}");
    assert_eq!(one_pixel(&gl), GREEN);

    let [vertex, fragment] = [vertex, fragment].map(|text| format!("#version 310 es\nprecision highp float;\n{text}"));
    let (pipeline, _) = bind_stages(&gl, [(Vertex, &vertex), (Fragment, &fragment)]);
    assert!(matches!(verdict(&gl, pipeline), (false, log) if log.contains("`color` is no output")));
    let target = Offscreen::new(&gl, Target::surface(1, 1)).unwrap();
    assert!(matches!(
        target.draw(&target.render_state(), &Draw::arrays(Primitive::Triangles, 0..3)),
        Err(Error::Build(_))
    ));
}

#[test]
fn a_pipeline_that_cannot_draw_says_why() {
    let gl = gpu();
    let (pipeline, _) = bind_stages(&gl, []);
    assert!(matches!(verdict(&gl, pipeline), (false, log) if log.contains("no vertex stage")));
    let program = gl
        .build_program(&[(Vertex, "#version 440\nvoid main() {}"), (Fragment, "#version 440\nvoid main() {}")])
        .unwrap();
    assert!(
        gl.use_program_stages(pipeline, &[Vertex], program)
            .unwrap_err()
            .to_string()
            .contains("not linked as separable")
    );
    gl.program_separable(program, true).and(gl.link_program(program)).unwrap();
    gl.use_program_stages(pipeline, &[Vertex], program).unwrap();
    assert!(matches!(verdict(&gl, pipeline), (false, log) if log.contains("only some of the stages")));
    gl.use_program_stages(pipeline, &[Fragment], program).unwrap();
    assert!(verdict(&gl, pipeline).0);
    let between = separable(&gl, Geometry, "layout(points) in; layout(points, max_vertices = 1) out; void main() {}");
    gl.use_program_stages(pipeline, &[Geometry], between).unwrap();
    assert!(matches!(verdict(&gl, pipeline), (false, log) if log.contains("another program between")));

    let broken = gl.create_shader_program(Vertex, "void main() { oops; }").unwrap();
    assert!(
        !gl.get_program_link_status(broken).unwrap() && gl.get_program_info_log(broken).unwrap().contains("`oops`")
    );
}

#[test]
fn a_pipeline_captures_and_dispatches() {
    let gl = gpu();
    let vertex = "layout(xfb_offset = 0) out int square; void main() { square = gl_VertexID * gl_VertexID; }";
    let compute = "layout(local_size_x = 3) in; layout(std430) buffer All { int all[]; }; void main() { all[gl_LocalInvocationIndex]++; }";
    bind_stages(&gl, [(Vertex, vertex), (Compute, compute)]);
    let squares = buffer(&gl, Usage::STORAGE | Usage::COPY_SRC, &[0_u32; 3]);
    gl.bind_transform_feedback_buffer(0, squares.slice(..)).and(gl.bind_storage_buffer(0, squares.slice(..))).unwrap();
    let target = Offscreen::new(&gl, Target::surface(1, 1)).unwrap();
    gl.begin_transform_feedback(Primitive::Points).unwrap();
    target.draw(&target.render_state(), &Draw::arrays(Primitive::Points, 1..3)).unwrap();
    // The capture goes on with the same program, though the caches are emptied.
    gl.trim_memory();
    target.draw(&target.render_state(), &Draw::arrays(Primitive::Points, 3..4)).unwrap();
    gl.end_transform_feedback().unwrap();
    gl.submit(|encoder| gl.dispatch_compute(encoder, [1; 3])).unwrap();
    assert_eq!(words(&gl, &squares), [2, 5, 10]);
}

#[test]
fn subroutine_uniforms_choose_their_functions_for_each_draw() {
    let gl = gpu();
    let fragment = "#version 440\nsubroutine float Level(); subroutine void Other();
        layout(index = 5) subroutine(Level) float full() { return 1; }
        subroutine(Level) float fifth() { return 0.2; }
        subroutine(Other) void other() {}
        layout(location = 2) subroutine uniform Level levels[2][2];
        out vec4 c;
        void main() { for (int i = 0; i < levels.length() * levels[0].length(); i++) c[i] = levels[i / 2][i % 2](); }";
    let program = use_pair(&gl, FULL_SCREEN, fragment);
    let [full, fifth, other] =
        ["full", "fifth", "other"].map(|name| gl.get_subroutine_index(program, Fragment, name).unwrap().unwrap());
    assert_eq!((full, gl.get_subroutine_uniform_location(program, Fragment, "levels[1][1]").unwrap()), (5, Some(5)));
    assert_eq!((one_pixel(&gl), gl.get_uniform_subroutine(Fragment, 3).unwrap()), ([51; 4], fifth));
    gl.uniform_subroutines(Fragment, &[0, 0, fifth, full, full, fifth]).unwrap();
    assert!(matches!(gl.uniform_subroutines(Fragment, &[full; 4]), Err(Error::InvalidValue(_))));
    assert!(matches!(
        gl.uniform_subroutines(Fragment, &[0, 0, full, full, full, other]),
        Err(Error::InvalidOperation(_))
    ));
    assert_eq!(one_pixel(&gl), [51, 255, 255, 51]);
    assert_eq!(gl.get_active_uniforms(program).unwrap(), 0);
}

#[test]
fn the_resources_of_a_program_are_listed() {
    let gl = Context::without_device();
    let vertex = "layout(location = 2) in mat2 turns[2]; layout(location = 4) out vec2 uv;
        layout(std430, binding = 3) buffer Cells { int count; vec3 cells[]; };
        void main() { uv = turns[count] * cells[count].xy; }";
    let program = gl.build_program(&[(Vertex, format!("#version 440\n{vertex}"))]).unwrap();
    gl.transform_feedback_varyings(program, &["gl_SkipComponents3", "uv"], FeedbackMode::Interleaved).unwrap();
    gl.link_program(program).unwrap();
    let property = |interface, name, property| {
        let index = gl.get_program_resource_index(program, interface, name)?.unwrap();
        gl.get_program_resource_iv(program, interface, index, property)
    };
    assert_eq!(property(gl::SHADER_STORAGE_BLOCK, "Cells", gl::BUFFER_BINDING), Ok(vec![3]));
    assert_eq!(property(gl::BUFFER_VARIABLE, "cells", gl::OFFSET), Ok(vec![16]));
    assert_eq!(property(gl::TRANSFORM_FEEDBACK_VARYING, "uv", gl::OFFSET), Ok(vec![12]));
    assert_eq!(property(gl::PROGRAM_OUTPUT, "uv", gl::LOCATION), Ok(vec![4]));
    assert!(matches!(property(gl::PROGRAM_OUTPUT, "uv", gl::OFFSET), Err(Error::InvalidOperation(_))));
    assert_eq!(gl.get_program_resource_location(program, gl::PROGRAM_INPUT, "turns[1]"), Ok(Some(4)));
    assert_eq!(gl.get_program_iv(program, gl::PROGRAM_BINARY_LENGTH), Ok(0));
}
