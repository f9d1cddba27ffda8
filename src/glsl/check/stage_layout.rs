//! Declarations with qualifiers alone, such as `layout(triangles) in;`, and the arrays that they give a size.

use super::Checker;
use super::layout::Items;
use super::qualifier::{Declared, Site};
use crate::diagnostic::Span;
use crate::glsl::ShaderType;
use crate::glsl::builtins::variables::{
    MAX_GEOMETRY_INVOCATIONS, MAX_GEOMETRY_VERTICES, MAX_PATCH_VERTICES, MAX_WORK_GROUP_INVOCATIONS,
    MAX_WORK_GROUP_SIZE,
};
use crate::glsl::parse::ast::{Qualifier, StorageWord};
use crate::glsl::tree::{StageLayout, Storage, VariableId};
use crate::glsl::types::{Flags, Type};

impl<'a> Checker<'_, 'a> {
    pub(super) fn defaults(&mut self, list: &[Qualifier<'a>]) {
        let declared = self.qualifiers(list, if self.scopes.is_global() { Site::Global } else { Site::Local });
        let span = declared.span;
        let has_others = !declared.qualifiers.flags.is_empty()
            || declared.qualifiers.interpolation.is_some()
            || declared.subroutine.is_some();
        let mut stage = declared.layout.stage;
        match declared.storage.filter(|_| !has_others && declared.layout.has(Items::all())) {
            Some(StorageWord::Uniform) => return self.set_block_defaults(Storage::Uniform, &declared),
            Some(StorageWord::Buffer) => return self.set_block_defaults(Storage::Buffer, &declared),
            Some(StorageWord::In) => self.allow_layout(&declared, Items::STAGE_INPUT, "the inputs as a whole"),
            Some(StorageWord::Out) => {
                let is_captured = !matches!(self.stage(), ShaderType::Fragment | ShaderType::Compute);
                let capture = if is_captured { Items::CAPTURE } else { Items::empty() };
                self.allow_layout(&declared, Items::STAGE_OUTPUT | capture, "the outputs as a whole");
                self.forbid(
                    stage.input.is_some() && stage.output.is_some(),
                    span,
                    "there can be only one output primitive",
                );
                stage.output = stage.input.take().or(stage.output);
                self.set_capture_defaults(&declared);
            }
            _ => _ = self.error(span, "these qualifiers declare nothing"),
        }
        // For glslang, each declaration gives only the dimensions that it names.
        if let (Some(old), Some(new), true) =
            (&mut self.unit.layout.local_size, &mut stage.local_size, self.language.vulkan)
        {
            for (old, new) in old.iter_mut().zip(new).filter(|(old, new)| **old == 1 || **new == 1) {
                *old *= *new;
                *new = *old;
            }
        }
        self.check_stage_limits(&stage, span);
        if let Err(setting) = self.unit.layout.merge(&stage) {
            self.error(span, format!("this contradicts an earlier declaration of {setting}"));
        }
        for index in 0..self.unit.variables.len() {
            self.size_per_vertex_array(VariableId(index as u32));
        }
    }

    fn set_block_defaults(&mut self, storage: Storage, declared: &Declared) {
        self.allow_layout(declared, Items::PACKING | Items::MATRIX_ORDER, "a default for blocks");
        let written = declared.qualifiers;
        self.check_packing(storage, &written, declared.span);
        let defaults = self.block_defaults.entry(storage).or_default();
        defaults.packing = written.packing.or(defaults.packing);
        defaults.row_major = written.row_major.or(defaults.row_major);
    }

    pub(super) fn check_stage_limits(&mut self, stage: &StageLayout, span: Span) {
        let size = |axis: usize| stage.local_size.map(|size| size[axis]);
        let product = stage.local_size.map(|size| size.into_iter().fold(1, u32::saturating_mul));
        let ranges = [
            ("`max_vertices`", stage.max_vertices, 0, MAX_GEOMETRY_VERTICES),
            ("`invocations`", stage.invocations, 1, MAX_GEOMETRY_INVOCATIONS),
            ("`vertices`", stage.patch_vertices, 1, MAX_PATCH_VERTICES),
            ("`local_size_x`", size(0), 1, MAX_WORK_GROUP_SIZE[0]),
            ("`local_size_y`", size(1), 1, MAX_WORK_GROUP_SIZE[1]),
            ("`local_size_z`", size(2), 1, MAX_WORK_GROUP_SIZE[2]),
            ("the size of a work group", product, 1, MAX_WORK_GROUP_INVOCATIONS),
        ];
        let broken =
            ranges.into_iter().find(|(_, value, low, high)| value.is_some_and(|value| value < *low || value > *high));
        if let Some((name, _, low, high)) = broken {
            self.error(span, format!("{name} must be from {low} to {high}"));
        }
    }

    /// Whether the outermost dimension of this variable counts vertices.
    pub(super) fn is_per_vertex_array(&self, id: VariableId) -> bool {
        self.unit[id].is_per_vertex(self.stage())
    }

    /// Gives a per-vertex array the length that the stage implies, or checks the one that it has.
    pub(super) fn size_per_vertex_array(&mut self, id: VariableId) {
        if !self.is_per_vertex_array(id) {
            return;
        }
        let variable = &self.unit[id];
        let (name, span) = (variable.name.clone(), variable.span);
        let Some(array) = variable.ty.as_array() else {
            let message = format!("`{}` must be an array, with one element for each vertex", variable.interface_name());
            self.forbid(!self.unit[id].ty.is_error(), span, message);
            return;
        };
        let required = match (self.stage(), variable.storage) {
            (ShaderType::Geometry, _) => self.unit.layout.input.map(|input| input.vertices()),
            (_, Storage::Input) => Some(MAX_PATCH_VERTICES),
            _ => self.unit.layout.patch_vertices,
        };
        let sibling = |other: &&crate::glsl::tree::Variable| {
            other.storage == variable.storage && other.is_per_vertex(self.stage())
        };
        let expected = required
            .or_else(|| self.unit.variables.iter().filter(sibling).find_map(|other| other.ty.as_array()?.length));
        match (array.length, expected) {
            (Some(length), Some(expected)) if length != expected => {
                self.error(span, format!("`{name}` has {length} element(s), but there are {expected} vertices"));
            }
            (None, Some(expected)) if required.is_some() => {
                let (element, implied) = (array.element.clone(), variable.implied_length(None));
                self.forbid(
                    implied > expected,
                    span,
                    format_args!(
                        "`{name}` is indexed at {}, but there are {expected} vertices",
                        implied.saturating_sub(1)
                    ),
                );
                self.unit[id].ty = Type::array(element, Some(expected));
            }
            _ => {}
        }
    }

    pub(super) fn check_patch(&mut self, flags: Flags, storage: Storage, span: Span) {
        let allowed = matches!(
            (self.stage(), storage),
            (ShaderType::TessControl, Storage::Output) | (ShaderType::TessEvaluation, Storage::Input)
        );
        self.forbid(
            flags.contains(Flags::PATCH) && !allowed,
            span,
            "`patch` is only for outputs of control shaders and inputs of evaluation shaders",
        );
    }
}
