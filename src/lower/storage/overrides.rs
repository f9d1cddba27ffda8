//! Specialization constants, as wgpu's overrides.
//!
//! naga evaluates whatever depends only on overrides when it makes a pipeline, and fails on a division by zero or an
//! index out of range even in code that never runs. So each use goes through a variable:
//!
//! ```glsl
//! 1 / count   // becomes   int t1 = g0; … 1 / t1
//! ```

use crate::glsl::stage::GlobalId;
use crate::glsl::tree::Storage;
use crate::lower::GlobalName;
use crate::lower::text::{Operand, Printer};

impl Printer<'_> {
    /// Declares the unused ones too, since a pipeline may give a value to any of them.
    pub fn declare_overrides(&mut self) {
        for (id, global) in self.stage.with_storage(Storage::Constant) {
            self.enter_shader(global.shader);
            self.span = global.variable.span;
            let default = global.variable.initializer.and_then(|(value, _)| self.unit.constant(value));
            let Some((&[default], constant_id)) = default.zip(global.variable.qualifiers.constant_id) else {
                self.broken_invariant("a specialization constant with no value");
                continue;
            };
            match (u16::try_from(constant_id), Operand::literal(default)) {
                (Ok(_), Some(value)) => {
                    let (ty, name) = (&value.ty, GlobalName::Own(id));
                    self.declare_global(&format!(
                        "layout(constant_id = {constant_id}) const {ty} {name} = {};",
                        value.bare()
                    ));
                }
                (Err(_), _) => _ = self.unsupported(&format!("a `constant_id` above {}", u16::MAX)),
                (_, None) => _ = self.unsupported("a specialization constant that is no finite 32-bit value"),
            }
        }
    }

    pub fn override_value(&mut self, id: GlobalId) -> Operand {
        self.temporary(&Operand::variable(self.stage[id].variable.ty.clone(), GlobalName::Own(id).to_string()))
    }
}
