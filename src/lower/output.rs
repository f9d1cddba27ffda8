//! What lowering gives: the text, and what the IR passes and the linker must know about it.

use std::sync::Arc;

use super::{GlobalName, UniformBlock};
use crate::diagnostic::{Diagnostic, Span};
use crate::glsl::builtins::AtomicOp;
use crate::glsl::stage::GlobalId;
use crate::glsl::types::{ImageFormat, Texture};

#[derive(Debug, Default)]
pub(crate) struct Lowered {
    pub text: String,
    /// Where each statement starts in `text`, with the shader and the span that it came from.
    pub source_map: Vec<(usize, usize, Span)>,
    pub uniforms: UniformBlock,
    /// The members of bind group 1; the index is the binding.
    pub resources: Vec<Resource>,
    pub system_values: Vec<SystemValue>,
    /// Functions, by name, whose bodies an IR pass must replace.
    pub placeholders: Vec<(String, Placeholder)>,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub(crate) struct Resource {
    /// OpenGL's name of the uniform or the block, with array indices; for counters, the binding.
    pub name: Arc<str>,
    pub kind: ResourceKind,
    pub read: bool,
    pub written: bool,
    pub atomic: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ResourceKind {
    Texture(Texture),
    Sampler(Texture),
    Image(Texture, Option<ImageFormat>),
    UniformBlock { size: u32 },
    StorageBlock { size: u32, read_only: bool },
    Counters { binding: u32, size: u32 },
}

/// A global that stands for one of wgpu's built-in values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SystemValue {
    VertexIndex,
    /// The vertex index, straight into the shader's own `gl_VertexID`.
    VertexId(GlobalId),
    InstanceIndex,
    Position {
        invariant: bool,
    },
    /// The position, from the shader's own `gl_Position`, which is in OpenGL's clip space.
    ClipPosition {
        global: GlobalId,
        invariant: bool,
    },
    FragCoord,
    FrontFacing,
    SampleIndex,
    SampleMaskIn,
    SampleMaskOut,
    FragDepth,
    LocalId,
    LocalIndex,
    GlobalId,
    WorkGroup,
    WorkGroups,
}

impl SystemValue {
    pub fn global(self) -> GlobalName<'static> {
        match self {
            Self::VertexId(global) | Self::ClipPosition { global, .. } => GlobalName::Own(global),
            _ => GlobalName::Fixed(self.declaration().1),
        }
    }

    /// The type and the name of a global that has the value as wgpu does.
    pub(super) fn declaration(self) -> (&'static str, &'static str) {
        match self {
            Self::VertexIndex | Self::VertexId(_) => ("uint", "sys_vertex_index"),
            Self::InstanceIndex => ("uint", "sys_instance_index"),
            Self::Position { .. } | Self::ClipPosition { .. } => ("vec4", "sys_position"),
            Self::FragCoord => ("vec4", "sys_frag_coord"),
            Self::FrontFacing => ("bool", "sys_front_facing"),
            Self::SampleIndex => ("uint", "sys_sample_index"),
            Self::SampleMaskIn => ("uint", "sys_sample_mask_in"),
            Self::SampleMaskOut => ("uint", "sys_sample_mask_out"),
            Self::FragDepth => ("float", "sys_frag_depth"),
            Self::LocalId => ("uvec3", "sys_local_id"),
            Self::LocalIndex => ("uint", "sys_local_index"),
            Self::GlobalId => ("uvec3", "sys_global_id"),
            Self::WorkGroup => ("uvec3", "sys_work_group"),
            Self::WorkGroups => ("uvec3", "sys_work_groups"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Placeholder {
    /// `uint f(int word, uint value)` on the word array in this global. For `CompareSwap` it is the weak form,
    /// `uvec2 f(int word, uint value, uint expected)`, which gives the old value and whether it was replaced.
    Atomic { op: AtomicOp, global: String },
    /// The function's image store becomes this atomic.
    ImageAtomic(AtomicOp),
    /// The function's sample becomes a gather of this component.
    Gather(u8),
    /// The function's sample is taken at level 0.
    LevelZero,
    /// The function's size query asks for the sample count.
    SampleCount,
}
