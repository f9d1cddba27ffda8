//! Operators. naga needs a vector on both sides of `%`, an unsigned shift count, and cannot compare structs or arrays.
//!
//! ```glsl
//! v % 3, a << n, x != y   // become   floored_remainder(v, ivec2(3)), a << uint(n), !(x == y)
//! ```

use crate::glsl::constant::Value;
use crate::glsl::tree::{BinaryOp, ExprId, ExprKind, UnaryOp};
use crate::glsl::types::{Holds, Scalar, Shape, Type};
use crate::lower::text::{Operand, Printer};

impl Printer<'_> {
    pub fn unary(&mut self, operator: UnaryOp, operand: ExprId) -> Operand {
        let value = self.value(operand);
        match operator {
            UnaryOp::Plus => value,
            _ if value.ty.holds(Holds::INT64) => {
                let shape = value.ty.shape().unwrap_or(Scalar::Int64.vector(1));
                self.long_unary(operator, value, shape)
            }
            UnaryOp::Negate if value.ty.shape().is_some_and(|shape| shape.scalar == Scalar::Uint) => {
                Operand::binary(value.ty.clone(), &Operand::uint(0), BinaryOp::Subtract, &value)
            }
            _ => Operand::unary(operator, &value),
        }
    }

    /// naga refuses a constant zero divisor and a constant shift that is too far; GLSL only leaves the result undefined.
    pub fn right_operand(&mut self, operator: BinaryOp, id: ExprId) -> Operand {
        if self.has_refused_component(operator, id) { self.named_value(id) } else { self.value(id) }
    }

    fn has_refused_component(&self, operator: BinaryOp, id: ExprId) -> bool {
        let is_refused: fn(&Value) -> bool = match operator {
            BinaryOp::Divide | BinaryOp::Remainder => |value| !value.is_true(),
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight => |value| value.bits() >= 32,
            _ => return false,
        };
        match (self.unit.constant(id), &self.unit[id].kind) {
            (Some(values), _) => values.iter().any(is_refused),
            (None, &ExprKind::Construct(parts)) => {
                self.unit.arguments(parts).iter().any(|&part| self.has_refused_component(operator, part))
            }
            _ => false,
        }
    }

    pub fn binary(&mut self, ty: &Type, mut left: Operand, mut operator: BinaryOp, mut right: Operand) -> Operand {
        let Some((a, b)) = left.ty.shape().zip(right.ty.shape()) else {
            let equal = self.aggregates_equal(left, right);
            return if operator == BinaryOp::Equal { equal } else { Operand::unary(UnaryOp::Not, &equal) };
        };
        match operator {
            BinaryOp::Remainder if matches!(a.scalar, Scalar::Int | Scalar::Int64) => {
                return self.signed_remainder(if a.is_scalar() { b } else { a }, left, right);
            }
            _ if a.scalar.is_long() => return self.long_binary(ty, left, operator, right),
            // naga's `!=` is false for a NaN.
            BinaryOp::NotEqual if a.scalar.is_real() => {
                return Operand::unary(UnaryOp::Not, &Operand::binary(Type::BOOL, &left, BinaryOp::Equal, &right));
            }
            BinaryOp::Xor => operator = BinaryOp::NotEqual,
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight => {
                right = match right.known_value() {
                    Some(Value::Int(count @ 0..)) => Operand::uint(count as u32),
                    _ => self.construct_numeric(b.of(Scalar::Uint), vec![right]),
                }
            }
            BinaryOp::Remainder if a.is_scalar() => left = left.cast(b),
            BinaryOp::Remainder => right = right.cast(a),
            _ => {}
        }
        self.pinned_if_precise(Operand::binary(ty.clone(), &left, operator, &right))
    }

    /// GLSL leaves the sign open. Drivers give that of the divisor, and shaders wrap coordinates with it.
    fn signed_remainder(&mut self, shape: Shape, left: Operand, right: Operand) -> Operand {
        if let Some(Value::Int(divisor @ 1..)) = right.known_value()
            && divisor.count_ones() == 1
        {
            return Operand::binary(shape, &left, BinaryOp::BitAnd, &Operand::int(divisor - 1));
        }
        let (left, right) = (left.cast(shape), right.cast(shape));
        if shape.scalar == Scalar::Int {
            return Operand::call(shape, self.prelude("floored_remainder", shape.rows), [&left, &right]);
        }
        // As in that function.
        let (ty, divisor) = (Type::from(shape), self.named(right));
        let rest = self.long_binary(&ty, left, BinaryOp::Remainder, divisor.clone());
        let rest = self.temporary(&rest);
        let negated = self.long_unary(UnaryOp::Negate, rest.clone(), shape);
        let mut of =
            |left: &Operand, operator, right: &Operand| self.long_binary(&ty, left.clone(), operator, right.clone());
        let (differs, is_some) = (of(&rest, BinaryOp::BitXor, &divisor), of(&rest, BinaryOp::BitOr, &negated));
        let both = of(&differs, BinaryOp::BitAnd, &is_some);
        let mask = of(&both, BinaryOp::ShiftRight, &Operand::uint(63));
        let step = of(&divisor, BinaryOp::BitAnd, &mask);
        of(&rest, BinaryOp::Add, &step)
    }

    /// wgpu cannot say `precise`, so in a function that does, each result is hidden from the driver's optimiser.
    pub fn pinned_if_precise(&mut self, value: Operand) -> Operand {
        let Some(shape) = value.ty.shape().filter(|_| self.body.is_precise) else { return value };
        let name = match shape.scalar {
            Scalar::Float => self.prelude_for("pin", shape.column()),
            Scalar::Double => self.prelude_for("pin64", shape.column()),
            _ => return value,
        };
        if !shape.is_matrix() {
            return Operand::call(shape, name, [&value]);
        }
        let matrix = self.named(value);
        let columns = (0..shape.columns.into()).map(|at| Operand::call(shape.column(), name, [&matrix.nth(at)]));
        Operand::construct(shape, &columns.collect::<Vec<_>>())
    }

    fn aggregates_equal(&mut self, left: Operand, right: Operand) -> Operand {
        let sides = [self.named(left), self.named(right)];
        let result = self.temporary(&Operand::bool(true));
        let compare = |this: &mut Self, part: &dyn Fn(&Operand) -> Operand| {
            let [a, b] = sides.each_ref().map(|side| this.temporary(&part(side)));
            let equal = this.binary(&Type::BOOL, a, BinaryOp::Equal, b);
            this.assign(&result, &Operand::binary(Type::BOOL, &result, BinaryOp::And, &equal));
        };
        match sides[0].ty.as_array() {
            Some(array) => {
                self.for_each_index(array.length.unwrap_or(1), |this, index| compare(this, &|side| side.index(index)))
            }
            None => (0..sides[0].ty.fields().len()).for_each(|index| compare(self, &|side| side.member(index))),
        }
        result
    }
}
