//! Samplers, images and counters as values.
//!
//! An opaque value is printed as the number of its slot, so it can sit in structs, arrays and parameters like any
//! `int`. Where the slot is known only at run time, the access is repeated for each slot that it can be:
//!
//! ```glsl
//! texture(maps[i], p)   // becomes   if (i == 0) { t1 = texture(…r0…, p); } if (i == 1) { t1 = texture(…r2…, p); }
//! ```

use crate::glsl::tree::ExprId;
use crate::glsl::types::Type;
use crate::lower::text::{Operand, Printer, emit};

impl Printer<'_> {
    /// The slots that the opaque expression `id`, whose value is `value`, can be.
    pub fn possible_slots(&self, id: ExprId, value: &Operand) -> Vec<u32> {
        if let Some(slot) = value.known_slot() {
            return vec![slot];
        }
        let root = self.unit.root_variable(id);
        let direct = root.and_then(|root| self.stage.global_of(self.shader, root));
        let passed = root.and_then(|root| self.stage.opaque_sources.get(&(self.shader, root)));
        let reaches = |global| {
            root.is_none() || direct == Some(global) || passed.is_some_and(|sources| sources.contains(&global))
        };
        let slots = self.lowered.uniforms.slots.iter().zip(0..);
        slots
            .filter(|(slot, _)| value.ty == Type::Opaque(slot.opaque) && reaches(slot.global))
            .map(|(_, index)| index)
            .collect()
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
