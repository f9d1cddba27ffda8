//! How a stage that runs as compute keeps its outputs in the scratch buffer, and how the next one finds them.

use rustc_hash::FxHashMap;

use super::memory::{Backing, Sum, View};
use super::printer::Printer;
use crate::glsl::ShaderType;
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::memory_layout::MemoryLayout;
use crate::glsl::stage::{GlobalId, Stage};
use crate::glsl::tree::{Storage, Variable};
use crate::glsl::types::{Field, Flags, Qualifiers, Type};

const LAYOUT: MemoryLayout = MemoryLayout::STD430;

/// The layout of one vertex, and of one patch. Offsets are in bytes and strides in words.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    pub stride: u32,
    pub patch_stride: u32,
    offsets: FxHashMap<GlobalId, u32>,
}

/// Where the producer's record has an input.
#[derive(Clone, Debug)]
pub(crate) enum InputSource {
    Whole(u32),
    /// Each member of `gl_in` on its own.
    Members(Vec<u32>),
}

fn is_patch(variable: &Variable) -> bool {
    variable.qualifiers.flags.contains(Flags::PATCH)
}

impl Record {
    pub fn of(stage: &Stage) -> Self {
        // A geometry shader's slot starts with a flag, and a patch with its six levels.
        let mut vertex_end: u32 = if stage.kind == ShaderType::Geometry { 4 } else { 0 };
        let mut patch_end: u32 = 24;
        let mut offsets = FxHashMap::default();
        for (id, global) in stage.with_storage(Storage::Output).filter(|(_, global)| global.active) {
            let variable = &global.variable;
            let offset = match variable.builtin {
                Some(BuiltinVariable::TessLevelOuter) => 0,
                Some(BuiltinVariable::TessLevelInner) => 16,
                _ => {
                    let extent = LAYOUT.extent(variable.vertex_type(stage.kind));
                    let end = if is_patch(variable) { &mut patch_end } else { &mut vertex_end };
                    let offset = end.next_multiple_of(extent.align);
                    *end = offset.saturating_add(extent.size).min(1 << 30);
                    offset
                }
            };
            offsets.insert(id, offset);
        }
        Self { stride: vertex_end.div_ceil(4).max(1), patch_stride: patch_end.div_ceil(4), offsets }
    }

    /// The offset of a part of an output; `path` has a member, element, column or component for each level.
    pub fn offset(&self, stage: &Stage, id: GlobalId, path: &[u32]) -> Option<u32> {
        let mut view = scratch_view(stage[id].variable.vertex_type(stage.kind).clone(), *self.offsets.get(&id)?);
        for &step in path {
            view = if view.ty.fields().is_empty() {
                view.element(&super::memory::Subscript::Constant(step))
            } else {
                view.field(step as usize)
            };
        }
        view.offset.known()
    }

    /// The offset of a built-in output, which a control shader has as a member of `gl_out`.
    pub fn builtin_offset(&self, stage: &Stage, builtin: BuiltinVariable) -> Option<u32> {
        let Some(block) = stage.builtin(Storage::Output, BuiltinVariable::PerVertex) else {
            return self.offset(stage, stage.builtin(Storage::Output, builtin)?, &[]);
        };
        let member =
            stage[block].variable.ty.innermost().fields().iter().position(|field| &*field.name == builtin.name())?;
        self.offset(stage, block, &[member as u32])
    }
}

fn scratch_view(ty: Type, offset: u32) -> View {
    let mut view = View::new(Backing::Array("scratch.d".to_owned()), 4, ty, LAYOUT);
    view.offset = Sum::of(offset);
    view
}

fn with_offsets(ty: &Type, offsets: &[u32]) -> Type {
    let placed = |(field, &offset): (&Field, &u32)| Field {
        qualifiers: Qualifiers { offset: Some(offset), ..field.qualifiers },
        ..field.clone()
    };
    ty.with_innermost(Type::structure(
        crate::glsl::builtins::variables::PER_VERTEX_BLOCK.into(),
        ty.innermost().fields().iter().zip(offsets).map(placed).collect(),
    ))
}

impl Printer<'_> {
    /// The inputs that come from another stage, and the outputs of a control shader, are used in place.
    pub(super) fn record_view(&mut self, id: GlobalId) -> Option<View> {
        let (emulation, variable) = (self.emulation?, &self.stage[id].variable);
        let (mut view, vertex_function) = match (variable.storage, emulation.inputs.get(&id)) {
            (Storage::Input, Some(InputSource::Whole(offset))) => {
                (scratch_view(variable.ty.clone(), *offset), "input_vertex")
            }
            (Storage::Input, Some(InputSource::Members(offsets))) => {
                (scratch_view(with_offsets(&variable.ty, offsets), 0), "input_vertex")
            }
            (Storage::Output, _) if self.stage.kind == ShaderType::TessControl => {
                (scratch_view(variable.ty.clone(), *emulation.record.offsets.get(&id)?), "output_vertex")
            }
            _ => return None,
        };
        if is_patch(variable) {
            view.offset = view.offset.plus("patch_record");
        } else {
            view.vertex_function = Some(vertex_function);
        }
        Some(view)
    }

    /// Copies the outputs to the record that starts at word `base`.
    pub(super) fn store_outputs(&mut self, record: &Record, base: &str) {
        for (id, global) in self.stage.with_storage(Storage::Output) {
            let Some(&offset) = record.offsets.get(&id) else { continue };
            let mut view = scratch_view(global.variable.ty.clone(), offset);
            view.offset = view.offset.plus(base);
            let value = self.private_global(id);
            self.store_view(&view, value);
        }
    }
}
