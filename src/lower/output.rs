//! What lowering gives: the text, and what the IR passes and the linker must know about it.

use std::sync::Arc;

use super::{GlobalName, SystemValue, UniformBlock};
use crate::diagnostic::{Diagnostic, Span};
use crate::glsl::builtins::AtomicOp;
use crate::glsl::types::{ImageFormat, Texture};

#[derive(Debug, Default)]
pub(crate) struct Lowered {
    pub text: String,
    /// Where each statement starts in `text`, with the shader and the span that it came from.
    pub source_map: Vec<(usize, usize, Span)>,
    pub uniforms: UniformBlock,
    /// Indexed by [`ResourceId`].
    pub resources: Vec<Resource>,
    pub system_values: Vec<SystemValue>,
    /// Functions, by name, whose bodies an IR pass must replace.
    pub placeholders: Vec<(String, Placeholder)>,
    pub diagnostics: Vec<Diagnostic>,
}

/// A resource of one stage. It is no binding: link gives those.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ResourceId(pub u32);

impl std::ops::Index<ResourceId> for Lowered {
    type Output = Resource;
    fn index(&self, id: ResourceId) -> &Resource {
        &self.resources[id.0 as usize]
    }
}

impl std::ops::IndexMut<ResourceId> for Lowered {
    fn index_mut(&mut self, id: ResourceId) -> &mut Resource {
        &mut self.resources[id.0 as usize]
    }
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

impl Resource {
    pub(super) fn new(name: Arc<str>, kind: ResourceKind) -> Self {
        Self { name, kind, read: false, written: false, atomic: false }
    }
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

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Placeholder {
    /// `uint f(int word, uint value)` on the word array in this global. For `CompareSwap` it is the weak form,
    /// `uvec2 f(int word, uint value, uint expected)`, which gives the old value and whether it was replaced.
    Atomic { op: AtomicOp, global: GlobalName<'static> },
    /// The function's image store becomes this atomic.
    ImageAtomic(AtomicOp),
    /// The function's sample becomes a gather of this component.
    Gather(u8),
    /// The function's sample is taken at level 0.
    LevelZero,
    /// The function's size query asks for the sample count.
    SampleCount,
}
