//! The raw queries, which take and give OpenGL's enumerants.

use super::{Context, Program, Shader};

use crate::glsl::tree::{Spacing, StageLayout, Topology};
use crate::glsl::types::Holds;
use crate::link::Linked;
use crate::{Error, FeedbackMode, Primitive, Reflection, Result, ShaderType, gl};

/// Bytes with the terminating NUL, or 0 for no text.
fn length_with_nul(text: Option<usize>) -> i32 {
    text.map_or(0, |length| i32::try_from(length + 1).unwrap_or(i32::MAX))
}

fn log_length(log: &str) -> i32 {
    length_with_nul((!log.is_empty()).then_some(log.len()))
}

fn longest<'n>(names: impl Iterator<Item = &'n String>) -> i32 {
    length_with_nul(names.map(String::len).max())
}

fn topology_enumerant(topology: Option<Topology>) -> i32 {
    const ISOLINES: i32 = 0x8E7A;
    (match topology {
        Some(Topology::Isolines) => return ISOLINES,
        Some(Topology::Points) | None => Primitive::Points,
        Some(Topology::Lines) => Primitive::Lines,
        Some(Topology::LinesAdjacency) => Primitive::LinesAdjacency,
        Some(Topology::LineStrip) => Primitive::LineStrip,
        Some(Topology::Triangles) => Primitive::Triangles,
        Some(Topology::TrianglesAdjacency) => Primitive::TrianglesAdjacency,
        Some(Topology::TriangleStrip) => Primitive::TriangleStrip,
        Some(Topology::Quads) => Primitive::Quads,
    }) as i32
}

fn stage_parameter(linked: Option<&Linked>, parameter: u32) -> Result<i32> {
    const EQUAL: i32 = 0x0202;
    const FRACTIONAL_ODD: i32 = 0x8E7B;
    const FRACTIONAL_EVEN: i32 = 0x8E7C;
    const CW: i32 = 0x0900;
    const CCW: i32 = 0x0901;
    let (kind, read): (_, fn(StageLayout) -> i32) = match parameter {
        gl::GEOMETRY_VERTICES_OUT => (ShaderType::Geometry, |layout| layout.max_vertices.unwrap_or(0) as i32),
        gl::GEOMETRY_INPUT_TYPE => (ShaderType::Geometry, |layout| topology_enumerant(layout.input)),
        gl::GEOMETRY_OUTPUT_TYPE => (ShaderType::Geometry, |layout| topology_enumerant(layout.output)),
        gl::GEOMETRY_SHADER_INVOCATIONS => (ShaderType::Geometry, |layout| layout.invocations.unwrap_or(1) as i32),
        gl::TESS_CONTROL_OUTPUT_VERTICES => {
            (ShaderType::TessControl, |layout| layout.patch_vertices.unwrap_or(0) as i32)
        }
        gl::TESS_GEN_MODE => (ShaderType::TessEvaluation, |layout| topology_enumerant(layout.input)),
        gl::TESS_GEN_VERTEX_ORDER => {
            (ShaderType::TessEvaluation, |layout| if layout.clockwise == Some(true) { CW } else { CCW })
        }
        gl::TESS_GEN_POINT_MODE => (ShaderType::TessEvaluation, |layout| layout.point_mode.is_some().into()),
        gl::TESS_GEN_SPACING => (ShaderType::TessEvaluation, |layout| match layout.spacing {
            Some(Spacing::FractionalOdd) => FRACTIONAL_ODD,
            Some(Spacing::FractionalEven) => FRACTIONAL_EVEN,
            Some(Spacing::Equal) | None => EQUAL,
        }),
        _ => return Err(Error::InvalidEnum(parameter)),
    };
    let stage = linked.and_then(|linked| linked.stage(kind));
    stage
        .map(|stage| read(stage.layout))
        .ok_or_else(|| Error::InvalidOperation(format!("the program is not linked with a {kind} shader")))
}

fn counter_buffers(linked: &Linked) -> usize {
    let counters = linked
        .stages
        .iter()
        .flat_map(|compiled| &compiled.stage.globals)
        .filter(|global| global.active && global.variable.ty.holds(Holds::COUNTER));
    counters.map(|global| global.variable.qualifiers.binding).collect::<rustc_hash::FxHashSet<_>>().len()
}

impl Context {
    /// `SHADER_TYPE`, `DELETE_STATUS`, `COMPILE_STATUS`, `COMPLETION_STATUS`, `INFO_LOG_LENGTH` or
    /// `SHADER_SOURCE_LENGTH`; see [`gl`].
    ///
    /// The lengths count bytes and the terminating NUL, and are 0 when there is no log or no source.
    #[doc(alias = "glGetShaderiv")]
    pub fn get_shader_iv(&self, name: impl Into<u32>, parameter: u32) -> Result<i32> {
        let shader = Shader::from_name(name.into());
        let (kind, deleted, source) = self
            .names()
            .shader(shader)
            .map(|object| (object.kind, object.deleted, object.source.as_ref().map(|source| source.bytes.len())))?;
        Ok(match parameter {
            gl::SHADER_TYPE => kind.to_gl() as i32,
            gl::DELETE_STATUS => deleted.into(),
            gl::COMPILE_STATUS => self.get_shader_compile_status(shader)?.into(),
            gl::COMPLETION_STATUS => self.get_shader_completion_status(shader)?.into(),
            gl::INFO_LOG_LENGTH => log_length(&self.get_shader_info_log(shader)?),
            gl::SHADER_SOURCE_LENGTH => length_with_nul(source),
            _ => return Err(Error::InvalidEnum(parameter)),
        })
    }

    /// A parameter of a program that is one integer; see [`gl`]. The work group size is in
    /// [`Reflection::work_group_size`].
    #[doc(alias = "glGetProgramiv")]
    pub fn get_program_iv(&self, name: impl Into<u32>, parameter: u32) -> Result<i32> {
        let program = Program::from_name(name.into());
        match parameter {
            gl::DELETE_STATUS => return Ok(self.names().program(program)?.deleted.into()),
            gl::ATTACHED_SHADERS => return Ok(self.get_attached_shaders(program)?.len() as i32),
            gl::COMPLETION_STATUS => return Ok(self.get_program_completion_status(program)?.into()),
            gl::PROGRAM_SEPARABLE => return Ok(self.names().program(program)?.requests.is_separable.into()),
            gl::TRANSFORM_FEEDBACK_BUFFER_MODE => {
                let is_separate = self.names().program(program)?.requests.feedback.mode == FeedbackMode::Separate;
                return Ok(if is_separate { gl::SEPARATE_ATTRIBS } else { gl::INTERLEAVED_ATTRIBS } as i32);
            }
            _ => {}
        }
        let (executable, empty) = (self.executable(program)?, Reflection::default());
        let linked = executable.as_ref().map(|executable| &executable.linked);
        let reflection = linked.map_or(&empty, |linked| &linked.reflection);
        Ok(match parameter {
            gl::LINK_STATUS => linked.is_some().into(),
            gl::VALIDATE_STATUS => self.get_program_validate_status(program)?.into(),
            gl::INFO_LOG_LENGTH => log_length(&self.get_program_info_log(program)?),
            gl::ACTIVE_ATTRIBUTES => reflection.attributes.len() as i32,
            gl::ACTIVE_ATTRIBUTE_MAX_LENGTH => longest(reflection.attributes.iter().map(|attribute| &attribute.name)),
            gl::ACTIVE_UNIFORMS => reflection.uniforms.len() as i32,
            gl::ACTIVE_UNIFORM_MAX_LENGTH => longest(reflection.uniforms.iter().map(|uniform| &uniform.name)),
            gl::ACTIVE_UNIFORM_BLOCKS => reflection.uniform_blocks.len() as i32,
            gl::ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH => {
                longest(reflection.uniform_blocks.iter().map(|block| &block.name))
            }
            gl::ACTIVE_ATOMIC_COUNTER_BUFFERS => linked.map_or(0, counter_buffers) as i32,
            gl::TRANSFORM_FEEDBACK_VARYINGS => reflection.feedback_varyings.len() as i32,
            gl::TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH => {
                longest(reflection.feedback_varyings.iter().map(|varying| &varying.name))
            }
            // There are no binaries; a pipeline cache does their job.
            gl::PROGRAM_BINARY_LENGTH | gl::PROGRAM_BINARY_RETRIEVABLE_HINT => 0,
            _ => return stage_parameter(linked, parameter),
        })
    }
}
