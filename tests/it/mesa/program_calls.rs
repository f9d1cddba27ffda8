//! The random calls for separable programs, pipelines, subroutines and the program's side of transform feedback.

use std::ffi::{CStr, c_char};
use std::ptr::null;

use glshade::gl;

use super::{Player, SOURCES, UNKNOWN};
use crate::c_library::call_with;

pub const CALLS: u8 = 17;

const SUBROUTINES: &CStr = c"#version 430
    subroutine float Wave(float x); subroutine vec4 Paint();
    layout(index = 0) subroutine(Wave) float flat_line(float x) { return 0; }
    layout(index = 1) subroutine(Paint) vec4 red() { return vec4(1, 0, 0, 1); }
    layout(index = 2) subroutine(Wave) float saw(float x) { return fract(x); }
    layout(location = 1) subroutine uniform Wave waves[2]; layout(location = 0) subroutine uniform Paint paint;
    uniform dvec2 pair; out vec4 color;
    void main() { color = paint() * waves[0](float(pair.x)) * waves[1](gl_FragCoord.x); }";
const NAMES: [&CStr; 7] = [c"saw", c"red", c"paint", c"waves", c"waves[1]", c"waves[2]", c"pair"];
const STAGES: [u32; 4] = [gl::FRAGMENT_SHADER, gl::VERTEX_SHADER, gl::FRAGMENT_SHADER, 7];

/// Leaves a pipeline of two programs bound, and none current. It follows the opening of the other calls.
pub const OPENING: [(u8, usize, usize, usize); 7] =
    [(0, 0, 0, 0), (0, 0, 0, 1), (1, 0, 0, 0), (3, 5, 2, 1), (3, 6, 2, 2), (4, 0, 2, 0), (16, 0, 0, 0)];

impl Player<'_> {
    /// `a` is a shader or a program, and `b` picks a pipeline by the order of their creation.
    pub(super) fn play_program_call(&mut self, (call, a, b, number): (u8, u32, usize, usize), out: &mut [i32; 9]) {
        let (pipeline, stage) = (self.pipelines[b % self.pipelines.len()], STAGES[number % STAGES.len()]);
        let (name, room) = (NAMES[number % NAMES.len()].as_ptr(), [-1, 0, 1, 5, 20][number % 5]);
        let [first, second, third, rest] = [0, 1, 2, 3].map(|index| &raw mut out[index]);
        // While a program is current, Mesa fails to unbind a pipeline.
        if call == 2 || (call == 4 && pipeline == 0) {
            call!(self, glUseProgram(0));
        }
        match call {
            0 => {
                let sources = [SOURCES[0], SUBROUTINES, SOURCES[1], SOURCES[3]];
                let kind =
                    [gl::VERTEX_SHADER, gl::FRAGMENT_SHADER, gl::FRAGMENT_SHADER, gl::VERTEX_SHADER, 7][number % 5];
                let source = [sources[number % 5 % 4].as_ptr()];
                self.objects.push(call!(self, glCreateShaderProgramv(kind, 1, source.as_ptr()) -> u32));
            }
            1 => {
                match number % 2 {
                    0 => call!(self, glGenProgramPipelines(1, first)),
                    _ => call!(self, glCreateProgramPipelines(1, first)),
                }
                // Mesa gives a freed name out again.
                let made = std::mem::take(&mut out[0]) as u32;
                self.pipelines.iter_mut().filter(|name| **name == made).for_each(|name| *name = UNKNOWN);
                self.pipelines.push(made);
                out[1] = call!(self, glIsProgramPipeline(made) -> u8).into();
            }
            2 => call!(self, glDeleteProgramPipelines([1, 0, -1][number % 3], &raw const pipeline)),
            3 => call!(self, glUseProgramStages(pipeline, [u32::MAX, 1, 2, 3, 1 << 9][number % 5], a)),
            4 => call!(self, glBindProgramPipeline(pipeline)),
            5 => call!(self, glActiveShaderProgram(pipeline, a)),
            6 => {
                out[1] = call!(self, glIsProgramPipeline(pipeline) -> u8).into();
                call!(self, glGetIntegerv(gl::PROGRAM_PIPELINE_BINDING, third));
                out[2] = (out[2] as u32 == pipeline && pipeline != 0).into();
                call!(self, glGetProgramPipelineiv(pipeline, [gl::ACTIVE_PROGRAM, stage][number / 4 % 2], first));
                out[0] = self.index_of(out[0] as u32);
            }
            // Mesa goes by the flag and not by the last link, so a link follows at once.
            7 if self.is_empty_program(a) => {}
            7 => {
                call!(self, glProgramParameteri(a, [gl::PROGRAM_SEPARABLE, 7][number / 3 % 4 / 3], number as i32 % 3));
                out[1] = call!(self, glGetError() -> u32) as i32;
                call!(self, glLinkProgram(a));
                if self.program_parameter(a, gl::LINK_STATUS) == Some(1) {
                    call!(self, glGetProgramiv(a, gl::PROGRAM_SEPARABLE, first));
                }
            }
            8 => {
                let lists: [&[&CStr]; 4] = [&[], &[c"gl_Position"], &[c"gl_SkipComponents2", c"gl_Position"], &[c"no"]];
                let names: Vec<*const c_char> = lists[number % 4].iter().map(|name| name.as_ptr()).collect();
                let mode = [gl::INTERLEAVED_ATTRIBS, gl::SEPARATE_ATTRIBS, 7][number % 3];
                call!(self, glTransformFeedbackVaryings(a, names.len() as i32, names.as_ptr(), mode));
                out[1] = call!(self, glGetError() -> u32) as i32;
                call!(self, glGetProgramiv(a, gl::TRANSFORM_FEEDBACK_BUFFER_MODE, first));
            }
            9 => call!(self, glGetTransformFeedbackVarying(a, number as u32 % 3, room, first, second, third, rest)),
            // For a stage that the program lacks, or that is none, Mesa's errors are not the specification's.
            10..=12 if stage != gl::FRAGMENT_SHADER || !self.has_subroutines(a) => {}
            10 => {
                out[0] = call!(self, glGetSubroutineIndex(a, stage, name) -> i32);
                out[1] = call!(self, glGetSubroutineUniformLocation(a, stage, name) -> i32);
            }
            11 => {
                let parameters = [
                    gl::ACTIVE_SUBROUTINES,
                    gl::ACTIVE_SUBROUTINE_UNIFORMS,
                    gl::ACTIVE_SUBROUTINE_UNIFORM_LOCATIONS,
                    gl::ACTIVE_SUBROUTINE_MAX_LENGTH,
                    gl::ACTIVE_SUBROUTINE_UNIFORM_MAX_LENGTH,
                ];
                call!(self, glGetProgramStageiv(a, stage, parameters[number % 5], first));
            }
            12 => call!(self, glGetActiveSubroutineName(a, stage, number as u32 / 4 % 4, room, first, rest)),
            13 => {
                let lists: [&[u32]; 5] = [&[1, 2, 0], &[1, 2, 2], &[1, 0], &[0, 0, 0], &[1, 0, 9]];
                let indices = lists[number % 5];
                call!(self, glUniformSubroutinesuiv(gl::FRAGMENT_SHADER, indices.len() as i32, indices.as_ptr()));
                out[1] = call!(self, glGetError() -> u32) as i32;
                // What a uniform has before it is set is left open.
                if out[1] == 0 {
                    call!(self, glGetUniformSubroutineuiv(gl::FRAGMENT_SHADER, number as i32 / 5 % 4, first));
                }
            }
            14 => {
                let location = call!(self, glGetUniformLocation(a, c"pair".as_ptr()) -> i32);
                call!(self, glGetError() -> u32);
                match number % 3 {
                    0 => call!(self, glProgramUniform2f(a, location, 3.0_f32, number as f32)),
                    1 => call!(self, glProgramUniform2d(a, location, 0.1_f64, number as f64)),
                    _ => call!(self, glProgramUniform2dv(a, location, number as i32 % 4 - 1, [0.5_f64; 4].as_ptr())),
                }
                out[0] = call!(self, glGetError() -> u32) as i32;
                let mut values = [0.0_f64; 2];
                call!(self, glGetUniformdv(a, location, values.as_mut_ptr()));
                out[1..5].copy_from_slice(bytemuck::cast_slice(&values));
            }
            15 => call!(self, glGetProgramPipelineInfoLog(pipeline, room.min(0), null::<i32>(), rest)),
            _ => call!(self, glUseProgram(0)),
        }
    }

    pub(super) fn has_pipeline(&self) -> bool {
        let mut bound = 0;
        call!(self, glGetIntegerv(gl::PROGRAM_PIPELINE_BINDING, &raw mut bound));
        bound != 0
    }

    fn has_subroutines(&self, program: u32) -> bool {
        let (mut count, is_linked) = (0, self.program_parameter(program, gl::LINK_STATUS) == Some(1));
        if is_linked {
            call!(
                self,
                glGetProgramInterfaceiv(program, gl::FRAGMENT_SUBROUTINE, gl::ACTIVE_RESOURCES, &raw mut count)
            );
        }
        count > 0
    }
}
