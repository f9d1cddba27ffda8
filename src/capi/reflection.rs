//! Queries of a program's interface.

use super::entry_points;
use super::pointers::{In, Out, Text, count};
use crate::{ActiveUniform, BlockLayout, Error, Program, Result, ShaderType, gl};

const INVALID_INDEX: u32 = u32::MAX;

/// In OpenGL, built-in variables have no location.
fn location(name: &str, found: Option<u32>) -> i32 {
    found.filter(|_| !name.starts_with("gl_")).map_or(-1, |location| location as i32)
}

fn uniform_parameter(uniform: &ActiveUniform, parameter: u32) -> Result<i32> {
    let in_block = |read: fn(BlockLayout) -> u32| uniform.layout.map_or(-1, |layout| read(layout) as i32);
    Ok(match parameter {
        gl::UNIFORM_TYPE => uniform.ty.to_gl() as i32,
        gl::UNIFORM_SIZE => uniform.size as i32,
        gl::UNIFORM_NAME_LENGTH => uniform.name.len() as i32 + 1,
        gl::UNIFORM_BLOCK_INDEX => in_block(|layout| layout.block),
        gl::UNIFORM_OFFSET => in_block(|layout| layout.offset),
        gl::UNIFORM_ARRAY_STRIDE => in_block(|layout| layout.array_stride),
        gl::UNIFORM_MATRIX_STRIDE => in_block(|layout| layout.matrix_stride),
        gl::UNIFORM_IS_ROW_MAJOR => in_block(|layout| layout.row_major.into()).max(0),
        _ => return Err(Error::InvalidEnum(parameter)),
    })
}

entry_points! {
    fn glGetActiveAttrib(context, program: Program, index: u32, room: i32, length: Out<i32>, size: Out<i32>, ty: Out<u32>, name: Out<u8>) {
        let (room, attribute) = (count(room)?, context.get_active_attribute(program, index)?);
        name.fill_text(room, &attribute.name, &length);
        size.set(attribute.size as i32);
        ty.set(attribute.ty.to_gl());
        Ok(())
    }

    fn glGetActiveUniform(context, program: Program, index: u32, room: i32, length: Out<i32>, size: Out<i32>, ty: Out<u32>, name: Out<u8>) {
        let (room, uniform) = (count(room)?, context.get_active_uniform(program, index)?);
        name.fill_text(room, &uniform.name, &length);
        size.set(uniform.size as i32);
        ty.set(uniform.ty.to_gl());
        Ok(())
    }

    fn glGetActiveUniformName(context, program: Program, index: u32, room: i32, length: Out<i32>, name: Out<u8>) {
        let room = count(room)?;
        context.get_active_uniform(program, index).map(|uniform| name.fill_text(room, uniform.name, &length))
    }

    fn glGetActiveUniformsiv(context, program: Program, index_count: i32, indices: In<u32>, parameter: u32, values: Out<i32>) {
        let indices = indices.get(count(index_count)?)?;
        context.get_active_uniforms(program)?;
        let of = |&index| uniform_parameter(&context.get_active_uniform(program, index)?, parameter);
        indices.iter().map(of).collect::<Result<Vec<_>>>().map(|found| values.fill(&found))
    }

    fn glGetUniformIndices(context, program: Program, name_count: i32, names: In<Text>, indices: Out<u32>) {
        context.get_active_uniforms(program)?;
        let index = |name: &Text| Ok(context.get_uniform_index(program, &name.get())?.unwrap_or(INVALID_INDEX));
        names.get(count(name_count)?)?.iter().map(index).collect::<Result<Vec<_>>>().map(|found| indices.fill(&found))
    }

    fn glGetAttribLocation(context, program: Program, name: Text) -> i32 = (-1) {
        Ok(location(&name.get(), context.get_attrib_location(program, &name.get())?))
    }

    fn glGetUniformLocation(context, program: Program, name: Text) -> i32 = (-1) {
        Ok(location(&name.get(), context.get_uniform_location(program, &name.get())?.map(|found| found.get())))
    }

    fn glGetFragDataLocation(context, program: Program, name: Text) -> i32 = (-1) {
        Ok(location(&name.get(), context.get_frag_data_location(program, &name.get())?))
    }

    fn glGetFragDataIndex(context, program: Program, name: Text) -> i32 = (-1) {
        let linked = context.linked_program(program)?;
        Ok(location(&name.get(), linked.reflection().output(&name.get()).map(|(output, _)| output.index)))
    }

    fn glGetUniformBlockIndex(context, program: Program, name: Text) -> u32 = (INVALID_INDEX) {
        Ok(context.get_uniform_block_index(program, &name.get())?.unwrap_or(INVALID_INDEX))
    }

    fn glGetActiveUniformBlockName(context, program: Program, index: u32, room: i32, length: Out<i32>, name: Out<u8>) {
        let room = count(room)?;
        context.get_active_uniform_block(program, index).map(|block| name.fill_text(room, block.name, &length))
    }

    fn glGetActiveUniformBlockiv(context, program: Program, index: u32, parameter: u32, values: Out<u32>) {
        let block = context.get_active_uniform_block(program, index)?;
        let used_by = |stage| vec![block.stages.contains(&stage).into()];
        values.fill(&match parameter {
            gl::UNIFORM_BLOCK_BINDING => vec![context.get_uniform_block_binding(program, index)?],
            gl::UNIFORM_BLOCK_DATA_SIZE => vec![block.data_size],
            gl::UNIFORM_BLOCK_NAME_LENGTH => vec![block.name.len() as u32 + 1],
            gl::UNIFORM_BLOCK_ACTIVE_UNIFORMS => vec![block.members.len() as u32],
            gl::UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES => block.members.clone(),
            gl::UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER => used_by(ShaderType::Vertex),
            gl::UNIFORM_BLOCK_REFERENCED_BY_TESS_CONTROL_SHADER => used_by(ShaderType::TessControl),
            gl::UNIFORM_BLOCK_REFERENCED_BY_TESS_EVALUATION_SHADER => used_by(ShaderType::TessEvaluation),
            gl::UNIFORM_BLOCK_REFERENCED_BY_GEOMETRY_SHADER => used_by(ShaderType::Geometry),
            gl::UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER => used_by(ShaderType::Fragment),
            gl::UNIFORM_BLOCK_REFERENCED_BY_COMPUTE_SHADER => used_by(ShaderType::Compute),
            _ => return Err(Error::InvalidEnum(parameter)),
        });
        Ok(())
    }

    fn glUniformBlockBinding(context, program: Program, index: u32, binding: u32) {
        context.uniform_block_binding(program, index, binding)
    }

    fn glShaderStorageBlockBinding(context, program: Program, index: u32, binding: u32) {
        context.shader_storage_block_binding(program, index, binding)
    }
}
