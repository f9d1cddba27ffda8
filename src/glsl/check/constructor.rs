//! Constructors and initializer lists.

use super::Checker;
use crate::diagnostic::Span;
use crate::glsl::constant::{self, Operand, Value};
use crate::glsl::language::gate;
use crate::glsl::parse::ast;
use crate::glsl::tree::{ExprId, ExprKind};
use crate::glsl::types::{Holds, Opaque, Shape, Type};

/// `declared`, with each missing array size taken from `actual`.
pub(super) fn with_sizes_of(declared: &Type, actual: &Type) -> Type {
    match (declared.as_array(), actual.as_array()) {
        (Some(ours), Some(theirs)) => {
            Type::array(with_sizes_of(&ours.element, &theirs.element), ours.length.or(theirs.length))
        }
        _ => declared.clone(),
    }
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn constructor(&mut self, ty: Type, arguments: &[ExprId], span: Span) -> ExprId {
        if ty.is_error() || self.any_error(arguments) {
            return self.poison(span);
        }
        match ty {
            Type::Numeric(shape) => match self.numeric_constructor_fault(shape, arguments, span) {
                Some(message) => self.fail(span, message),
                None => self.construct_numeric(shape, arguments, span),
            },
            Type::Opaque(Opaque::Sampler(texture)) if self.language.vulkan => {
                self.join_sampler(texture, arguments, span)
            }
            Type::Opaque(Opaque::Texture(_)) => {
                self.fail(span, format!("in Vulkan's GLSL `{ty}` is a type; the function is `texture`"))
            }
            _ if ty == Type::Void || ty.holds(Holds::OPAQUE) => self.fail(span, format!("`{ty}` has no constructor")),
            Type::Array(_) if !self.require(gate::V120, span, "array constructors") => self.poison(span),
            _ => self.construct_aggregate(ty, arguments, span),
        }
    }

    fn numeric_constructor_fault(&mut self, shape: Shape, arguments: &[ExprId], span: Span) -> Option<String> {
        let mut given = 0;
        for &argument in arguments {
            let Some(part) = self.unit[argument].ty.shape() else {
                return Some(format!("`{shape}` cannot be made from a value of type `{}`", self.ty(argument)));
            };
            if given >= shape.components() {
                return Some(format!("too many arguments for `{shape}`"));
            }
            if shape.is_matrix() && part.is_matrix() {
                self.require(gate::since(120, 100), span, "matrices made from matrices");
                return (arguments.len() > 1)
                    .then(|| "a matrix that is made from a matrix takes no other argument".to_owned());
            }
            given += part.components();
        }
        (given != 1 && given < shape.components())
            .then(|| format!("`{shape}` needs {} components, but is given {given}", shape.components()))
    }

    pub(super) fn construct_numeric(&mut self, shape: Shape, arguments: &[ExprId], span: Span) -> ExprId {
        let operands: Option<Vec<Operand<'_>>> = arguments.iter().map(|&argument| self.operand(argument)).collect();
        if let Some(operands) = operands {
            return self.add_folded(&constant::construct(shape, &operands), shape.into(), arguments, span);
        }
        let run = self.add_arguments(arguments);
        self.add(ExprKind::Construct(run), shape.into(), span)
    }

    /// Builds a value from exactly one argument for each element, field, column or component.
    fn construct_aggregate(&mut self, mut ty: Type, arguments: &[ExprId], span: Span) -> ExprId {
        if let (Some(array), Some(&first)) = (ty.as_array(), arguments.first()) {
            let length = array.length.unwrap_or(arguments.len() as u32);
            ty = self
                .within_limits(Type::array(with_sizes_of(&array.element, &self.unit[first].ty), Some(length)), span);
        }
        let expected = ty.indexed().map_or(ty.fields().len(), |(_, length)| length.unwrap_or(1) as usize);
        if ty.is_error() {
            return self.poison(span);
        } else if expected != arguments.len() {
            return self.fail(span, format!("`{ty}` needs {expected} value(s), but is given {}", arguments.len()));
        }
        let action = if ty.fields().is_empty() { "initialize an element" } else { "initialize a member" };
        let parts: Vec<ExprId> =
            arguments.iter().zip(ty.parts()).map(|(&argument, part)| self.coerce(argument, &part, action)).collect();
        if self.any_error(&parts) || ty.parts().iter().any(Type::is_error) {
            return self.poison(span);
        }
        match parts.iter().map(|&part| self.unit.constant(part)).collect::<Option<Vec<&[Value]>>>() {
            Some(values) => self.add_folded(&values.concat(), ty, &parts, span),
            None => {
                let run = self.add_arguments(&parts);
                self.add(ExprKind::Construct(run), ty, span)
            }
        }
    }

    /// The value of an initializer for type `ty`, not yet converted to it.
    pub(super) fn initializer(&mut self, expr: &ast::Expr<'a>, ty: &Type) -> ExprId {
        let ast::ExprKind::List(items) = expr.kind else { return self.value(expr) };
        let part = |index: usize| match ty.indexed() {
            Some((element, _)) => element,
            None => ty.fields().get(index).map_or(Type::Error, |field| field.ty.clone()),
        };
        let parts: Vec<ExprId> =
            items.iter().enumerate().map(|(index, item)| self.initializer(item, &part(index))).collect();
        if ty.is_error() || self.any_error(&parts) {
            self.poison(expr.span)
        } else if ty.indexed().is_none() && ty.fields().is_empty() {
            self.fail(expr.span, format!("`{ty}` cannot be initialized with a list"))
        } else {
            self.construct_aggregate(ty.clone(), &parts, expr.span)
        }
    }
}
