//! Rules for the inputs and outputs of a stage.

use super::Checker;
use super::layout::Items;
use super::qualifier::Declared;
use crate::diagnostic::Span;
use crate::glsl::ShaderType;
use crate::glsl::language::{Extensions, gate};
use crate::glsl::parse::ast::StorageWord;
use crate::glsl::tree::{Storage, Variable};
use crate::glsl::types::{Flags, Holds, Interpolation, Qualifiers, Type};

impl Checker<'_, '_> {
    /// Refuses the qualifiers that only make sense between two stages.
    pub(super) fn check_not_varying(&mut self, qualifiers: &Qualifiers, span: Span) {
        let interpolated = qualifiers.interpolation.is_some() || qualifiers.flags.intersects(Flags::AUXILIARY);
        self.forbid(interpolated, span, "interpolation qualifiers are only for variables that pass between stages");
        self.forbid(
            qualifiers.flags.contains(Flags::INVARIANT),
            span,
            "`invariant` is only for variables that pass between stages",
        );
    }

    pub(super) fn can_be_invariant(&self, storage: Storage) -> bool {
        match (storage, self.stage()) {
            (Storage::Output, ShaderType::Fragment) => self.language.since(130, 100),
            (Storage::Output, _) => true,
            (Storage::Input, stage) => stage != ShaderType::Vertex && !self.language.since(0, 300),
            _ => false,
        }
    }

    pub(super) fn check_interface_variable(&mut self, variable: &mut Variable, declared: &Declared) {
        let (storage, span, qualifiers) = (variable.storage, variable.span, variable.qualifiers);
        let old_word = matches!(declared.storage, Some(StorageWord::Attribute | StorageWord::Varying));
        let plain = Qualifiers { flags: qualifiers.flags - Flags::INVARIANT, ..qualifiers };
        self.forbid(
            qualifiers.flags.intersects(Flags::MEMORY),
            span,
            "memory qualifiers are only for images and storage blocks",
        );
        self.forbid(
            qualifiers.flags.contains(Flags::INVARIANT) && !self.can_be_invariant(storage),
            span,
            "this variable cannot be `invariant`",
        );
        let (allowed, location_gate) = match (self.stage(), storage) {
            (ShaderType::Vertex, Storage::Input) => {
                self.check_not_varying(&plain, span);
                self.check_attribute_type(&variable.ty, span);
                (Items::empty(), gate::ATTRIB_LOCATION)
            }
            (ShaderType::Fragment, Storage::Output) => {
                self.check_not_varying(&plain, span);
                self.check_fragment_output(variable);
                (Items::INDEX, gate::ATTRIB_LOCATION)
            }
            _ => {
                let modern = qualifiers.interpolation.is_some() || qualifiers.flags.contains(Flags::SAMPLE);
                let mixes_styles = old_word && modern && !self.language.has(gate::only(Extensions::GPU_SHADER4));
                self.tolerate(mixes_styles, span, "this qualifier needs `in` or `out`, not `varying`");
                let ty = variable.vertex_type(self.stage());
                self.check_varying(ty, &qualifiers, storage, span);
                self.check_es_varying_shape(ty, span);
                (if storage == Storage::Output { Items::CAPTURE } else { Items::empty() }, gate::VARYING_LOCATION)
            }
        };
        self.allow_layout(declared, allowed | Items::LOCATION | Items::COMPONENT, "this input or output");
        if qualifiers.location.is_some() {
            self.require(location_gate, declared.span, "locations on this kind of variable");
            self.tolerate(old_word && !self.language.since(130, 0), span, "a location needs `in` or `out`");
        }
        self.check_component(&variable.ty, &qualifiers, span);
        if storage == Storage::Output {
            variable.qualifiers.capture = self.output_capture(qualifiers.capture, &variable.ty, span);
        }
    }

    pub(super) fn check_component(&mut self, ty: &Type, qualifiers: &Qualifiers, span: Span) {
        let Some(component) = qualifiers.component else { return };
        self.forbid(qualifiers.location.is_none(), span, "`component` needs a `location`");
        let fits = ty.innermost().shape().is_some_and(|shape| {
            let words = shape.scalar.bytes().div_ceil(4);
            !shape.is_matrix() && component % words == 0 && component.saturating_add(words * u32::from(shape.rows)) <= 4
        });
        self.forbid(!fits, span, format_args!("`{ty}` does not fit in a location from component {component} on"));
    }

    fn check_attribute_type(&mut self, ty: &Type, span: Span) {
        self.forbid(
            ty.holds(Holds::BOOL | Holds::STRUCT),
            span,
            format_args!("a vertex shader input cannot be `{ty}`"),
        );
        if ty.holds(Holds::INTEGER) {
            self.require(gate::INTEGERS, span, "integer vertex inputs");
        }
        if ty.holds(Holds::DOUBLE) {
            self.require(gate::since(410, 0).or(Extensions::DOUBLE_ATTRIBUTES), span, "double vertex inputs");
        }
        if ty.is_array() {
            self.require(gate::since(150, 0), span, "arrays as vertex inputs");
        }
    }

    fn check_fragment_output(&mut self, variable: &Variable) {
        let (ty, span, qualifiers) = (&variable.ty, variable.span, variable.qualifiers);
        let nested = self.language.es && ty.summary().depth > 1;
        let refused = nested || ty.holds(Holds::BOOL | Holds::STRUCT | Holds::MATRIX | Holds::WIDE);
        self.forbid(refused, span, format_args!("a fragment shader output cannot be `{ty}`"));
        if let Some(index) = qualifiers.index {
            self.forbid(
                index > 1 || qualifiers.location.is_none(),
                span,
                "`index` must be 0 or 1, and needs a `location`",
            );
        }
    }

    /// Rules for a variable or a block member that passes between two stages.
    pub(super) fn check_varying(&mut self, ty: &Type, qualifiers: &Qualifiers, storage: Storage, span: Span) {
        self.check_patch(qualifiers.flags, storage, span);
        self.forbid(ty.holds(Holds::BOOL), span, format_args!("`{ty}` cannot pass between stages: it holds `bool`"));
        if ty.holds(Holds::STRUCT) {
            self.require(gate::since(150, 300), span, "structs that pass between stages");
        }
        if ty.holds(Holds::INTEGER | Holds::DOUBLE)
            && self.require(gate::INTEGERS, span, "integers that pass between stages")
        {
            let interpolated = self.stage() == ShaderType::Fragment
                || (self.stage() == ShaderType::Vertex && self.language.es && self.language.version == 300);
            let flat = qualifiers.interpolation == Some(Interpolation::Flat);
            self.forbid(
                interpolated && !flat,
                span,
                format_args!("`{ty}` cannot be interpolated, so it must be `flat`"),
            );
        }
    }

    fn check_es_varying_shape(&mut self, ty: &Type, span: Span) {
        let at_the_ends = matches!(self.stage(), ShaderType::Vertex | ShaderType::Fragment);
        self.forbid(
            self.language.es && at_the_ends && ty.summary().depth > 1,
            span,
            "in GLSL ES, arrays and structs that pass between stages cannot be nested",
        );
    }
}
