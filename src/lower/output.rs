//! What lowering gives: the text, and what the IR passes and the linker must know about it.

use std::num::NonZeroU32;
use std::ops::Range;
use std::sync::Arc;

use super::{GlobalName, Placement, SystemValue, UniformBlock};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::glsl::builtins::{AtomicOp, SubgroupOp};
use crate::glsl::stage::GlobalId;
use crate::glsl::tree::BinaryOp;
use crate::glsl::tree::Variable;
use crate::glsl::types::{ImageFormat, Opaque, Scalar, Texture, Type};

#[derive(Debug, Default)]
pub(crate) struct Lowered {
    pub text: String,
    /// Where each statement starts in `text`, with the shader and the span that it came from.
    pub source_map: Vec<(usize, usize, Span)>,
    /// Where the body of each part of a long function is in `text`, without its braces.
    pub parts: Vec<Range<usize>>,
    pub uniforms: UniformBlock,
    /// Indexed by [`ResourceId`].
    pub resources: Vec<Resource>,
    /// In bytes, or 0 if the stage reads no `push_constant` block.
    pub immediate_size: u32,
    /// Whether `text` has doubles, and all of them stand for 64-bit integers.
    pub has_only_longs: bool,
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
    /// The variable that it is, or is a part of.
    pub global: GlobalId,
    pub kind: ResourceKind,
    pub placement: Placement,
    /// The length of a binding array.
    pub count: Option<NonZeroU32>,
    pub decorations: naga::MemoryDecorations,
    pub read: bool,
    pub written: bool,
    pub atomic: bool,
}

/// The length that glshade's own layouts give an array whose shader leaves that to the host.
const RUNTIME_SIZED_LENGTH: NonZeroU32 = NonZeroU32::new(32).unwrap();

impl Resource {
    pub(super) fn new(name: Arc<str>, global: GlobalId, kind: ResourceKind) -> Self {
        let (placement, decorations) = (Placement::Assigned, naga::MemoryDecorations::empty());
        Self { name, global, kind, placement, count: None, decorations, read: false, written: false, atomic: false }
    }

    pub fn length_in_layout(array: &Variable) -> NonZeroU32 {
        NonZeroU32::new(array.ty.flat_length()).filter(|_| !array.ty.is_unsized_array()).unwrap_or(RUNTIME_SIZED_LENGTH)
    }

    /// The error for two resources that want one binding.
    pub fn clash_with(&self, other: &Self, place: naga::ResourceBinding) -> Diagnostic {
        let (names, naga::ResourceBinding { group, binding }) = ([&self.name, &other.name], place);
        let message = format!(
            "`{}` and `{}` both need binding {binding} of set {group}, and wgpu gives it to one",
            names[0], names[1]
        );
        let error = Diagnostic::error(DiagnosticKind::Unsupported, message);
        match [self.kind, other.kind].iter().any(|kind| matches!(kind, ResourceKind::Sampler(_))) {
            true => {
                error.with_note("the sampler of a combined one is `sampler_binding_offset` above its texture", None)
            }
            false => error,
        }
    }
}

/// A texture here is the one that is stored, so a `sampler2DRect` has a 2D one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ResourceKind {
    Texture(Texture),
    Sampler(Texture),
    Image(Texture, Option<ImageFormat>),
    UniformBlock { size: u32 },
    StorageBlock { size: u32, read_only: bool },
    Counters { binding: u32, size: u32 },
}

impl ResourceKind {
    /// Whether this is the second half of a combined sampler of type `ty`.
    pub fn is_sampler_of(self, ty: &Type) -> bool {
        matches!((self, ty.innermost()), (Self::Sampler(_), Type::Opaque(Opaque::Sampler(_))))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Placeholder {
    /// `uint f(int word, uint value)` on the word array in this global. For `CompareSwap` it is the weak form,
    /// `uvec2 f(int word, uint value, uint expected)`, which gives the old value and whether it was replaced.
    Atomic {
        op: AtomicOp,
        global: GlobalName<'static>,
    },
    /// The function's image store becomes this atomic.
    ImageAtomic(AtomicOp),
    /// The function's sample becomes a gather of this component.
    Gather(u8),
    /// The function's sample is taken at level 0.
    LevelZero,
    /// The function's size query asks for the sample count.
    SampleCount,
    /// The function gives the bits of its argument as its result type.
    Bitcast,
    /// The function does this operation on its arguments.
    Subgroup(SubgroupOp),
    /// The function does this on scalars or vectors, of which those of 64-bit integers are printed as doubles.
    Long {
        operation: LongOperation,
        takes: Scalar,
        gives: Scalar,
    },
    MemoryBarrier(naga::Barrier),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LongOperation {
    Convert,
    Binary(BinaryOp),
    Math(naga::MathFunction),
}
