//! Calls. naga passes `out` parameters by reference and evaluates their arguments twice, so each goes through a
//! temporary:
//!
//! ```glsl
//! f(a[i++])   // becomes   t1 = i; i = t1 + 1; t2 = a[t1]; f(t2); a[t1] = t2;
//! ```

use super::trail::Trail;
use crate::glsl::tree::{Direction, ExprId, FunctionId, Parameter};
use crate::glsl::types::Type;
use crate::lower::text::{Operand, Printer};

impl Printer<'_> {
    pub fn user_call(&mut self, id: ExprId, function: FunctionId, arguments: &[ExprId]) -> Operand {
        let definition = self.stage.definition(self.shader, function);
        let parameters = &self.unit[function].parameters;
        let Some(wanted) = self.specialization(id, definition, arguments) else {
            return self.call(id, &self.function_name(definition), parameters, arguments);
        };
        let name = self.specialized_name(wanted.clone());
        self.call_with_trails(id, &name, parameters, arguments, &wanted.trails)
    }

    pub fn call(&mut self, id: ExprId, name: &str, parameters: &[Parameter], arguments: &[ExprId]) -> Operand {
        self.call_with_trails(id, name, parameters, arguments, &[])
    }

    fn call_with_trails(
        &mut self,
        id: ExprId,
        name: &str,
        parameters: &[Parameter],
        arguments: &[ExprId],
        trails: &[Option<Trail>],
    ) -> Operand {
        let last_effect = arguments.iter().rposition(|&argument| self.traits(argument).has_effects).unwrap_or(0);
        let mut passed = Vec::with_capacity(arguments.len());
        let mut outputs = Vec::new();
        for (at, (parameter, &argument)) in parameters.iter().zip(arguments).enumerate() {
            if let Some(Some(_)) = trails.get(at) {
                passed.extend(self.trail_arguments(argument));
                continue;
            }
            if parameter.direction == Direction::In {
                let mut value = self.value(argument);
                // To naga, an array inside a struct is of another type than one outside.
                if parameter.ty.is_array() {
                    value = self.named(value);
                }
                passed.push(if at < last_effect { self.saved(value) } else { value });
                continue;
            }
            let place = self.place(argument, true);
            // Shaders in the wild count on an `out` argument that is not written keeping its value.
            let copy = if *self.ty(argument) == parameter.ty {
                let old = self.load(&place);
                self.temporary(&old)
            } else {
                self.variable(&parameter.ty)
            };
            passed.push(copy.clone());
            outputs.push((place, self.ty(argument), copy));
        }
        let call = Operand::call(self.ty(id).clone(), name, &passed);
        let result = match call.ty {
            Type::Void => self.run(&call),
            _ if self.traits(id).is_effect => self.temporary(&call),
            _ => return call,
        };
        for (place, ty, copy) in outputs {
            let value = match ty.shape() {
                Some(shape) => self.construct_numeric(shape, vec![copy]),
                None => copy,
            };
            self.store(&place, value);
        }
        result
    }
}
