//! Samplers, textures, images and counters as values.
//!
//! An opaque value is printed as the number of its slot, so it can sit in structs, arrays and parameters like any
//! `int`. Where the slot is known only at run time, the access is repeated for each slot that it can be:
//!
//! ```glsl
//! texture(maps[i], p)   // becomes   if (i == 0) { t1 = texture(…r0…, p); } if (i == 1) { t1 = texture(…r2…, p); }
//! ```
//!
//! A binding array is one slot, and the number of one of its elements has the index in its high bits.

use crate::diagnostic::{Diagnostic, DiagnosticKind};
use crate::glsl::tree::{BinaryOp, ExprId};
use crate::glsl::types::Type;
use crate::lower::text::{Operand, Printer, emit};

/// What one step of an index adds to the number of an element of a binding array.
pub(super) const ELEMENT_STEP: u32 = 1 << 12;
/// More than a stage can bind one by one. naga's time grows with the square of their number.
const MOST_CANDIDATES: usize = 1024;

impl Printer<'_> {
    /// The slots that the opaque expression `id` can be.
    fn possible_slots(&self, id: ExprId) -> Vec<u32> {
        let sources = self.stage.opaque_globals(self.shader, id);
        let reaches = |global| sources.as_ref().is_none_or(|sources| sources.contains(&global));
        let slots = self.lowered.uniforms.slots.iter().zip(0..);
        slots
            .filter(|(slot, _)| *self.ty(id) == Type::Opaque(slot.opaque) && reaches(slot.global))
            .map(|(_, index)| index)
            .collect()
    }

    /// Whether [`Self::with_slot`] prints its access just once, and where the expression stands.
    pub fn is_one_slot(&self, id: ExprId, value: &Operand) -> bool {
        !self.lowered.uniforms.has_binding_arrays
            && (value.known_slot().is_some() || self.possible_slots(id).len() == 1)
    }

    /// Prints `access` for each slot that the opaque expression `id`, whose value is `value`, can be.
    pub fn with_slot(
        &mut self,
        (id, value): (ExprId, &Operand),
        ty: &Type,
        mut access: impl FnMut(&mut Self, u32) -> Operand,
    ) -> Operand {
        if !self.lowered.uniforms.has_binding_arrays {
            return match value.known_slot() {
                Some(slot) => access(self, slot),
                None => self.choose(value, self.possible_slots(id), ty, access),
            };
        }
        let candidates =
            value.known_slot().map_or_else(|| self.possible_slots(id), |number| vec![number % ELEMENT_STEP]);
        let number = self.named(value.clone().with_type(Type::INT));
        let part = |operator| Operand::binary(Type::INT, &number, operator, &Operand::int(ELEMENT_STEP as i32));
        self.choose(&part(BinaryOp::Remainder), candidates, ty, |this, slot| {
            let global = this.lowered.uniforms.slots[slot as usize].global;
            match this.binding_array_length(global) {
                Some(_) => this.with_element(global, part(BinaryOp::Divide), |this| access(this, slot)),
                None => access(this, slot),
            }
        })
    }

    /// Prints `access` for each candidate, under a test of `selector` unless there is just one.
    pub fn choose(
        &mut self,
        selector: &Operand,
        candidates: Vec<u32>,
        ty: &Type,
        mut access: impl FnMut(&mut Self, u32) -> Operand,
    ) -> Operand {
        if let [only] = candidates[..] {
            return access(self, only);
        }
        let selector = self.named(selector.clone());
        let result = if *ty == Type::Void { Operand::nothing() } else { self.variable(ty) };
        if candidates.len() > MOST_CANDIDATES {
            let message =
                format!("without a binding array, an index can choose among {MOST_CANDIDATES} resources at most");
            self.report(Diagnostic::error(DiagnosticKind::Limit, message));
            return result;
        }
        for candidate in candidates {
            emit!(self, "if ({selector} == {candidate}) {{");
            let value = access(self, candidate);
            if !result.is_nothing() {
                self.assign(&result, &value);
            }
            self.push("}");
        }
        result
    }
}
