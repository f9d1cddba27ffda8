//! How a stage that runs as compute keeps its outputs in the scratch buffer.

use rustc_hash::FxHashMap;

use crate::glsl::ShaderType;
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::stage::{GlobalId, Stage};
use crate::glsl::tree::{Storage, Variable};
use crate::glsl::types::{Flags, Type};
use crate::lower::{Harness, WORD};

/// The layout of one vertex, and of one patch. Offsets are in bytes and strides in words.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    pub stride: u32,
    pub patch_stride: u32,
    offsets: FxHashMap<GlobalId, u32>,
}

pub(super) fn is_patch(variable: &Variable) -> bool {
    variable.qualifiers.flags.contains(Flags::PATCH)
}

/// The n-th member, element, column or component, and its offset.
fn part(ty: &Type, index: u32) -> Option<(Type, u32)> {
    // A 64-bit scalar has two words.
    if ty.shape().is_some_and(|shape| shape.is_scalar()) {
        return Some((Type::UINT, index * WORD));
    }
    let Some((element, _)) = ty.indexed() else {
        let (offset, _) = Harness::LAYOUT.place_fields(ty.fields()).nth(index as usize)?;
        return Some((ty.fields()[index as usize].ty.clone(), offset));
    };
    let stride = Harness::LAYOUT.array_stride(&element);
    Some((element, index.saturating_mul(stride)))
}

impl Record {
    pub fn of(stage: &Stage) -> Self {
        // A geometry shader's slot starts with a flag, and a patch with its six levels.
        let mut vertex_end = if stage.kind == ShaderType::Geometry { WORD } else { 0 };
        let mut patch_end = 6 * WORD;
        let mut offsets = FxHashMap::default();
        for (id, global) in stage.with_storage(Storage::Output).filter(|(_, global)| global.active) {
            let variable = &global.variable;
            let offset = match variable.builtin {
                Some(BuiltinVariable::TessLevelOuter) => 0,
                Some(BuiltinVariable::TessLevelInner) => 4 * WORD,
                _ => {
                    let extent = Harness::LAYOUT.extent(variable.vertex_type(stage.kind));
                    let end = if is_patch(variable) { &mut patch_end } else { &mut vertex_end };
                    let offset = end.next_multiple_of(extent.align.max(WORD));
                    *end = offset.saturating_add(extent.size).min(1 << 30);
                    offset
                }
            };
            offsets.insert(id, offset);
        }
        // Whole quads, so that a record can be copied in those.
        let stride = vertex_end.div_ceil(WORD).max(1).next_multiple_of(4);
        Self { stride, patch_stride: patch_end.div_ceil(WORD), offsets }
    }

    /// The offset of a part of an output; `path` has a member, element, column or component for each level.
    pub fn offset(&self, stage: &Stage, id: GlobalId, path: &[u32]) -> Option<u32> {
        let whole = (stage[id].variable.vertex_type(stage.kind).clone(), *self.offsets.get(&id)?);
        let descend = |(ty, offset): (Type, u32), &index: &u32| {
            part(&ty, index).map(|(part, further)| (part, offset.saturating_add(further)))
        };
        path.iter().try_fold(whole, descend).map(|(_, offset)| offset)
    }

    /// The offset of a built-in output, which a control shader has as a member of `gl_out`.
    pub fn builtin_offset(&self, stage: &Stage, builtin: BuiltinVariable) -> Option<u32> {
        let Some(block) = stage.builtin(Storage::Output, BuiltinVariable::PerVertex) else {
            return self.offset(stage, stage.builtin(Storage::Output, builtin)?, &[]);
        };
        let fields = stage[block].variable.ty.innermost().fields();
        self.offset(stage, block, &[fields.iter().position(|field| &*field.name == builtin.name())? as u32])
    }
}
