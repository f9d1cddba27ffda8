//! Order of evaluation. Side effects become statements, and operands to their left are saved first:
//!
//! ```glsl
//! x = a + a++;   // becomes   t1 = a; t2 = a; a = t2 + 1; x = t1 + t2;
//! p && f(n++)    // becomes   t1 = p; if (t1) { t2 = n; n = t2 + 1; t1 = f(t2); }
//! ```

use smallvec::SmallVec;

use super::Place;
use crate::glsl::constant::Value;
use crate::glsl::tree::{BinaryOp, ExprId, ExprKind};
use crate::glsl::types::{Scalar, Type};
use crate::lower::text::{Operand, Printer, emit};

/// An operation with its operator and right side. A comma has no operator.
type Link = (ExprId, Option<BinaryOp>, ExprId);

impl Printer<'_> {
    /// The value of an expression, after printing the statements that it needs.
    pub fn value(&mut self, id: ExprId) -> Operand {
        if let Some(value) = self.value_in_part(id) {
            return value;
        }
        let expr = &self.unit[id];
        let value = match expr.kind {
            ExprKind::Error => self.broken_invariant("an expression with an error"),
            ExprKind::Constant(run, _) => self.constant(&self.unit.values[run.range()], &expr.ty),
            ExprKind::Swizzle(base, swizzle) => self.value(base).swizzle(swizzle.components()),
            ExprKind::Variable(_) | ExprKind::Field(..) | ExprKind::Index(..) => {
                let place = self.place(id, self.traits(id).has_effects);
                self.load_owned(place)
            }
            ExprKind::Unary(operator, operand) => self.unary(operator, operand),
            ExprKind::Binary(..) | ExprKind::Sequence(..) => return self.chain(id),
            ExprKind::Assign(operator, target, value) => self.assignment(operator, target, value, true),
            ExprKind::Step { target, operator, postfix } => self.step(target, operator, postfix, true),
            ExprKind::Select(condition, accept, reject) => self.select(condition, accept, reject),
            ExprKind::Construct(arguments) => self.construct(&expr.ty, self.unit.arguments(arguments)),
            ExprKind::Call(function, arguments) => self.user_call(id, function, self.unit.arguments(arguments)),
            ExprKind::Builtin(overload, start) => {
                self.builtin(id, overload, self.unit.builtin_arguments(overload, start))
            }
            ExprKind::Length(array) => self.array_length(array),
        };
        self.cut(id, value)
    }

    fn cut(&mut self, id: ExprId, value: Operand) -> Operand {
        if self.traits(id).is_cut { self.saved(value) } else { value }
    }

    pub fn named_value(&mut self, id: ExprId) -> Operand {
        let value = self.value(id);
        self.named(value)
    }

    /// Evaluates operands from left to right.
    pub fn values(&mut self, ids: &[ExprId]) -> Vec<Operand> {
        let last_effect = ids.iter().rposition(|&id| self.traits(id).has_effects).unwrap_or(0);
        let evaluate = |(at, &id): (usize, &ExprId)| {
            let value = self.value(id);
            if at < last_effect { self.saved(value) } else { value }
        };
        ids.iter().enumerate().map(evaluate).collect()
    }

    /// Gives each operand a name.
    pub fn name_all(&mut self, values: &mut [Operand]) {
        for value in values.iter_mut().filter(|value| !value.is_name()) {
            *value = self.temporary(value);
        }
    }

    /// Like [`Self::values`], but each is a name.
    pub fn named_values(&mut self, ids: &[ExprId]) -> Vec<Operand> {
        let mut values = self.values(ids);
        self.name_all(&mut values);
        values
    }

    /// Evaluates an expression whose value is not used.
    pub fn effect(&mut self, id: ExprId) {
        let (mut pending, mut steps) = (SmallVec::<[ExprId; 4]>::from_elem(id, 1), SmallVec::<[ExprId; 4]>::new());
        while let Some(id) = pending.pop() {
            match self.unit[id].kind {
                _ if !self.traits(id).has_effects => {}
                ExprKind::Sequence(left, right) => pending.extend([right, left]),
                _ => steps.push(id),
            }
        }
        let print = |this: &mut Self, steps: &[ExprId]| steps.iter().for_each(|&step| this.one_effect(step));
        self.in_parts(&steps, &[], |measure, &step| measure.expression(step), print);
    }

    fn one_effect(&mut self, id: ExprId) {
        match self.unit[id].kind {
            ExprKind::Assign(operator, target, value) => _ = self.assignment(operator, target, value, false),
            ExprKind::Step { target, operator, postfix } => _ = self.step(target, operator, postfix, false),
            _ => {
                self.body.unused_result = Some(id);
                self.value(id);
            }
        }
    }

    /// Walks down the left side of `a + b + c + …` in a loop, since it can be very long.
    fn chain(&mut self, mut id: ExprId) -> Operand {
        let mut links = SmallVec::<[Link; 8]>::new();
        loop {
            let (operator, left, right) = match self.unit[id].kind {
                ExprKind::Binary(operator, left, right) => (Some(operator), left, right),
                ExprKind::Sequence(left, right) => (None, left, right),
                _ => break,
            };
            links.push((std::mem::replace(&mut id, left), operator, right));
        }
        links.reverse();
        let (mut left, unit) = (self.value(id), self.unit);
        if self.body.long_function.is_none() {
            return self.apply_links(left, &links);
        }
        // Parts hand the value on in one variable, so it must keep its type.
        for run in links.chunk_by(|a, b| unit[a.0].ty == unit[b.0].ty) {
            let (first, rest) = run.split_at(1);
            left = self.apply_links(left, first);
            if rest.len() < 2 || left.ty.shape().is_none() {
                left = self.apply_links(left, rest);
                continue;
            }
            left = self.temporary(&left);
            let print = |this: &mut Self, links: &[Link]| {
                let value = this.apply_links(left.clone(), links);
                this.assign(&left, &value);
            };
            self.in_parts(rest, &[&left], |measure, link| measure.extra(1).and(measure.expression(link.2)), print);
        }
        left
    }

    fn apply_links(&mut self, mut left: Operand, links: &[Link]) -> Operand {
        for &(link, operator, right) in links {
            let result = match operator {
                Some(operator @ (BinaryOp::And | BinaryOp::Or)) => self.short_circuit(operator, &left, right),
                Some(operator) => {
                    let left = if self.traits(right).has_effects { self.saved(left) } else { left };
                    let right = self.right_operand(operator, right);
                    self.binary(self.ty(link), left, operator, right)
                }
                None => self.value(right),
            };
            left = self.cut(link, result);
        }
        left
    }

    /// naga's `&&` and `||` run both sides.
    fn short_circuit(&mut self, operator: BinaryOp, left: &Operand, right: ExprId) -> Operand {
        let (statements, value) = self.capture(|this| this.value(right));
        if statements.is_empty() && !self.traits(right).is_costly {
            return Operand::binary(Type::BOOL, left, operator, &value);
        }
        let result = self.temporary(left);
        let negation = if operator == BinaryOp::Or { "!" } else { "" };
        emit!(self, "if ({negation}{result}) {{ {statements}{result} = {}; }}", value.bare());
        result
    }

    fn select(&mut self, condition: ExprId, accept: ExprId, reject: ExprId) -> Operand {
        let (ty, condition) = (self.ty(accept), self.value(condition));
        let arms = [accept, reject].map(|arm| self.capture(|this| this.value(arm)));
        if ty.shape().is_some() && arms.iter().all(|(before, _)| before.is_empty()) {
            return Operand::select(&condition, &arms[0].1, &arms[1].1);
        }
        let result = if *ty == Type::Void { Operand::nothing() } else { self.variable(ty) };
        emit!(self, "if ({}) {{", condition.bare());
        for ((before, value), end) in arms.iter().zip(["} else {", "}"]) {
            self.place_statements(before);
            if !result.is_nothing() {
                self.assign(&result, value);
            }
            self.push(end);
        }
        result
    }

    /// Its value is given only if it is `wanted`.
    fn assignment(&mut self, operator: Option<BinaryOp>, target: ExprId, value: ExprId, wanted: bool) -> Operand {
        let place = self.place(target, self.traits(value).has_effects || self.traits(target).has_effects);
        let new = match operator {
            Some(operator) => {
                let right = self.right_operand(operator, value);
                if !wanted && self.update_in_place(&place, operator, &right) {
                    return Operand::nothing();
                }
                let left = self.load(&place);
                self.binary(self.ty(target), left, operator, right)
            }
            None => self.value(value),
        };
        self.store_and_give(&place, new, wanted)
    }

    /// `++` or `--`. Its value is given only if it is `wanted`.
    fn step(&mut self, target: ExprId, operator: BinaryOp, postfix: bool, wanted: bool) -> Operand {
        let (ty, place) = (self.ty(target), self.place(target, self.traits(target).has_effects));
        let one = self.literal(Value::Int(1).cast(ty.shape().map_or(Scalar::Int, |shape| shape.scalar)));
        if !wanted && self.update_in_place(&place, operator, &one) {
            return Operand::nothing();
        }
        let mut old = self.load(&place);
        if wanted && postfix {
            old = self.temporary(&old);
        }
        let new = self.binary(ty, old.clone(), operator, one);
        let new = self.store_and_give(&place, new, wanted && !postfix);
        if wanted && postfix { old } else { new }
    }

    /// Prints `a += b`, which naga reads faster than `a = a + b`, if the operator needs no rewriting.
    fn update_in_place(&mut self, place: &Place, operator: BinaryOp, right: &Operand) -> bool {
        let Place::Plain(target) = place else { return false };
        let is_plain = matches!(operator, BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply)
            && target.ty.shape().is_some_and(|shape| shape.scalar.bytes() == 4)
            && !target.has_subscript()
            && !self.body.is_precise;
        if is_plain {
            self.update(target, operator, right);
        }
        is_plain
    }

    fn store_and_give(&mut self, place: &Place, value: Operand, wanted: bool) -> Operand {
        if !wanted {
            self.store(place, value);
            return Operand::nothing();
        }
        let kept = self.temporary(&value);
        self.store(place, kept.clone());
        kept
    }
}
