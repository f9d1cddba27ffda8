//! The same random calls on the C library and on Mesa's OpenGL.

mod draws;
#[path = "../../benches/compare/egl.rs"]
mod egl;
mod feedback;
mod interfaces;

use std::ffi::{CStr, c_void};
use std::ptr::{null, null_mut};

use glshade::gl;
use proptest::prelude::*;

use crate::c_library::{self, call_with};
use crate::support::seeded;

const SOURCES: [&CStr; 4] = [
    c"attribute vec4 at; uniform vec2 pair[3]; uniform bool on; void main() { gl_Position = on ? at : vec4(pair[0] + pair[1], pair[2]); }",
    c"uniform sampler2D picture; uniform mat2 turn; void main() { gl_FragColor = texture2D(picture, turn * gl_FragCoord.xy); }",
    c"void main() {}",
    c"void main( {",
];
const NAMES: [&CStr; 9] =
    [c"pair", c"pair[2]", c"pair[3]", c"on", c"picture", c"turn", c"at", c"nothing", c"gl_Vertex"];
const PARAMETERS: [u32; 13] = [
    gl::SHADER_TYPE,
    gl::DELETE_STATUS,
    gl::COMPILE_STATUS,
    gl::SHADER_SOURCE_LENGTH,
    gl::LINK_STATUS,
    gl::VALIDATE_STATUS,
    gl::ATTACHED_SHADERS,
    gl::ACTIVE_ATTRIBUTE_MAX_LENGTH,
    gl::ACTIVE_UNIFORM_BLOCKS,
    gl::GEOMETRY_VERTICES_OUT,
    gl::ACTIVE_UNIFORMS,
    gl::ACTIVE_UNIFORM_MAX_LENGTH,
    7,
];
const UNKNOWN: u32 = 0xffff;

/// Which call, two objects by the order of their creation, and a number that each call reads in its own way.
type Call = (u8, usize, usize, usize);

struct Player<'p> {
    load: &'p dyn Fn(&CStr) -> *const c_void,
    /// Starts with name 0 and a name that nothing has.
    objects: Vec<u32>,
    pipelines: Vec<u32>,
}

macro_rules! call {
    ($player:expr, $name:ident $arguments:tt) => { call_with!($player.load, $name $arguments -> ()) };
    ($player:expr, $name:ident $arguments:tt -> $result:ty) => { call_with!($player.load, $name $arguments -> $result) };
}

// It uses the macro above.
mod program_calls;

/// The calls before those of `program_calls`.
const CALLS: u8 = 24;

impl Player<'_> {
    fn index_of(&self, name: u32) -> i32 {
        self.objects.iter().position(|&known| known == name).map_or(-1, |index| index as i32)
    }

    /// The answer, with object numbers and locations left out, and the error.
    fn play(&mut self, (call, a, b, number): Call) -> (Vec<i32>, u32) {
        let place = b;
        let [a, b] = [a, b].map(|index| self.objects[index % self.objects.len()]);
        let (name, room) = (NAMES[number % NAMES.len()].as_ptr(), [-1, 0, 1, 5, 32][number % 5]);
        let mut out = [-7_i32; 9];
        let [first, rest] = [0, 1].map(|index| &raw mut out[index]);
        match call {
            0 => self
                .objects
                .push(call!(self, glCreateShader([gl::VERTEX_SHADER, gl::FRAGMENT_SHADER, 7][number % 3]) -> u32)),
            1 => self.objects.push(call!(self, glCreateProgram() -> u32)),
            2 => call!(self, glDeleteShader(a)),
            3 => call!(self, glDeleteProgram(a)),
            4 => call!(
                self,
                glShaderSource(
                    a,
                    if number < 4 { -1 } else { 1 },
                    [SOURCES[number % 4].as_ptr()].as_ptr(),
                    null::<i32>()
                )
            ),
            5 => call!(self, glCompileShader(a)),
            6 => call!(self, glAttachShader(a, b)),
            // Mesa never frees a program that has lost a stage while it was current.
            7 if self.current_program() != a || a == 0 => call!(self, glDetachShader(a, b)),
            // A compatibility context links a program with no shaders, to fixed function; a core one does not.
            8 if !self.is_empty_program(a) => call!(self, glLinkProgram(a)),
            9 => call!(self, glUseProgram(a)),
            10 => call!(self, glValidateProgram(a)),
            11 => out[..2]
                .copy_from_slice(&[call!(self, glIsShader(a) -> u8), call!(self, glIsProgram(a) -> u8)].map(i32::from)),
            12 => call!(self, glGetShaderiv(a, PARAMETERS[number % PARAMETERS.len()], first)),
            13 if self.compares_program_parameter(a, number) => {
                call!(self, glGetProgramiv(a, PARAMETERS[number % PARAMETERS.len()], first))
            }
            14 => call!(self, glGetShaderSource(a, room, first, rest)),
            15 => call!(self, glGetShaderInfoLog(a, room.min(1), first, rest)),
            16 => {
                call!(self, glGetAttachedShaders(a, room.min(8), first, rest));
                out[1..].iter_mut().for_each(|shader| *shader = self.index_of(*shader as u32));
            }
            17 => call!(self, glBindAttribLocation(a, [0_u32, 3, 99][number % 3], name)),
            18 => out[0] = call!(self, glGetAttribLocation(a, name) -> i32).min(0),
            19 => {
                call!(self, glGetIntegerv(gl::CURRENT_PROGRAM, first));
                out[0] = self.index_of(out[0] as u32);
            }
            // Mesa's `glBegin` is a draw, which a pipeline may not be fit for.
            20 if !self.has_pipeline() => {
                call!(self, glBegin(0));
                out[1] = call!(self, glIsShader(a) -> u8).into();
                call!(self, glGetShaderiv(a, gl::SHADER_TYPE, first));
                call!(self, glEnd());
            }
            CALLS.. => self.play_program_call((call - CALLS, a, place, number), &mut out),
            21.. => self.set_and_get_uniform(name, number / NAMES.len(), &mut out),
            _ => {}
        }
        (out.to_vec(), call!(self, glGetError() -> u32))
    }

    fn program_parameter(&self, name: u32, parameter: u32) -> Option<i32> {
        let mut value = 0;
        (call!(self, glIsProgram(name) -> u8) == 1)
            .then(|| call!(self, glGetProgramiv(name, parameter, &raw mut value)))
            .map(|()| value)
    }

    fn current_program(&self) -> u32 {
        let mut program = 0;
        call!(self, glGetIntegerv(gl::CURRENT_PROGRAM, &raw mut program));
        program
    }

    fn is_empty_program(&self, name: u32) -> bool {
        self.program_parameter(name, gl::ATTACHED_SHADERS) == Some(0)
    }

    /// What is active is compared only when both stages are the test's: a default stage has variables of its own.
    fn compares_program_parameter(&self, name: u32, number: usize) -> bool {
        let counts = matches!(
            PARAMETERS[number % PARAMETERS.len()],
            gl::ACTIVE_UNIFORMS | gl::ACTIVE_UNIFORM_MAX_LENGTH | gl::ACTIVE_ATTRIBUTE_MAX_LENGTH
        );
        !counts
            || self.program_parameter(name, gl::LINK_STATUS) != Some(1)
            || call!(self, glGetAttribLocation(name, c"at".as_ptr()) -> i32) >= 0
    }

    fn set_and_get_uniform(&self, name: *const std::ffi::c_char, how: usize, out: &mut [i32; 9]) {
        let program = self.current_program();
        let location = call!(self, glGetUniformLocation(program, name) -> i32);
        let floats = [1.0_f32, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0];
        match how % 7 {
            0 => call!(self, glUniform1i(location, 2)),
            1 => call!(self, glUniform1i(location, -5)),
            2 => call!(self, glUniform1f(location, 0.5_f32)),
            3 => call!(self, glUniform2fv(location, 4, floats.as_ptr())),
            4 => call!(self, glUniform2fv(location, -1, floats.as_ptr())),
            5 => call!(self, glUniformMatrix2fv(location, 1, 1_u8, floats.as_ptr())),
            _ => call!(self, glUniformMatrix2fv(location, 2, 0_u8, floats.as_ptr())),
        }
        (out[0], out[1]) = (location.min(0), call!(self, glGetError() -> u32) as i32);
        call!(self, glGetUniformiv(program, location, out[2..].as_mut_ptr()));
    }
}

/// Makes a linked program current, which chance alone would seldom do.
const OPENING: [Call; 11] = [
    (0, 0, 0, 0),
    (0, 0, 0, 1),
    (1, 0, 0, 0),
    (4, 2, 0, 4),
    (4, 3, 0, 5),
    (5, 2, 0, 0),
    (5, 3, 0, 0),
    (6, 4, 2, 0),
    (6, 4, 3, 0),
    (8, 4, 0, 0),
    (9, 4, 0, 0),
];

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    #[ignore = "needs Mesa's EGL"]
    fn random_calls_get_mesas_answers(has_pipeline: bool, calls in prop::collection::vec((0..CALLS + program_calls::CALLS, 0..60_usize, 0..60_usize, 0..630_usize), 0..100)) {
        let (context, mesa) = (c_library::glshadeCreateContext(null_mut()), egl::Mesa::new());
        c_library::glshadeMakeCurrent(context);
        let mut theirs = Player { load: &|name| mesa.address(name), objects: vec![0, UNKNOWN], pipelines: vec![0, UNKNOWN] };
        let mut ours = Player { load: &c_library::address, objects: vec![0, UNKNOWN], pipelines: vec![0, UNKNOWN] };
        // Mesa's `glBegin` wants somewhere to draw.
        let (mut framebuffer, framebuffer_target) = (0_u32, 0x8D40_u32);
        call!(theirs, glGenFramebuffers(1, &raw mut framebuffer));
        call!(theirs, glBindFramebuffer(framebuffer_target, framebuffer));
        [0x9310_u32, 0x9311].into_iter().for_each(|side| call!(theirs, glFramebufferParameteri(framebuffer_target, side, 1)));
        let pipeline = program_calls::OPENING.map(|(call, a, b, number)| (call + CALLS, a, b, number));
        for call in OPENING.into_iter().chain(pipeline.into_iter().filter(|_| has_pipeline)).chain(calls) {
            prop_assert_eq!(ours.play(call), theirs.play(call), "{:?}", call);
            // Mesa gives a freed name out again, so the older object's is forgotten.
            if let [older @ .., newest] = &mut theirs.objects[2..] && *newest != 0 {
                older.iter_mut().filter(|name| **name == *newest).for_each(|name| *name = UNKNOWN);
            }
        }
        c_library::glshadeDestroyContext(context);
    }
}
