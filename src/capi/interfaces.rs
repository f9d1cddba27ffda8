//! Program interface queries, subroutines, and the program's side of transform feedback.

use super::entry_points;
use super::pointers::{In, Out, Text, count};
use crate::{Context, Error, FeedbackMode, Program, Result, ShaderType, gl};

const INVALID_INDEX: u32 = u32::MAX;

fn signed(found: Option<u32>) -> i32 {
    found.map_or(-1, |found| found as i32)
}

pub(super) fn stage(kind: u32) -> Result<ShaderType> {
    ShaderType::from_gl(kind).ok_or(Error::InvalidEnum(kind))
}

/// The interfaces of a stage's subroutines and of its subroutine uniforms.
fn subroutine_interfaces(kind: u32) -> Result<[u32; 2]> {
    // OpenGL numbers both in the order of the pipeline, as `ShaderType` is.
    let place = stage(kind)? as u32;
    Ok([gl::VERTEX_SUBROUTINE + place, gl::VERTEX_SUBROUTINE_UNIFORM + place])
}

fn fill_name(
    context: &Context,
    (program, interface, index): (Program, u32, u32),
    room: i32,
    length: &Out<i32>,
    name: &Out<u8>,
) -> Result<()> {
    let found = context.get_program_resource_name(program, interface, index)?;
    name.fill_text(count(room)?, found, length);
    Ok(())
}

entry_points! {
    fn glGetProgramInterfaceiv(context, program: Program, interface: u32, parameter: u32, value: Out<i32>) {
        context.get_program_interface_iv(program, interface, parameter).map(|found| value.set(found))
    }

    fn glGetProgramResourceIndex(context, program: Program, interface: u32, name: Text) -> u32 = (INVALID_INDEX) {
        Ok(context.get_program_resource_index(program, interface, &name.get())?.unwrap_or(INVALID_INDEX))
    }

    fn glGetProgramResourceName(context, program: Program, interface: u32, index: u32, room: i32, length: Out<i32>, name: Out<u8>) {
        fill_name(context, (program, interface, index), room, &length, &name)
    }

    fn glGetProgramResourceiv(context, program: Program, interface: u32, index: u32, property_count: i32, properties: In<u32>, room: i32, length: Out<i32>, values: Out<i32>) {
        context.get_active_uniforms(program)?;
        let (properties, room) = (properties.get(count(property_count)?)?, count(room)?);
        if properties.is_empty() {
            return Err(Error::InvalidValue("no property is asked for".to_owned()));
        }
        let one = |&property| context.get_program_resource_iv(program, interface, index, property);
        let mut found = properties.iter().map(one).collect::<Result<Vec<_>>>()?.concat();
        found.truncate(room);
        values.fill(&found);
        length.set(found.len() as i32);
        Ok(())
    }

    fn glGetProgramResourceLocation(context, program: Program, interface: u32, name: Text) -> i32 = (-1) {
        context.get_program_resource_location(program, interface, &name.get()).map(signed)
    }

    fn glGetProgramResourceLocationIndex(context, program: Program, interface: u32, name: Text) -> i32 = (-1) {
        context.get_program_resource_location_index(program, interface, &name.get()).map(signed)
    }

    fn glTransformFeedbackVaryings(context, program: Program, name_count: i32, names: In<Text>, mode: u32) {
        let mode = match mode {
            gl::INTERLEAVED_ATTRIBS => FeedbackMode::Interleaved,
            gl::SEPARATE_ATTRIBS => FeedbackMode::Separate,
            _ => return Err(Error::InvalidEnum(mode)),
        };
        let names: Vec<_> = names.get(count(name_count)?)?.iter().map(Text::get).collect();
        context.transform_feedback_varyings(program, &names, mode)
    }

    fn glGetTransformFeedbackVarying(context, program: Program, index: u32, room: i32, length: Out<i32>, size: Out<i32>, ty: Out<i32>, name: Out<u8>) {
        fill_name(context, (program, gl::TRANSFORM_FEEDBACK_VARYING, index), room, &length, &name)?;
        size.fill(&context.get_program_resource_iv(program, gl::TRANSFORM_FEEDBACK_VARYING, index, gl::ARRAY_SIZE)?);
        ty.fill(&context.get_program_resource_iv(program, gl::TRANSFORM_FEEDBACK_VARYING, index, gl::TYPE)?);
        Ok(())
    }

    fn glGetSubroutineIndex(context, program: Program, kind: u32, name: Text) -> u32 = (INVALID_INDEX) {
        Ok(context.get_subroutine_index(program, stage(kind)?, &name.get())?.unwrap_or(INVALID_INDEX))
    }

    fn glGetSubroutineUniformLocation(context, program: Program, kind: u32, name: Text) -> i32 = (-1) {
        context.get_subroutine_uniform_location(program, stage(kind)?, &name.get()).map(signed)
    }

    fn glGetActiveSubroutineName(context, program: Program, kind: u32, index: u32, room: i32, length: Out<i32>, name: Out<u8>) {
        fill_name(context, (program, subroutine_interfaces(kind)?[0], index), room, &length, &name)
    }

    fn glGetActiveSubroutineUniformName(context, program: Program, kind: u32, index: u32, room: i32, length: Out<i32>, name: Out<u8>) {
        fill_name(context, (program, subroutine_interfaces(kind)?[1], index), room, &length, &name)
    }

    fn glGetActiveSubroutineUniformiv(context, program: Program, kind: u32, index: u32, parameter: u32, values: Out<i32>) {
        let property = match parameter {
            gl::NUM_COMPATIBLE_SUBROUTINES | gl::COMPATIBLE_SUBROUTINES => parameter,
            gl::UNIFORM_SIZE => gl::ARRAY_SIZE,
            gl::UNIFORM_NAME_LENGTH => gl::NAME_LENGTH,
            _ => return Err(Error::InvalidEnum(parameter)),
        };
        context.get_program_resource_iv(program, subroutine_interfaces(kind)?[1], index, property).map(|found| values.fill(&found))
    }

    fn glGetProgramStageiv(context, program: Program, kind: u32, parameter: u32, value: Out<i32>) {
        let [functions, uniforms] = subroutine_interfaces(kind)?;
        value.set(match parameter {
            gl::ACTIVE_SUBROUTINES => context.get_program_interface_iv(program, functions, gl::ACTIVE_RESOURCES)?,
            gl::ACTIVE_SUBROUTINE_MAX_LENGTH => context.get_program_interface_iv(program, functions, gl::MAX_NAME_LENGTH)?,
            gl::ACTIVE_SUBROUTINE_UNIFORMS => context.get_program_interface_iv(program, uniforms, gl::ACTIVE_RESOURCES)?,
            gl::ACTIVE_SUBROUTINE_UNIFORM_MAX_LENGTH => context.get_program_interface_iv(program, uniforms, gl::MAX_NAME_LENGTH)?,
            gl::ACTIVE_SUBROUTINE_UNIFORM_LOCATIONS => {
                let (linked, stage) = (context.linked_program(program)?, stage(kind)?);
                let listed = linked.reflection().subroutines.iter().find(|listed| listed.stage == stage);
                listed.map_or(0, |listed| listed.locations as i32)
            }
            _ => return Err(Error::InvalidEnum(parameter)),
        });
        Ok(())
    }

    fn glUniformSubroutinesuiv(context, kind: u32, index_count: i32, indices: In<u32>) {
        context.uniform_subroutines(stage(kind)?, indices.get(count(index_count)?)?)
    }

    fn glGetUniformSubroutineuiv(context, kind: u32, location: i32, value: Out<u32>) {
        context.get_uniform_subroutine(stage(kind)?, location as u32).map(|found| value.set(found))
    }
}
