//! The C entry points, called as C would call them.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{null, null_mut};

use glow::HasContext;
use glshade::gl;

unsafe extern "C" {
    pub safe fn glshadeCreateContext(share: *mut c_void) -> *mut c_void;
    pub safe fn glshadeMakeCurrent(context: *mut c_void);
    pub safe fn glshadeDestroyContext(context: *mut c_void);
    fn glshadeGetProcAddress(name: *const c_char) -> *const c_void;
}

pub fn address(name: &CStr) -> *const c_void {
    // SAFETY: it is a C string.
    unsafe { glshadeGetProcAddress(name.as_ptr()) }
}

/// Calls an entry point that `$load` finds. The types of the arguments and the result must be OpenGL's.
macro_rules! call_with {
    ($load:expr, $name:ident($($argument:expr),*) -> $result:ty) => {{
        let name = std::ffi::CString::new(stringify!($name)).unwrap();
        let address: *const std::ffi::c_void = $load(&name);
        assert!(!address.is_null(), "{name:?}");
        // SAFETY: each use spells the function's signature, and passes room for what it writes.
        unsafe { std::mem::transmute::<*const std::ffi::c_void, unsafe extern "system" fn($(call_with!(@any $argument)),*) -> $result>(address)($($argument),*) }
    }};
    (@any $argument:expr) => { _ };
}
pub(crate) use call_with;

macro_rules! call {
    ($name:ident $arguments:tt) => { call_with!(address, $name $arguments -> ()) };
    ($name:ident $arguments:tt -> $result:ty) => { call_with!(address, $name $arguments -> $result) };
}

fn error() -> u32 {
    call!(glGetError() -> u32)
}

fn new_shader(source: &CStr) -> u32 {
    glshadeMakeCurrent(glshadeCreateContext(null_mut()));
    let shader = call!(glCreateShader(gl::FRAGMENT_SHADER) -> u32);
    call!(glShaderSource(shader, 1, [source.as_ptr()].as_ptr(), null::<i32>()));
    shader
}

#[test]
fn text_is_cut_to_the_room_that_is_given() {
    let shader = new_shader(c"broken");
    let program = call!(glCreateProgram() -> u32);
    call!(glCompileShader(shader));
    call!(glLinkProgram(program));
    let read = |which: usize, room: i32| {
        let (mut text, mut length) = (*b"######", -7);
        let (name, length_pointer, text_pointer) =
            ([shader, shader, program][which], &raw mut length, text.as_mut_ptr());
        match which {
            0 => call!(glGetShaderSource(name, room, length_pointer, text_pointer)),
            1 => call!(glGetShaderInfoLog(name, room, length_pointer, text_pointer)),
            _ => call!(glGetProgramInfoLog(name, room, length_pointer, text_pointer)),
        }
        (text, length, error())
    };
    for (which, start) in [b"bro\0##", b"0:1\0##", b"err\0##"].into_iter().enumerate() {
        assert_eq!(read(which, 4), (*start, 3, gl::NO_ERROR));
        assert_eq!(read(which, 1), (*b"\0#####", 0, gl::NO_ERROR));
        assert_eq!(read(which, 0), (*b"######", 0, gl::NO_ERROR));
        assert_eq!(read(which, -1), (*b"######", -7, gl::INVALID_VALUE));
    }
    let mut text = [1_u8; 9];
    call!(glGetShaderSource(shader, 9, null_mut::<i32>(), text.as_mut_ptr()));
    assert_eq!(&text, b"broken\0\x01\x01");
}

#[test]
fn source_strings_have_a_length_or_a_nul() {
    let shader = new_shader(c"old");
    call!(glShaderSource(shader, 3, [c"abc".as_ptr(), c"def".as_ptr(), c"ghi".as_ptr()].as_ptr(), [2, -1, 0].as_ptr()));
    call!(glShaderSource(shader, 1, [null::<c_char>()].as_ptr(), null::<i32>()));
    assert_eq!(error(), gl::INVALID_OPERATION);
    let mut text = [0_u8; 6];
    call!(glGetShaderSource(shader, 6, null_mut::<i32>(), text.as_mut_ptr()));
    assert_eq!(&text, b"abdef\0");
}

#[test]
fn the_first_error_stays_and_no_output_changes() {
    let (shader, mut value) = (new_shader(c""), -7);
    assert_eq!(call!(glCreateShader(1) -> u32), 0);
    call!(glGetShaderiv(shader + 1, gl::SHADER_TYPE, &raw mut value));
    assert_eq!((error(), error(), value), (gl::INVALID_ENUM, gl::NO_ERROR, -7));
}

#[test]
fn nothing_is_allowed_between_begin_and_end() {
    let (shader, mut value) = (new_shader(c""), -7);
    call!(glBegin(4));
    assert_eq!(call!(glIsShader(shader) -> u8), 0);
    call!(glGetShaderiv(shader, gl::SHADER_TYPE, &raw mut value));
    assert_eq!(error(), gl::NO_ERROR, "glGetError itself gives 0 here");
    call!(glEnd());
    assert_eq!((error(), value, call!(glIsShader(shader) -> u8)), (gl::INVALID_OPERATION, -7, 1));
    call!(glEnd());
    assert_eq!(error(), gl::INVALID_OPERATION);
}

#[test]
fn contexts_share_on_request_and_calls_without_one_do_nothing() {
    let first = glshadeCreateContext(null_mut());
    glshadeMakeCurrent(first);
    let shader = call!(glCreateShader(gl::VERTEX_SHADER) -> u32);
    let [shared, apart] = [first, null_mut()].map(|share| glshadeCreateContext(share));
    glshadeDestroyContext(first);
    assert_eq!((call!(glCreateProgram() -> u32), error()), (0, gl::NO_ERROR));
    for (context, sees) in [(shared, 1), (apart, 0), (first, 0), (null_mut(), 0)] {
        glshadeMakeCurrent(context);
        assert_eq!(call!(glIsShader(shader) -> u8), sees);
    }
    assert!(glshadeCreateContext(first).is_null() && address(c"glDrawArrays").is_null());
}

#[test]
fn there_are_no_program_binary_formats() {
    let (shader, program) = (new_shader(c"void main() {}"), call!(glCreateProgram() -> u32));
    call!(glCompileShader(shader));
    call!(glAttachShader(program, shader));
    call!(glLinkProgram(program));
    let [mut formats, mut length, mut binary] = [-7; 3];
    call!(glGetIntegerv(gl::NUM_PROGRAM_BINARY_FORMATS, &raw mut formats));
    call!(glGetProgramiv(program, gl::PROGRAM_BINARY_LENGTH, &raw mut length));
    assert_eq!((formats, length, error()), (0, 0, gl::NO_ERROR));
    call!(glGetProgramBinary(program, 4, null_mut::<i32>(), null_mut::<u32>(), &raw mut binary));
    assert_eq!((binary, error()), (-7, gl::INVALID_OPERATION));
    call!(glProgramBinary(program, 1, &raw const binary, 4));
    assert_eq!(error(), gl::INVALID_ENUM);
}

#[test]
fn a_separable_program_has_its_subroutines_and_its_64_bit_uniforms() {
    glshadeMakeCurrent(glshadeCreateContext(null_mut()));
    let source = c"#version 430\n#extension GL_ARB_gpu_shader_int64 : require
        subroutine float Wave(); layout(index = 3) subroutine(Wave) float level() { return 1; }
        subroutine uniform Wave waves[2];
        layout(location = 0) uniform i64vec2 big; layout(location = 1) uniform dmat2 turn;
        void main() { gl_Position = vec4(waves[1](), big.x, turn[0]); }";
    let program = call!(glCreateShaderProgramv(gl::VERTEX_SHADER, 1, [source.as_ptr()].as_ptr()) -> u32);
    let (mut name, mut answers) = ([0_u8; 9], [0; 5]);
    call!(glGetActiveSubroutineUniformName(program, gl::VERTEX_SHADER, 0, 9, null_mut::<i32>(), name.as_mut_ptr()));
    for (parameter, at) in
        [gl::UNIFORM_SIZE, gl::NUM_COMPATIBLE_SUBROUTINES, gl::COMPATIBLE_SUBROUTINES].into_iter().zip(0..)
    {
        call!(glGetActiveSubroutineUniformiv(program, gl::VERTEX_SHADER, 0, parameter, &raw mut answers[at]));
    }
    let mut pipeline = 0_u32;
    call!(glGenProgramPipelines(1, &raw mut pipeline));
    for (stages, at) in [(0, 3), (u32::MAX, 4)] {
        call!(glUseProgramStages(pipeline, stages, program));
        call!(glValidateProgramPipeline(pipeline));
        call!(glGetProgramPipelineiv(pipeline, gl::VALIDATE_STATUS, &raw mut answers[at]));
    }
    assert_eq!((&name, answers, error()), (b"waves[0]\0", [2, 1, 3, 0, 1], gl::NO_ERROR));

    let (mut big, mut turn) = ([0_i64; 2], [0.0_f64; 4]);
    call!(glProgramUniform2i64ARB(program, 0, i64::MIN + 1, 7_i64));
    call!(glProgramUniformMatrix2dv(program, 1, 1, 1_u8, [0.1_f64, 0.2, 0.3, 0.4].as_ptr()));
    call!(glGetUniformi64vARB(program, 0, big.as_mut_ptr()));
    call!(glGetUniformdv(program, 1, turn.as_mut_ptr()));
    assert_eq!((big, turn, error()), ([i64::MIN + 1, 7], [0.1, 0.3, 0.2, 0.4], gl::NO_ERROR));
}

#[test]
fn glow_compiles_links_and_reflects() {
    glshadeMakeCurrent(glshadeCreateContext(null_mut()));
    // SAFETY: a context is current, and every name that is passed comes from it.
    unsafe {
        let gl = glow::Context::from_loader_function_cstr(address);
        let program = gl.create_program().unwrap();
        let sources = [
            (
                glow::VERTEX_SHADER,
                "attribute vec4 at; uniform mat4 view[2]; void main() { gl_Position = view[1] * at; }",
            ),
            (glow::FRAGMENT_SHADER, "void main() {}"),
        ];
        for (kind, source) in sources {
            let shader = gl.create_shader(kind).unwrap();
            gl.shader_source(shader, source);
            gl.compile_shader(shader);
            assert!(gl.get_shader_compile_status(shader), "{}", gl.get_shader_info_log(shader));
            gl.attach_shader(program, shader);
        }
        gl.bind_attrib_location(program, 3, "at");
        gl.link_program(program);
        gl.use_program(Some(program));
        let uniform = gl.get_active_uniform(program, 0).unwrap();
        assert_eq!((uniform.name.as_str(), uniform.size, uniform.utype), ("view[0]", 2, glow::FLOAT_MAT4));
        assert_eq!(
            (gl.get_attrib_location(program, "at"), gl.get_parameter_i32(glow::CURRENT_PROGRAM)),
            (Some(3), program.0.get() as i32)
        );
        let (location, matrix, mut read) = (
            gl.get_uniform_location(program, "view[1]").unwrap(),
            std::array::from_fn::<f32, 16, _>(|at| at as f32),
            [0.0; 16],
        );
        gl.uniform_matrix_4_f32_slice(Some(&location), false, &matrix);
        gl.get_uniform_f32(program, &location, &mut read);
        assert_eq!((read, gl.get_error()), (matrix, glow::NO_ERROR));
    }
}
