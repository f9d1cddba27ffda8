//! Unary, binary, assignment, selection and sequence operators.

use super::Checker;
use crate::diagnostic::Span;
use crate::glsl::constant::{self, Value};
use crate::glsl::language::gate;
use crate::glsl::parse::ast;
use crate::glsl::tree::{BinaryOp, ExprId, ExprKind, Known, UnaryOp};
use crate::glsl::types::{Holds, Scalar, Shape, Type};

/// The result of an operator on two operands that already have the same scalar type.
fn arithmetic_result(operator: BinaryOp, left: Shape, right: Shape) -> Option<Shape> {
    match (left.is_matrix(), right.is_matrix()) {
        _ if left.is_scalar() => Some(right),
        _ if right.is_scalar() => Some(left),
        (true, _) if operator == BinaryOp::Multiply => {
            (left.columns == right.rows).then_some(Shape { columns: right.columns, ..left })
        }
        (false, true) if operator == BinaryOp::Multiply => {
            (left.rows == right.rows).then_some(left.scalar.vector(right.columns))
        }
        _ => (left == right).then_some(left),
    }
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn unary(&mut self, operator: UnaryOp, operand: &ast::Expr<'a>, span: Span) -> ExprId {
        let operand = self.value(operand);
        let ty = self.ty(operand);
        if ty.is_error() || (operator == UnaryOp::Complement && !self.require(gate::INTEGERS, span, "the operator `~`"))
        {
            return self.poison(span);
        }
        let fits = ty.shape().is_some_and(|shape| match operator {
            UnaryOp::Plus | UnaryOp::Negate => shape.scalar != Scalar::Bool,
            UnaryOp::Not => ty == Type::BOOL,
            UnaryOp::Complement => shape.scalar.is_integer(),
        });
        if !fits {
            return self.fail(span, format!("the operator `{}` does not take `{ty}`", operator.text()));
        }
        let Some(values) = self.unit.constant(operand) else {
            return self.add(ExprKind::Unary(operator, operand), ty, span);
        };
        let values: Vec<Value> = values.iter().map(|&value| constant::unary(operator, value)).collect();
        self.add_folded(&values, ty, &[operand], span)
    }

    pub(super) fn step(&mut self, target: &ast::Expr<'a>, operator: BinaryOp, postfix: bool, span: Span) -> ExprId {
        let target = self.value(target);
        let ty = self.ty(target);
        if !ty.is_error() && ty.shape().is_none_or(|shape| shape.scalar == Scalar::Bool) {
            return self.fail(span, format!("the operator `{0}{0}` does not take `{ty}`", operator.text()));
        }
        self.check_writable(target);
        self.add(ExprKind::Step { target, operator, postfix }, ty, span)
    }

    /// Converts whichever operand is needed so that both have one scalar type.
    fn unify_scalars(&mut self, left: ExprId, right: ExprId) -> Option<(ExprId, ExprId)> {
        let Some((a, b)) = self.unit[left].ty.shape().zip(self.unit[right].ty.shape()) else {
            return Some((left, right));
        };
        let scalar = a.scalar.max(b.scalar);
        Some((self.convert(left, &a.of(scalar).into())?, self.convert(right, &b.of(scalar).into())?))
    }

    /// The converted operands and the result's type, or `None` if the operator does not take these.
    fn binary_types(&mut self, operator: BinaryOp, left: ExprId, right: ExprId) -> Option<(ExprId, ExprId, Type)> {
        use BinaryOp::*;
        let is_shift = matches!(operator, ShiftLeft | ShiftRight);
        let (left, right) = if is_shift { (left, right) } else { self.unify_scalars(left, right)? };
        let (left_type, right_type) = (&self.unit[left].ty, &self.unit[right].ty);
        if matches!(operator, Equal | NotEqual) {
            let comparable = *left_type != Type::Void && !left_type.holds(Holds::OPAQUE | Holds::UNSIZED);
            return (comparable && left_type == right_type).then_some((left, right, Type::BOOL));
        }
        let (a, b) = (left_type.shape()?, right_type.shape()?);
        let (integers, numbers) = (a.scalar.is_integer() && b.scalar.is_integer(), a.scalar != Scalar::Bool);
        let scalars = a.is_scalar() && b.is_scalar();
        let result = match operator {
            Add | Subtract | Multiply | Divide if numbers => arithmetic_result(operator, a, b)?.into(),
            Remainder | BitAnd | BitOr | BitXor if integers => arithmetic_result(operator, a, b)?.into(),
            ShiftLeft | ShiftRight if integers && (b.is_scalar() || a.rows == b.rows) => a.into(),
            Less | Greater | LessEqual | GreaterEqual if numbers && scalars => Type::BOOL,
            And | Or | Xor if !numbers && scalars => Type::BOOL,
            _ => return None,
        };
        Some((left, right, result))
    }

    fn checked_binary(
        &mut self,
        operator: BinaryOp,
        left: ExprId,
        right: ExprId,
        span: Span,
    ) -> Option<(ExprId, ExprId, Type)> {
        use BinaryOp::*;
        let text = operator.text();
        let needs_integers = matches!(operator, Remainder | BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight);
        if self.any_error(&[left, right])
            || (needs_integers && !self.require(gate::INTEGERS, span, format_args!("the operator `{text}`")))
        {
            return None;
        }
        let found = self.binary_types(operator, left, right);
        let (a, b) = (self.ty(left), self.ty(right));
        if found.is_none() {
            let hint = self.lenient_hint(|this| this.binary_types(operator, left, right).is_some());
            let note = match operator {
                Remainder if a.shape().is_some_and(|shape| shape.scalar.is_real()) => {
                    Some("use `mod(x, y)` for floats".to_owned())
                }
                Less | Greater | LessEqual | GreaterEqual if a == b && a.indexed().is_some() && !a.is_array() => {
                    Some("vectors are compared with `lessThan` and its relatives".to_owned())
                }
                _ => self.conversion_note(&a, &b).or_else(|| self.conversion_note(&b, &a)),
            };
            let problem = self.error(span, format!("the operator `{text}` does not take `{a}` and `{b}`"));
            problem.hint(hint).notes.extend(note.map(|note| (note, None)));
        } else if a.is_array() {
            self.require(gate::V120, span, "comparison of arrays");
        }
        found
    }

    pub(super) fn binary(&mut self, operator: BinaryOp, left: ExprId, right: ExprId, span: Span) -> ExprId {
        let Some((left, right, ty)) = self.checked_binary(operator, left, right, span) else {
            return self.poison(span);
        };
        let folded = match (self.unit.constant(left), self.unit.constant(right)) {
            (Some(a), Some(b)) if matches!(operator, BinaryOp::Equal | BinaryOp::NotEqual) => {
                Some(vec![Value::Bool((a == b) == (operator == BinaryOp::Equal))])
            }
            (Some(_), Some(_)) => {
                let operands = self.operand(left).zip(self.operand(right)).zip(ty.shape());
                operands.map(|((a, b), shape)| constant::binary(operator, a, b, shape))
            }
            _ => None,
        };
        match folded {
            Some(values) => self.add_folded(&values, ty, &[left, right], span),
            None => self.add(ExprKind::Binary(operator, left, right), ty, span),
        }
    }

    pub(super) fn assign(
        &mut self,
        operator: Option<BinaryOp>,
        target: &ast::Expr<'a>,
        value: &ast::Expr<'a>,
        span: Span,
    ) -> ExprId {
        let (target, mut value) = (self.expression(target), self.value(value));
        let ty = self.ty(target);
        self.check_writable(target);
        if let Some(operator) = operator {
            self.check_readable(target);
            match self.checked_binary(operator, target, value, span) {
                Some((_, converted, result)) if result == ty => value = converted,
                Some((.., result)) => {
                    return self
                        .fail(span, format!("`{}=` gives `{result}`, which does not fit in `{ty}`", operator.text()));
                }
                None => return self.poison(span),
            }
        } else {
            if ty.is_array() {
                self.require(gate::V120, span, "assignment of whole arrays");
            }
            value = self.coerce(value, &ty, "assign to a variable");
        }
        self.add(ExprKind::Assign(operator, target, value), ty, span)
    }

    pub(super) fn condition(&mut self, expr: &ast::Expr<'a>) -> ExprId {
        let id = self.value(expr);
        match self.ty(id) {
            Type::Error => id,
            ty if ty == Type::BOOL => id,
            ty => self.fail(expr.span, format!("a condition must be `bool`, not `{ty}`")),
        }
    }

    pub(super) fn select(&mut self, [condition, accept, reject]: &[ast::Expr<'a>; 3], span: Span) -> ExprId {
        let (condition, accept, reject) = (self.condition(condition), self.value(accept), self.value(reject));
        if self.any_error(&[condition, accept, reject]) {
            return self.poison(span);
        }
        let unify =
            |this: &mut Self| this.unify_scalars(accept, reject).filter(|&(a, b)| this.unit[a].ty == this.unit[b].ty);
        let Some((accept, reject)) = unify(self) else {
            let (a, b, hint) = (self.ty(accept), self.ty(reject), self.lenient_hint(|this| unify(this).is_some()));
            self.error(span, format!("the two sides of `?:` differ in type: `{a}` and `{b}`")).hint(hint);
            return self.poison(span);
        };
        let ty = self.ty(accept);
        if ty.holds(Holds::OPAQUE | Holds::UNSIZED) {
            return self.fail(span, format!("`?:` cannot choose between values of type `{ty}`"));
        }
        if ty.is_array() {
            self.require(gate::V120, span, "`?:` on arrays");
        }
        let chosen = self.unit.constant(condition).map(|values| if values[0].is_true() { accept } else { reject });
        match chosen.filter(|&chosen| self.unit.constant(chosen).is_some()) {
            Some(chosen) => {
                let id = self.add(self.unit[chosen].kind, ty, span);
                self.inherit_constness(id, &[condition, chosen])
            }
            None => self.add(ExprKind::Select(condition, accept, reject), ty, span),
        }
    }

    pub(super) fn sequence(&mut self, parts: &[ast::Expr<'a>], span: Span) -> ExprId {
        let mut left = self.value(&parts[0]);
        for part in &parts[1..] {
            let right = self.value(part);
            left = if self.unit.constant(left).is_some() && self.unit.constant(right).is_some() {
                let id = self.add(self.unit[right].kind, self.ty(right), span);
                self.inherit_constness(id, &[left, right]);
                if self.language.since(430, 300) {
                    self.unit[id].set_known(Known::ByFolding);
                }
                id
            } else {
                self.add(ExprKind::Sequence(left, right), self.ty(right), span)
            };
        }
        left
    }
}
