//! The user's functions. Every `out` parameter becomes `inout`: see `call.rs`.
//!
//! ```glsl
//! float f(float a, out float b) { … }   // becomes   float f0_1(const float v1, inout float v2) { … }
//! ```

use std::rc::Rc;

use super::LongFunction;
use crate::glsl::stage::FunctionRef;
use crate::glsl::tree::{Direction, VariableId};
use crate::glsl::types::{Holds, Type};
use crate::lower::text::{Printer, emit};

impl Printer<'_> {
    pub fn function_name(&self, function: FunctionRef) -> String {
        if self.stage.main == Some(function) {
            "main".to_owned()
        } else {
            format!("f{}_{}", function.shader, function.id.0)
        }
    }

    /// Whether a local can be a `const` parameter. Without `const`, naga copies the argument.
    pub fn is_read_only(&self, id: VariableId) -> bool {
        !self.unit[id].written && !self.unit[id].ty.holds(Holds::ARRAY | Holds::STRUCT | Holds::MATRIX)
    }

    /// A function that no shader defines yet gets an empty body, so that naga can check its callers.
    pub fn function(&mut self, reference: FunctionRef) {
        self.enter_shader(reference.shader);
        let function = self.stage.function(reference);
        self.mark(function.span);
        let mut parameters = Vec::new();
        for (index, parameter) in function.parameters.iter().enumerate() {
            let variable = function.body.as_ref().map(|body| body.parameters[index]);
            let qualifier = match parameter.direction {
                Direction::In if variable.is_some_and(|variable| self.is_read_only(variable)) => "const ",
                Direction::In => "",
                Direction::Out | Direction::InOut => "inout ",
            };
            let number = variable.map_or(index as u32, |variable| variable.0);
            parameters.push(format!("{qualifier}{} v{number}", self.type_name(&parameter.ty)));
        }
        let result = self.type_name(&function.result);
        self.begin_function(format!("{result} {}({})", self.function_name(reference), parameters.join(",")));
        let statements = function.body.as_ref().map_or(&[][..], |body| &body.statements);
        self.is_precise = function.body.as_ref().is_some_and(|body| body.is_precise);
        self.long_function = LongFunction::of(self.unit, function).map(Rc::new);
        if self.statements(statements) && function.result != Type::Void {
            let undefined = self.variable(&function.result);
            emit!(self, "return {undefined};");
        }
        self.finish_function();
    }
}
