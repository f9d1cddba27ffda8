//! Shader and program objects, rule by rule.

use glshade::ShaderType::{self, Fragment, Vertex};
use glshade::{Context, Error, Program, Shader, gl};

use crate::support::*;

const SOLID: &str = "#version 330\nuniform vec4 tint = vec4(0, 1, 0, 1); out vec4 color; void main() { color = tint; }";

fn code<T: std::fmt::Debug>(result: glshade::Result<T>) -> u32 {
    result.unwrap_err().gl_code()
}

#[test]
fn every_type_can_be_created_and_names_are_never_reused() {
    let context = Context::without_device();
    let mut names = vec![0];
    for kind in [
        gl::VERTEX_SHADER,
        gl::TESS_CONTROL_SHADER,
        gl::TESS_EVALUATION_SHADER,
        gl::GEOMETRY_SHADER,
        gl::FRAGMENT_SHADER,
        gl::COMPUTE_SHADER,
    ] {
        let (shader, program) = (context.create_shader_raw(kind).unwrap(), context.create_program().unwrap());
        assert_eq!(context.get_shader_iv(shader, gl::SHADER_TYPE), Ok(kind as i32));
        for name in [shader.name(), program.name()] {
            assert!(!names.contains(&name));
            names.push(name);
        }
        context.delete_shader(shader).unwrap();
        context.delete_program(program).unwrap();
    }
    assert_eq!(context.create_shader_raw(gl::SHADER_TYPE), Err(Error::InvalidEnum(gl::SHADER_TYPE)));
}

#[test]
fn is_shader_and_is_program_know_only_their_own_kind() {
    let context = Context::without_device();
    let (shader, program) = (context.create_shader(Vertex).unwrap(), context.create_program().unwrap());
    let kinds = [0, 99, shader.name(), program.name()].map(|name| (context.is_shader(name), context.is_program(name)));
    assert_eq!(kinds, [(false, false), (false, false), (true, false), (false, true)]);
}

#[test]
fn source_comes_back_byte_for_byte() {
    let context = Context::without_device();
    let shader = context.create_shader(Vertex).unwrap();
    assert_eq!(context.get_shader_iv(shader, gl::SHADER_SOURCE_LENGTH), Ok(0));
    let strings: [&[u8]; 4] = [b"// \xe9\r\n", b"", "/* é */ void ma".as_bytes(), b"in() {}\0"];
    context.shader_source_strings(shader, &strings).unwrap();
    context.compile_shader(shader).unwrap();
    assert_eq!(context.get_shader_compile_status(shader), Ok(true));
    assert_eq!(context.get_shader_source(shader).unwrap(), strings.concat());
    assert_eq!(context.get_shader_iv(shader, gl::SHADER_SOURCE_LENGTH), Ok(strings.concat().len() as i32 + 1));
}

#[test]
fn wrong_names_and_parameters_have_opengls_errors() {
    let context = Context::without_device();
    let (shader, program) = (context.create_shader(Vertex).unwrap(), context.create_program().unwrap());
    assert_eq!(code(context.get_shader_iv(99_u32, gl::SHADER_TYPE)), gl::INVALID_VALUE);
    assert_eq!(code(context.get_shader_iv(program, gl::SHADER_TYPE)), gl::INVALID_OPERATION);
    assert_eq!(code(context.get_shader_iv(shader, gl::LINK_STATUS)), gl::INVALID_ENUM);
    assert_eq!(code(context.get_program_iv(99_u32, gl::LINK_STATUS)), gl::INVALID_VALUE);
    assert_eq!(code(context.get_program_iv(shader, gl::LINK_STATUS)), gl::INVALID_OPERATION);
    assert_eq!(code(context.get_program_iv(program, gl::COMPILE_STATUS)), gl::INVALID_ENUM);
    assert_eq!(code(context.get_program_iv(program, gl::GEOMETRY_VERTICES_OUT)), gl::INVALID_OPERATION);
    assert_eq!(code(context.use_program(program)), gl::INVALID_OPERATION);
    assert_eq!(code(context.detach_shader(program, shader)), gl::INVALID_OPERATION);
    assert_eq!(code(context.delete_shader(Shader::from_name(program.name()))), gl::INVALID_OPERATION);
    assert_eq!(
        (context.delete_shader(Shader::from_name(0)), context.delete_program(Program::from_name(0))),
        (Ok(()), Ok(()))
    );
    assert!(context.is_program(program) && context.current_program().is_none());
}

#[test]
fn the_log_starts_empty_and_each_compile_replaces_it() {
    let context = Context::without_device();
    let shader = context.create_shader(Fragment).unwrap();
    let compile = |source: &str| {
        context.shader_source(shader, source).unwrap();
        context.compile_shader(shader).unwrap();
        (context.get_shader_iv(shader, gl::COMPILE_STATUS).unwrap(), context.get_shader_info_log(shader).unwrap())
    };
    assert_eq!(context.get_shader_iv(shader, gl::INFO_LOG_LENGTH), Ok(0));
    let (status, log) = compile("void main() {\n    gl_FragColor = é;\n}");
    assert_eq!((status, log.as_str()), (0, "0:2(20): error: the character `é` (U+00E9) cannot appear in GLSL code\n"));
    assert_eq!(context.get_shader_iv(shader, gl::INFO_LOG_LENGTH), Ok(log.len() as i32 + 1));
    let (status, log) = compile("#extension GL_made_up : enable\nvoid main() {}");
    assert!(status == 1 && log.starts_with("0:1(12): warning: ") && log.lines().count() == 1, "{log}");
    assert_eq!(compile("void main() {}"), (1, String::new()));
    assert_eq!(context.get_shader_iv(shader, gl::INFO_LOG_LENGTH), Ok(0));
}

#[test]
fn a_new_source_leaves_the_status_and_the_compiled_code() {
    let context = gpu();
    let program = use_pair(&context, FULL_SCREEN, SOLID);
    let fragment = context.get_attached_shaders(program).unwrap()[1];
    context.shader_source(fragment, "nonsense").unwrap();
    assert_eq!(context.get_shader_compile_status(fragment), Ok(true));
    context.link_program(program).unwrap();
    assert_eq!((context.get_program_link_status(program), one_pixel(&context)), (Ok(true), GREEN));
}

#[test]
fn only_a_successful_link_changes_what_is_drawn() {
    let context = gpu();
    let program = use_pair(&context, FULL_SCREEN, SOLID);
    let fragment = context.get_attached_shaders(program).unwrap()[1];
    let recompile =
        |source: &str| context.shader_source(fragment, source).and_then(|()| context.compile_shader(fragment)).unwrap();
    context.set_uniform(program, "tint", [0.0, 0.0, 1.0, 1.0]).unwrap();

    recompile("#version 330\nvec4 missing(); out vec4 color; void main() { color = missing(); }");
    assert_eq!(one_pixel(&context), BLUE, "a recompile alone");
    context.link_program(program).unwrap();
    assert_eq!(context.get_program_iv(program, gl::LINK_STATUS), Ok(0));
    let log = context.get_program_info_log(program).unwrap();
    assert!(
        log.contains("`missing()`") && context.get_program_iv(program, gl::INFO_LOG_LENGTH) == Ok(log.len() as i32 + 1)
    );
    assert_eq!((context.current_program(), one_pixel(&context)), (Some(program), BLUE), "a failed relink");

    recompile(&SOLID.replace("0, 1, 0", "1, 0, 0"));
    context.link_program(program).unwrap();
    assert_eq!(one_pixel(&context), RED, "a relink takes effect at once, and resets uniforms");
}

#[test]
fn a_deleted_shader_lives_while_it_is_attached() {
    let context = Context::without_device();
    let (shader, other) = (context.create_shader(Vertex).unwrap(), context.create_shader(Vertex).unwrap());
    let [first, second] = [(); 2].map(|()| context.create_program().unwrap());
    for (program, shader) in [(first, other), (first, shader), (second, shader)] {
        context.attach_shader(program, shader).unwrap();
    }
    assert_eq!(code(context.attach_shader(first, shader)), gl::INVALID_OPERATION);
    assert_eq!(
        (context.get_attached_shaders(first), context.get_program_iv(first, gl::ATTACHED_SHADERS)),
        (Ok(vec![other, shader]), Ok(2))
    );
    context.delete_shader(shader).unwrap();
    context.detach_shader(first, shader).unwrap();
    assert_eq!(context.get_shader_iv(shader, gl::DELETE_STATUS), Ok(1));
    context.delete_program(second).unwrap();
    assert!(!context.is_shader(shader) && context.is_shader(other));
}

#[test]
fn a_deleted_program_lives_while_it_is_current_in_any_context() {
    let first = gpu();
    let (second, third) = (first.share(), first.share());
    let program = use_pair(&first, FULL_SCREEN, SOLID);
    assert!(second.is_program(program) && second.current_program().is_none() && !gpu().is_program(program));
    second.use_program(program).unwrap();
    third.use_program(program).unwrap();
    first.delete_program(program).unwrap();
    first.use_program(None).unwrap();
    assert_eq!((first.get_program_iv(program, gl::DELETE_STATUS), one_pixel(&second)), (Ok(1), GREEN));
    second.use_program(None).unwrap();
    assert!(first.is_program(program));
    drop(third);
    assert!(!first.is_program(program));
}

#[test]
fn validation_refuses_two_sampler_types_on_one_unit() {
    let context = Context::without_device();
    let fragment = "#version 330\nuniform sampler2D a; uniform samplerCube b; out vec4 c; void main() { c = texture(a, vec2(0)) + texture(b, vec3(1)); }";
    let program = use_pair(&context, FULL_SCREEN, fragment);
    context.validate_program(program).unwrap();
    assert_eq!(context.get_program_iv(program, gl::VALIDATE_STATUS), Ok(0));
    assert!(context.get_program_info_log(program).unwrap().contains("texture unit 0"));
    context.set_uniform(program, "b", 1).unwrap();
    context.validate_program(program).unwrap();
    assert_eq!(
        (context.get_program_validate_status(program), context.get_program_info_log(program)),
        (Ok(true), Ok(String::new()))
    );
}

#[test]
fn a_failed_build_leaves_nothing_behind() {
    let context = Context::without_device();
    let error = context.build_program(&[(Vertex, FULL_SCREEN), (Fragment, "void main() { x; }")]).unwrap_err();
    assert!(matches!(&error, Error::Build(diagnostics) if diagnostics.len() == 1), "{error}");
    assert!((1..5_u32).all(|name| !context.is_shader(name) && !context.is_program(name)));
}

#[test]
fn a_build_gives_the_validators_verdict_on_each_shader() {
    let gl = crate::support::gpu_with_limits(glshade::wgpu::Limits::default());
    let source = "#version 400\nuniform double d; out vec4 o;\nvoid main() { o = vec4(d * d); }";
    let compile = |gl: &Context| {
        let shader = gl.create_shader(Fragment).unwrap();
        gl.shader_label(shader, "fragment shader").unwrap();
        gl.shader_source(shader, source).unwrap();
        gl.compile_shader(shader).unwrap();
        assert!(!gl.get_shader_compile_status(shader).unwrap());
        gl.get_shader_diagnostics(shader).unwrap()
    };
    let expected = compile(&Context::new(gl.device().unwrap(), gl.queue().unwrap()));
    assert!(expected[0].message.contains("SHADER_F64"), "{expected:?}");
    let built = |vertex| match gl.build_program(&[(Vertex, vertex), (Fragment, source)]) {
        Err(Error::Build(diagnostics)) => diagnostics,
        other => panic!("{other:?}"),
    };
    assert_eq!(built(FULL_SCREEN), expected);
    // Here no link can start, and then the compile cache has the shader.
    assert_eq!(built("void main() { x; }")[1..], expected);
    assert_eq!(compile(&gl), expected);
}

#[test]
fn a_shader_on_its_own_has_the_locations_that_it_declares() {
    let context = Context::without_device();
    let source = "#version 410\nin vec2 a; layout(location = 3) in vec2 b; void main() { gl_Position = vec4(a, b); }";
    let module = context.shader_naga_module(compiled(&context, Vertex, source)).unwrap();
    let location = |argument: &glshade::naga::FunctionArgument| match argument.binding {
        Some(glshade::naga::Binding::Location { location, .. }) => Some(location),
        _ => None,
    };
    assert_eq!(module.entry_points[0].function.arguments.iter().map(location).collect::<Vec<_>>(), [Some(3), Some(0)]);
}

#[test]
fn a_compiled_shader_gives_a_module_and_an_uncompiled_one_fails_the_link() {
    let context = gpu();
    assert!(context.shader_module(compiled(&context, Fragment, SOLID)).is_ok());
    let (program, shader) = (context.create_program().unwrap(), context.create_shader(ShaderType::Compute).unwrap());
    assert_eq!(code(context.shader_module(shader)), gl::INVALID_OPERATION);
    context.attach_shader(program, shader).unwrap();
    context.link_program(program).unwrap();
    assert_eq!(context.get_program_info_log(program).unwrap(), format!("error: compute {shader} is not compiled\n"));
}
