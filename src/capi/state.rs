//! The current program, and the few other queries that OpenGL loaders make at start-up.

use std::ffi::{CStr, c_char};

use super::entry_points;
use super::pointers::Out;
use crate::{Error, Program, ProgramPipeline, gl};

const VENDOR: u32 = 0x1F00;
const RENDERER: u32 = 0x1F01;
const VERSION: u32 = 0x1F02;
const EXTENSIONS: u32 = 0x1F03;
const SHADING_LANGUAGE_VERSION: u32 = 0x8B8C;
const MAJOR_VERSION: u32 = 0x821B;
const MINOR_VERSION: u32 = 0x821C;
const NUM_EXTENSIONS: u32 = 0x821D;
const PROGRAM_BINARY_FORMATS: u32 = 0x87FF;
const MAX_LABEL_LENGTH: u32 = 0x82E8;

const EXTENSION: &CStr = c"GL_KHR_parallel_shader_compile";

entry_points! {
    fn glGetIntegerv(context, parameter: u32, value: Out<u32>) {
        value.set(match parameter {
            gl::CURRENT_PROGRAM => context.current_program().map_or(0, Program::name),
            gl::PROGRAM_PIPELINE_BINDING => context.current_program_pipeline().map_or(0, ProgramPipeline::name),
            gl::NUM_PROGRAM_BINARY_FORMATS => 0,
            PROGRAM_BINARY_FORMATS => return Ok(()),
            MAJOR_VERSION => 4,
            MINOR_VERSION => 6,
            NUM_EXTENSIONS => 1,
            MAX_LABEL_LENGTH => 256,
            _ => return Err(Error::InvalidEnum(parameter)),
        });
        Ok(())
    }

    fn glGetString(_context, name: u32) -> *const c_char = (std::ptr::null()) {
        Ok(match name {
            VENDOR | RENDERER => c"glshade",
            VERSION => c"4.6 glshade",
            SHADING_LANGUAGE_VERSION => c"4.60",
            EXTENSIONS => EXTENSION,
            _ => return Err(Error::InvalidEnum(name)),
        }
        .as_ptr())
    }

    fn glGetStringi(_context, name: u32, index: u32) -> *const c_char = (std::ptr::null()) {
        match (name, index) {
            (EXTENSIONS, 0) => Ok(EXTENSION.as_ptr()),
            (EXTENSIONS, _) => Err(Error::InvalidValue("there is one extension".to_owned())),
            _ => Err(Error::InvalidEnum(name)),
        }
    }
}
