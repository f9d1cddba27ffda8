//! Operators on operands that are already text. naga needs a vector on both sides of most operators, an unsigned
//! shift count, and cannot compare structs or arrays.

use super::printer::{Printer, emit};
use crate::glsl::tree::{BinaryOp, ExprId, UnaryOp};
use crate::glsl::types::{Scalar, Type};

impl Printer<'_> {
    pub(super) fn unary(&mut self, operator: UnaryOp, operand: ExprId) -> String {
        let text = self.value(operand);
        match operator {
            UnaryOp::Plus => text,
            UnaryOp::Negate if self.ty(operand).shape().is_some_and(|shape| shape.scalar == Scalar::Uint) => {
                format!("(0u - {text})")
            }
            _ => format!("({}{text})", operator.text()),
        }
    }

    /// naga refuses a constant zero divisor and a constant shift that is too far; GLSL only leaves the result undefined.
    pub(super) fn right_operand(&mut self, operator: BinaryOp, id: ExprId) -> String {
        let refused = self.unit.constant(id).into_iter().flatten().any(|value| match operator {
            BinaryOp::Divide | BinaryOp::Remainder => !value.is_true(),
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight => value.bits() >= 32,
            _ => false,
        });
        if refused { self.named_value(id) } else { self.value(id) }
    }

    pub(super) fn binary(
        &mut self,
        operator: BinaryOp,
        (mut left, left_type): (String, &Type),
        (mut right, right_type): (String, &Type),
    ) -> String {
        let Some((a, b)) = left_type.shape().zip(right_type.shape()) else {
            let equal = self.aggregates_equal(left, right, left_type);
            return if operator == BinaryOp::Equal { equal } else { format!("(!{equal})") };
        };
        match operator {
            BinaryOp::Xor => return format!("({left} != {right})"),
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight if b.scalar == Scalar::Int => {
                let is_literal = right.bytes().all(|byte| byte.is_ascii_digit());
                right = if is_literal { right + "u" } else { format!("{}({right})", b.of(Scalar::Uint)) }
            }
            BinaryOp::Remainder if a.is_scalar() && !b.is_scalar() => left = format!("{b}({left})"),
            BinaryOp::Remainder if b.is_scalar() && !a.is_scalar() => right = format!("{a}({right})"),
            _ => {}
        }
        ["(", &left, " ", operator.text(), " ", &right, ")"].concat()
    }

    fn aggregates_equal(&mut self, left: String, right: String, ty: &Type) -> String {
        let (left, right) = (self.named(ty, left), self.named(ty, right));
        let result = self.temporary(&Type::BOOL, "true");
        let compare = |this: &mut Self, part: &Type, access: &str| {
            let [a, b] = [&left, &right].map(|side| this.temporary(part, &format!("{side}{access}")));
            let equal = this.binary(BinaryOp::Equal, (a, part), (b, part));
            emit!(this, "{result} = {result} && {equal};");
        };
        match ty.as_array() {
            Some(array) => self.for_each_index(array.length.unwrap_or(1), |this, index| {
                compare(this, &array.element, &format!("[{index}]"))
            }),
            None => ty
                .fields()
                .iter()
                .enumerate()
                .for_each(|(index, field)| compare(self, &field.ty, &format!(".m{index}"))),
        }
        result
    }

    /// Prints a loop from 0 to `count`; `body` gets the name of the counter.
    pub(super) fn for_each_index(&mut self, count: u32, body: impl FnOnce(&mut Self, &str)) {
        let index = self.fresh("t");
        emit!(self, "for (int {index} = 0; {index} < {count}; {index}++) {{");
        body(self, &index);
        emit!(self, "}}");
    }
}
