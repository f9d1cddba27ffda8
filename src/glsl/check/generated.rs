//! Functions that the checker makes up, and built-in functions that it says in other operations.

use std::sync::Arc;

use super::Checker;
use crate::diagnostic::Span;
use crate::glsl::builtins::{self, Breadth, Builtin, Overload};
use crate::glsl::constant::Value;
use crate::glsl::tree::{
    Body, ExprId, ExprKind, Function, FunctionId, Parameter, Run, Statement, Storage, UnaryOp, Variable, VariableId,
};
use crate::glsl::types::Type;

impl Checker<'_, '_> {
    pub(super) fn declare_generated(
        &mut self,
        name: Arc<str>,
        parameters: Vec<Parameter>,
        result: Type,
        span: Span,
    ) -> FunctionId {
        self.unit.functions.push(Function { name, parameters, result, span, body: None, is_generated: true });
        FunctionId(self.unit.functions.len() as u32 - 1)
    }

    /// Gives a generated function its body. That must wait until no other is open: a body's expressions are one run.
    pub(super) fn define_generated(
        &mut self,
        id: FunctionId,
        build: impl FnOnce(&mut Self, &[VariableId]) -> Vec<Statement>,
    ) {
        let span = self.unit[id].span;
        let variable = |parameter: Parameter| Variable {
            qualifiers: parameter.qualifiers,
            ..Variable::new("".into(), parameter.ty, Storage::Local, span)
        };
        let declared = self.unit[id].parameters.clone();
        let parameters: Vec<VariableId> =
            declared.into_iter().map(|parameter| self.add_variable(variable(parameter))).collect();
        let start = self.unit.expressions.len() as u32;
        let statements = build(self, &parameters);
        let expressions = Run { start, length: self.unit.expressions.len() as u32 - start };
        self.unit[id].body = Some(Body { parameters, statements, expressions, discards: false, is_precise: false });
    }

    /// A call of the built-in overload that has exactly these arguments' types.
    fn exact_call(&mut self, name: &str, arguments: &[ExprId], span: Span) -> ExprId {
        let types = || arguments.iter().map(|&argument| &self.unit[argument].ty);
        let mut overloads = builtins::overloads(name, Breadth::of(&self.language)).iter();
        match overloads.find(|overload| overload.parameters.iter().map(|parameter| &parameter.ty).eq(types())) {
            Some(overload) => self.builtin_call(overload, arguments, span),
            // Only an argument that is already reported has another type.
            None => self.poison(span),
        }
    }

    /// `operand` gives each of the three, as often as it is needed.
    fn median(&mut self, mut operand: impl FnMut(&mut Self, usize) -> ExprId, span: Span) -> ExprId {
        let [low, high] = ["min", "max"].map(|name| {
            let pair = [0, 1].map(|at| operand(self, at));
            self.exact_call(name, &pair, span)
        });
        let third = operand(self, 2);
        self.exact_call("clamp", &[third, low, high], span)
    }

    pub(super) fn define_medians(&mut self) {
        for id in std::mem::take(&mut self.medians) {
            let span = self.unit[id].span;
            self.define_generated(id, |this, parameters| {
                vec![Statement::Return(Some(this.median(|this, at| this.variable_value(parameters[at], span), span)))]
            });
        }
    }

    /// The value of a call, if its function has no operation of its own in the tree.
    pub(super) fn in_other_operations(
        &mut self,
        overload: &Overload,
        arguments: &[ExprId],
        span: Span,
    ) -> Option<ExprId> {
        let result = || overload.result.clone();
        Some(match (overload.function, arguments) {
            (Builtin::Min | Builtin::Max, &[a, b, c]) => {
                let name = if overload.function == Builtin::Min { "min" } else { "max" };
                let first = self.exact_call(name, &[a, b], span);
                self.exact_call(name, &[first, c], span)
            }
            (Builtin::Median, _) if arguments.iter().all(|&argument| self.unit.constant(argument).is_some()) => {
                self.median(|_, at| arguments[at], span)
            }
            (Builtin::Median, _) => {
                let known = self.medians.iter().copied().find(|&id| self.unit[id].result == overload.result);
                let function = known.unwrap_or_else(|| {
                    let id = self.declare_generated(overload.name.into(), overload.parameters.clone(), result(), span);
                    self.medians.push(id);
                    id
                });
                self.add_call(function, arguments, span)
            }
            // Each invocation is a subgroup of its own.
            (Builtin::LoneBallot, _) => self.constructor(result(), arguments, span),
            (Builtin::LoneRead, &[value]) => self.add(ExprKind::Unary(UnaryOp::Plus, value), result(), span),
            (Builtin::LoneRead, &[value, invocation]) => {
                self.add(ExprKind::Sequence(invocation, value), result(), span)
            }
            // The extension lets this be false even where the samples are the same.
            (Builtin::SamplesIdentical, &[_, place]) => {
                let no = self.add_constant(&[Value::Bool(false)], result(), span);
                self.add(ExprKind::Sequence(place, no), result(), span)
            }
            _ => return None,
        })
    }
}
