//! Operators. naga needs a vector on both sides of `%`, an unsigned shift count, and cannot compare structs or arrays.
//!
//! ```glsl
//! v % 3, a << n   // become   v % ivec2(3), a << uint(n)
//! ```

use crate::glsl::constant::Value;
use crate::glsl::tree::{BinaryOp, ExprId, UnaryOp};
use crate::glsl::types::{Scalar, Type};
use crate::lower::text::{Operand, Printer};

impl Printer<'_> {
    pub fn unary(&mut self, operator: UnaryOp, operand: ExprId) -> Operand {
        let value = self.value(operand);
        match operator {
            UnaryOp::Plus => value,
            UnaryOp::Negate if value.ty.shape().is_some_and(|shape| shape.scalar == Scalar::Uint) => {
                Operand::binary(value.ty.clone(), &Operand::uint(0), BinaryOp::Subtract, &value)
            }
            _ => Operand::unary(operator, &value),
        }
    }

    /// naga refuses a constant zero divisor and a constant shift that is too far; GLSL only leaves the result undefined.
    pub fn right_operand(&mut self, operator: BinaryOp, id: ExprId) -> Operand {
        let refused = self.unit.constant(id).into_iter().flatten().any(|value| match operator {
            BinaryOp::Divide | BinaryOp::Remainder => !value.is_true(),
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight => value.bits() >= 32,
            _ => false,
        });
        if refused { self.named_value(id) } else { self.value(id) }
    }

    pub fn binary(&mut self, ty: &Type, mut left: Operand, mut operator: BinaryOp, mut right: Operand) -> Operand {
        let Some((a, b)) = left.ty.shape().zip(right.ty.shape()) else {
            let equal = self.aggregates_equal(left, right);
            return if operator == BinaryOp::Equal { equal } else { Operand::unary(UnaryOp::Not, &equal) };
        };
        match operator {
            BinaryOp::Xor => operator = BinaryOp::NotEqual,
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight => {
                right = match right.known_value() {
                    Some(Value::Int(count @ 0..)) => Operand::uint(count as u32),
                    _ => right.cast(b.of(Scalar::Uint)),
                }
            }
            BinaryOp::Remainder if a.is_scalar() => left = left.cast(b),
            BinaryOp::Remainder => right = right.cast(a),
            _ => {}
        }
        Operand::binary(ty.clone(), &left, operator, &right)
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
