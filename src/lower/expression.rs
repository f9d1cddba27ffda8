//! Order of evaluation. Side effects become statements, and operands to their left are saved first:
//!
//! ```glsl
//! x = a + a++;   // becomes   t1 = a; t2 = a; a = t2 + 1; x = t1 + t2;
//! p && f(n++)    // becomes   t1 = p; if (t1) { t2 = n; n = t2 + 1; t1 = f(t2); }
//! ```

use super::place::Place;
use super::printer::{Printer, emit};
use crate::glsl::constant::Value;
use crate::glsl::tree::{BinaryOp, ExprId, ExprKind};
use crate::glsl::types::{Holds, Type};

impl Printer<'_> {
    /// The text of a value, after printing the statements that it needs. It is empty for `void`.
    pub(super) fn value(&mut self, id: ExprId) -> String {
        let expr = &self.unit[id];
        if expr.ty.holds(Holds::DOUBLE) {
            self.span = expr.span;
            self.unsupported("double precision");
        }
        let text = match expr.kind {
            ExprKind::Error => String::new(),
            ExprKind::Constant(run) => self.constant(&self.unit.values[run.range()], &expr.ty),
            ExprKind::Swizzle(base, swizzle) => super::place::swizzled(&self.value(base), swizzle.components()),
            ExprKind::Variable(_) | ExprKind::Field(..) | ExprKind::Index(..) => {
                let place = self.place(id, self.traits(id).has_effects);
                self.load(&place, &expr.ty)
            }
            ExprKind::Unary(operator, operand) => self.unary(operator, operand),
            ExprKind::Binary(..) | ExprKind::Sequence(..) => return self.chain(id),
            ExprKind::Assign(..) | ExprKind::Step { .. } => self.write(id, true),
            ExprKind::Select(condition, accept, reject) => self.select(condition, accept, reject),
            ExprKind::Construct(arguments) => self.construct(&expr.ty, self.unit.arguments(arguments)),
            ExprKind::Call(function, arguments) => self.user_call(id, function, self.unit.arguments(arguments)),
            ExprKind::Builtin(overload, arguments) => self.builtin(id, overload, self.unit.arguments(arguments)),
            ExprKind::Length(array) => self.array_length(array),
        };
        self.cut(id, text)
    }

    fn cut(&mut self, id: ExprId, text: String) -> String {
        if self.traits(id).is_cut { self.saved(id, text) } else { text }
    }

    /// Keeps the value of `id` safe from effects that come later.
    pub(super) fn saved(&mut self, id: ExprId, text: String) -> String {
        let is_temporary =
            text.strip_prefix('t').is_some_and(|number| number.bytes().all(|byte| byte.is_ascii_digit()));
        if text.is_empty() || is_temporary || self.unit.constant(id).is_some() {
            text
        } else {
            self.temporary(self.ty(id), &text)
        }
    }

    pub(super) fn named_value(&mut self, id: ExprId) -> String {
        let text = self.value(id);
        self.named(self.ty(id), text)
    }

    /// Evaluates operands from left to right.
    pub(super) fn values(&mut self, ids: &[ExprId]) -> Vec<String> {
        let last_effect = ids.iter().rposition(|&id| self.traits(id).has_effects).unwrap_or(0);
        let evaluate = |(at, &id): (usize, &ExprId)| {
            let text = self.value(id);
            if at < last_effect { self.saved(id, text) } else { text }
        };
        ids.iter().enumerate().map(evaluate).collect()
    }

    /// Like [`Self::values`], but each text is a name.
    pub(super) fn named_values(&mut self, ids: &[ExprId]) -> Vec<String> {
        self.values(ids).into_iter().zip(ids).map(|(text, &id)| self.named(self.ty(id), text)).collect()
    }

    /// Evaluates an expression whose value is not used.
    pub(super) fn effect(&mut self, id: ExprId) {
        let mut pending = smallvec::SmallVec::<[ExprId; 4]>::from_elem(id, 1);
        while let Some(id) = pending.pop() {
            match self.unit[id].kind {
                _ if !self.traits(id).has_effects => {}
                ExprKind::Sequence(left, right) => pending.extend([right, left]),
                ExprKind::Assign(..) | ExprKind::Step { .. } => _ = self.write(id, false),
                _ => {
                    self.unused_result = Some(id);
                    self.value(id);
                }
            }
        }
    }

    /// Walks down the left side of `a + b + c + …` in a loop, since it can be very long.
    fn chain(&mut self, mut id: ExprId) -> String {
        let mut links = smallvec::SmallVec::<[ExprId; 8]>::new();
        while let ExprKind::Binary(_, left, _) | ExprKind::Sequence(left, _) = self.unit[id].kind {
            links.push(id);
            id = left;
        }
        let mut text = self.value(id);
        for link in links.into_iter().rev() {
            text = match self.unit[link].kind {
                ExprKind::Binary(operator @ (BinaryOp::And | BinaryOp::Or), _, right) => {
                    self.short_circuit(operator, text, right)
                }
                ExprKind::Binary(operator, left, right) => {
                    let left_text = if self.traits(right).has_effects { self.saved(left, text) } else { text };
                    let right_text = self.right_operand(operator, right);
                    self.binary(operator, (left_text, self.ty(left)), (right_text, self.ty(right)))
                }
                ExprKind::Sequence(_, right) => self.value(right),
                _ => text,
            };
            text = self.cut(link, text);
        }
        text
    }

    /// naga's `&&` and `||` run both sides.
    fn short_circuit(&mut self, operator: BinaryOp, left: String, right: ExprId) -> String {
        let (statements, right_text) = self.capture(|this| this.value(right));
        if statements.is_empty() && !self.traits(right).is_costly {
            return format!("({left} {} {right_text})", operator.text());
        }
        let result = self.temporary(&Type::BOOL, &left);
        let negation = if operator == BinaryOp::Or { "!" } else { "" };
        emit!(self, "if ({negation}{result}) {{\n{statements}{result} = {right_text};\n}}");
        result
    }

    fn select(&mut self, condition: ExprId, accept: ExprId, reject: ExprId) -> String {
        let (ty, condition) = (self.ty(accept), self.value(condition));
        let [(before_accept, accept), (before_reject, reject)] =
            [accept, reject].map(|arm| self.capture(|this| this.value(arm)));
        if *ty == Type::Void {
            emit!(self, "if ({condition}) {{\n{before_accept}}} else {{\n{before_reject}}}");
            return String::new();
        }
        if before_accept.is_empty() && before_reject.is_empty() && ty.shape().is_some() {
            return format!("({condition} ? {accept} : {reject})");
        }
        let result = self.variable(ty);
        emit!(
            self,
            "if ({condition}) {{\n{before_accept}{result} = {accept};\n}} else {{\n{before_reject}{result} = {reject};\n}}"
        );
        result
    }

    /// An assignment, `++` or `--`. Its value is given only if it is `wanted`.
    fn write(&mut self, id: ExprId, wanted: bool) -> String {
        let ty = self.ty(id);
        let (place, mut new, old): (Place, _, _) = match self.unit[id].kind {
            ExprKind::Assign(operator, target, value) => {
                let place = self.place(target, self.traits(value).has_effects || self.traits(target).has_effects);
                let text = match operator {
                    Some(operator) => {
                        let right = self.right_operand(operator, value);
                        let left = self.load(&place, ty);
                        self.binary(operator, (left, ty), (right, self.ty(value)))
                    }
                    None => self.value(value),
                };
                (place, text, None)
            }
            ExprKind::Step { target, operator, postfix } => {
                let place = self.place(target, self.traits(target).has_effects);
                let mut old = self.load(&place, ty);
                if wanted && postfix {
                    old = self.temporary(ty, &old);
                }
                let one = Value::Int(1).cast(ty.shape().map_or(crate::glsl::types::Scalar::Int, |shape| shape.scalar));
                let one = (self.literal(one), &one.scalar().vector(1).into());
                (place, self.binary(operator, (old.clone(), ty), one), postfix.then_some(old))
            }
            _ => return String::new(),
        };
        if wanted && old.is_none() {
            new = self.temporary(ty, &new);
        }
        self.store(&place, ty, new.clone());
        old.unwrap_or(new)
    }
}
