//! Shader and program objects.

use super::entry_points;
use super::pointers::{In, Out, Text, count};
use crate::{Error, Program, Shader, gl};

entry_points! {
    fn glCreateShader(context, kind: u32) -> u32 {
        context.create_shader_raw(kind).map(Shader::name)
    }

    fn glCreateProgram(context) -> u32 {
        context.create_program().map(Program::name)
    }

    fn glIsShader(context, name: u32) -> u8 {
        Ok(context.is_shader(name).into())
    }

    fn glIsProgram(context, name: u32) -> u8 {
        Ok(context.is_program(name).into())
    }

    fn glDeleteShader(context, shader: Shader) {
        context.delete_shader(shader)
    }

    fn glDeleteProgram(context, program: Program) {
        context.delete_program(program)
    }

    fn glShaderSource(context, shader: Shader, string_count: i32, strings: In<Text>, lengths: In<i32>) {
        context.get_shader_iv(shader, gl::SHADER_TYPE)?;
        let strings = strings.get(count(string_count)?)?;
        let lengths = if lengths.is_null() { &[] } else { lengths.get(strings.len())? };
        let lengths = lengths.iter().copied().chain(std::iter::repeat(-1));
        let parts: Option<Vec<_>> = strings.iter().zip(lengths).map(|(string, length)| string.bytes(length)).collect();
        let parts = parts.ok_or_else(|| Error::InvalidOperation("a source string is null".to_owned()))?;
        context.shader_source_strings(shader, &parts)
    }

    fn glCompileShader(context, shader: Shader) {
        context.compile_shader(shader)
    }

    fn glReleaseShaderCompiler(_context) {
        Ok(())
    }

    fn glMaxShaderCompilerThreadsKHR(context, threads: u32) {
        context.max_shader_compiler_threads(threads);
        Ok(())
    }

    fn glAttachShader(context, program: Program, shader: Shader) {
        context.attach_shader(program, shader)
    }

    fn glDetachShader(context, program: Program, shader: Shader) {
        context.detach_shader(program, shader)
    }

    fn glGetAttachedShaders(context, program: Program, room: i32, written: Out<i32>, shaders: Out<Shader>) {
        let room = count(room)?;
        let mut attached = context.get_attached_shaders(program)?;
        attached.truncate(room);
        shaders.fill(&attached);
        written.set(attached.len() as i32);
        Ok(())
    }

    fn glBindAttribLocation(context, program: Program, index: u32, name: Text) {
        context.bind_attrib_location(program, index, &name.get())
    }

    fn glBindFragDataLocation(context, program: Program, color: u32, name: Text) {
        context.bind_frag_data_location(program, color, &name.get())
    }

    fn glBindFragDataLocationIndexed(context, program: Program, color: u32, index: u32, name: Text) {
        context.bind_frag_data_location_indexed(program, color, index, &name.get())
    }

    fn glLinkProgram(context, program: Program) {
        context.link_program(program)
    }

    fn glValidateProgram(context, program: Program) {
        context.validate_program(program)
    }

    fn glUseProgram(context, program: Program) {
        context.use_program(program)
    }

    fn glGetShaderiv(context, shader: Shader, parameter: u32, value: Out<i32>) {
        context.get_shader_iv(shader, parameter).map(|found| value.set(found))
    }

    fn glGetProgramiv(context, program: Program, parameter: u32, value: Out<i32>) {
        if parameter != gl::COMPUTE_WORK_GROUP_SIZE {
            return context.get_program_iv(program, parameter).map(|found| value.set(found));
        }
        let size = context.linked_program(program)?.reflection().work_group_size;
        size.map(|size| value.fill(&size.map(|along| along as i32)))
            .ok_or_else(|| Error::InvalidOperation("the program has no compute shader".to_owned()))
    }

    fn glGetShaderSource(context, shader: Shader, room: i32, length: Out<i32>, text: Out<u8>) {
        let room = count(room)?;
        context.get_shader_source(shader).map(|source| text.fill_text(room, source, &length))
    }

    fn glGetShaderInfoLog(context, shader: Shader, room: i32, length: Out<i32>, text: Out<u8>) {
        let room = count(room)?;
        context.get_shader_info_log(shader).map(|log| text.fill_text(room, log, &length))
    }

    fn glGetProgramInfoLog(context, program: Program, room: i32, length: Out<i32>, text: Out<u8>) {
        let room = count(room)?;
        context.get_program_info_log(program).map(|log| text.fill_text(room, log, &length))
    }
}
