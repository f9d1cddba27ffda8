//! The user's functions. Every `out` parameter becomes `inout`: see `call.rs`.
//!
//! ```glsl
//! float f(float a, out float b) { … }   // becomes   float f0_1(const float v1, inout float v2) { … }
//! ```

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::{LongFunction, Part};
use super::trail::{Alias, Trail};
use crate::glsl::stage::FunctionRef;
use crate::glsl::tree::{Direction, ExprId, Run, VariableId};
use crate::glsl::types::{Holds, Type};
use crate::lower::text::{Printer, emit};

/// What the printer knows about the body of the user's function that it is in.
#[derive(Default)]
pub(in crate::lower) struct BodyState {
    /// How many blocks of statements are open.
    pub(super) depth: usize,
    /// How many of the shader's loops are open.
    pub(super) loops: u32,
    /// Whether it computes something `precise`.
    pub(super) is_precise: bool,
    /// Set by a statement that drops the value of its expression.
    pub unused_result: Option<ExprId>,
    /// The locals that stand for another place.
    pub(super) aliases: FxHashMap<VariableId, Alias>,
    /// The locals that are declared before their statement, which then only assigns.
    pub(super) declared_early: FxHashSet<VariableId>,
    /// Whether it is printed in parts.
    pub(super) is_long: bool,
    /// Set between those parts.
    pub(super) long_function: Option<Rc<LongFunction>>,
    /// Set in one of them.
    pub(super) part: Option<Part>,
}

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

    /// Starts on a function's body, or on the initializer of a global.
    pub fn begin_body(&mut self, expressions: Run, result: Type) {
        let long_function = LongFunction::of(self.unit, expressions, result).map(Rc::new);
        self.body = BodyState { is_long: long_function.is_some(), long_function, ..BodyState::default() };
    }

    /// A function that no shader defines yet gets an empty body, so that naga can check its callers.
    pub fn function(&mut self, reference: FunctionRef) {
        self.function_as(reference, &self.function_name(reference), &[]);
    }

    /// A parameter that has a trail stands for the place at the end of it.
    pub(super) fn function_as(&mut self, reference: FunctionRef, name: &str, trails: &[Option<Trail>]) {
        self.enter_shader(reference.shader);
        let function = self.stage.function(reference);
        self.mark(function.span);
        if let Some(body) = &function.body {
            self.begin_body(body.expressions, function.result.clone());
            self.body.is_precise = body.is_precise;
        }
        let mut parameters = Vec::new();
        for (index, parameter) in function.parameters.iter().enumerate() {
            let variable = function.body.as_ref().map(|body| body.parameters[index]);
            if let (Some(variable), Some(Some(trail))) = (variable, trails.get(index)) {
                self.trail_parameters(variable, trail, &mut parameters);
                continue;
            }
            let qualifier = match parameter.direction {
                Direction::In if variable.is_some_and(|variable| self.is_read_only(variable)) => "const ",
                Direction::In => "",
                Direction::Out | Direction::InOut => "inout ",
            };
            let number = variable.map_or(index as u32, |variable| variable.0);
            parameters.push(format!("{qualifier}{} v{number}", self.type_name(&parameter.ty)));
        }
        let result = self.type_name(&function.result);
        self.begin_function(format!("{result} {name}({})", parameters.join(",")));
        let statements = function.body.as_ref().map_or(&[][..], |body| &body.statements);
        if self.statements(statements) && function.result != Type::Void {
            let undefined = self.variable(&function.result);
            emit!(self, "return {undefined};");
        }
        self.finish_function();
        self.body = BodyState::default();
    }
}
