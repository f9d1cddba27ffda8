//! Calls. naga passes `out` parameters by reference and evaluates their arguments twice, so each goes through a
//! temporary:
//!
//! ```glsl
//! f(a[i++])   // becomes   t1 = i; i = t1 + 1; t2 = a[t1]; f(t2); a[t1] = t2;
//! ```

use super::printer::{Printer, emit};
use crate::glsl::tree::{Direction, ExprId, FunctionId, Parameter};
use crate::glsl::types::Type;

impl Printer<'_> {
    pub(super) fn user_call(&mut self, id: ExprId, function: FunctionId, arguments: &[ExprId]) -> String {
        let definition = self.stage.definition(self.shader, function);
        self.call(id, &self.function_name(definition), &self.unit[function].parameters, arguments)
    }

    pub(super) fn call(&mut self, id: ExprId, name: &str, parameters: &[Parameter], arguments: &[ExprId]) -> String {
        let last_effect = arguments.iter().rposition(|&argument| self.traits(argument).has_effects).unwrap_or(0);
        let mut texts = Vec::with_capacity(arguments.len());
        let mut outputs = Vec::new();
        for (at, (parameter, &argument)) in parameters.iter().zip(arguments).enumerate() {
            if parameter.direction == Direction::In {
                let mut text = self.value(argument);
                // To naga, an array inside a struct is of another type than one outside.
                if parameter.ty.is_array() {
                    text = self.named(&parameter.ty, text);
                }
                texts.push(if at < last_effect { self.saved(argument, text) } else { text });
                continue;
            }
            let place = self.place(argument, true);
            // Shaders in the wild count on an `out` argument that is not written keeping its value.
            let copy = if *self.ty(argument) == parameter.ty {
                let old = self.load(&place, &parameter.ty);
                self.temporary(&parameter.ty, &old)
            } else {
                self.variable(&parameter.ty)
            };
            texts.push(copy.clone());
            outputs.push((place, self.ty(argument), &parameter.ty, copy));
        }
        let call = format!("{name}({})", texts.join(", "));
        let result = match self.ty(id) {
            _ if !self.traits(id).is_effect && *self.ty(id) != Type::Void => return call,
            Type::Void => {
                emit!(self, "{call};");
                String::new()
            }
            ty => self.temporary(ty, &call),
        };
        for (place, ty, passed, copy) in outputs {
            self.store(&place, ty, if ty == passed { copy } else { format!("{ty}({copy})") });
        }
        result
    }
}
