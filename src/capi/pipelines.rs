//! Separable programs and pipeline objects, and program binaries, of which there are no formats.

use super::entry_points;
use super::interfaces::stage;
use super::pointers::{In, Out, Text, count};
use crate::{Context, Error, Program, ProgramPipeline, Result, ShaderType, gl};

const STAGE_BITS: [(u32, ShaderType); 6] = [
    (0x01, ShaderType::Vertex),
    (0x02, ShaderType::Fragment),
    (0x04, ShaderType::Geometry),
    (0x08, ShaderType::TessControl),
    (0x10, ShaderType::TessEvaluation),
    (0x20, ShaderType::Compute),
];

fn create(context: &Context, number: i32, names: &Out<ProgramPipeline>, only_reserves: bool) -> Result<()> {
    (0..count(number)?)
        .map(|_| context.name_program_pipeline(only_reserves))
        .collect::<Result<Vec<_>>>()
        .map(|made| names.fill(&made))
}

entry_points! {
    fn glProgramParameteri(context, program: Program, parameter: u32, value: i32) {
        context.get_attached_shaders(program)?;
        match (parameter, value) {
            (gl::PROGRAM_SEPARABLE, 0 | 1) => context.program_separable(program, value == 1),
            (gl::PROGRAM_BINARY_RETRIEVABLE_HINT, 0 | 1) => Ok(()),
            (gl::PROGRAM_SEPARABLE | gl::PROGRAM_BINARY_RETRIEVABLE_HINT, _) => Err(Error::InvalidValue("the value must be 0 or 1".to_owned())),
            _ => Err(Error::InvalidEnum(parameter)),
        }
    }

    fn glGetProgramBinary(context, program: Program, _room: i32, _length: Out<i32>, _format: Out<u32>, _binary: Out<u8>) {
        context.linked_program(program)?;
        Err(Error::InvalidOperation("there are no program binary formats".to_owned()))
    }

    fn glProgramBinary(context, program: Program, format: u32, _binary: In<u8>, _length: i32) {
        context.get_attached_shaders(program).and(Err(Error::InvalidEnum(format)))
    }

    fn glCreateShaderProgramv(context, kind: u32, string_count: i32, strings: In<Text>) -> u32 {
        let (kind, strings) = (stage(kind)?, strings.get(count(string_count)?)?);
        let source: Vec<u8> = strings.iter().filter_map(|string| string.bytes(-1)).flatten().copied().collect();
        context.create_shader_program(kind, source).map(Program::name)
    }

    fn glGenProgramPipelines(context, number: i32, names: Out<ProgramPipeline>) {
        create(context, number, &names, true)
    }

    fn glCreateProgramPipelines(context, number: i32, names: Out<ProgramPipeline>) {
        create(context, number, &names, false)
    }

    fn glDeleteProgramPipelines(context, number: i32, names: In<ProgramPipeline>) {
        names.get(count(number)?).map(|names| names.iter().for_each(|&pipeline| context.delete_program_pipeline(pipeline)))
    }

    fn glIsProgramPipeline(context, pipeline: ProgramPipeline) -> u8 {
        Ok(context.is_program_pipeline(pipeline).into())
    }

    fn glBindProgramPipeline(context, pipeline: ProgramPipeline) {
        context.bind_program_pipeline(pipeline)
    }

    fn glUseProgramStages(context, pipeline: ProgramPipeline, bits: u32, program: Program) {
        context.get_pipeline_program(pipeline, None)?;
        if bits != u32::MAX && bits >> STAGE_BITS.len() != 0 {
            return Err(Error::InvalidValue(format!("0x{bits:X} has bits that are no stage's")));
        }
        let stages: Vec<_> = STAGE_BITS.iter().filter(|entry| bits & entry.0 != 0).map(|entry| entry.1).collect();
        context.use_program_stages(pipeline, &stages, program)
    }

    fn glActiveShaderProgram(context, pipeline: ProgramPipeline, program: Program) {
        context.active_shader_program(pipeline, program)
    }

    fn glValidateProgramPipeline(context, pipeline: ProgramPipeline) {
        context.validate_program_pipeline(pipeline)
    }

    fn glGetProgramPipelineiv(context, pipeline: ProgramPipeline, parameter: u32, value: Out<u32>) {
        let is_valid = context.get_program_pipeline_validate_status(pipeline)?;
        let log = context.get_program_pipeline_info_log(pipeline)?;
        let program = |stage| context.get_pipeline_program(pipeline, stage).map(|program| program.map_or(0, Program::name));
        value.set(match parameter {
            gl::VALIDATE_STATUS => is_valid.into(),
            gl::INFO_LOG_LENGTH => log.len() as u32 + u32::from(!log.is_empty()),
            gl::ACTIVE_PROGRAM => program(None)?,
            kind => program(Some(stage(kind)?))?,
        });
        Ok(())
    }

    fn glGetProgramPipelineInfoLog(context, pipeline: ProgramPipeline, room: i32, length: Out<i32>, log: Out<u8>) {
        let text = context.get_program_pipeline_info_log(pipeline)?;
        log.fill_text(count(room)?, text, &length);
        Ok(())
    }
}
