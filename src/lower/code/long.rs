//! 64-bit integers, which naga's IR has but its GLSL front end does not. Their bits travel in doubles, which are only
//! ever copied, and each operation is a placeholder that reads them as what they are:
//!
//! ```glsl
//! i64vec2 sum = a + b;   // becomes   dvec2 v1 = placeholder1(a, b);
//! ```
//!
//! Where a stage has no real doubles, the IR pass `retype_longs` then removes the need for them.

use naga::MathFunction;

use crate::glsl::builtins::Builtin;
use crate::glsl::constant::Value;
use crate::glsl::tree::{BinaryOp, UnaryOp};
use crate::glsl::types::{Scalar, Shape, Type};
use crate::lower::text::{Operand, Printer};
use crate::lower::{LongOperation, Placeholder};

impl Printer<'_> {
    fn long_operation(&mut self, operation: LongOperation, result: Shape, arguments: &[&Operand]) -> Operand {
        let takes = arguments[0].ty.shape().map_or(result.scalar, |shape| shape.scalar);
        self.call_placeholder(Placeholder::Long { operation, takes, gives: result.scalar }, result.into(), arguments)
    }

    /// A conversion from or to a 64-bit integer, with as many components as before.
    pub(super) fn convert_long(&mut self, value: &Operand, shape: Shape) -> Operand {
        self.long_operation(LongOperation::Convert, shape, &[value])
    }

    pub(super) fn long_unary(&mut self, operator: UnaryOp, value: Operand, shape: Shape) -> Operand {
        // `~x` is `-1 - x`.
        let from = self.literal(Value::Int(if operator == UnaryOp::Negate { 0 } else { -1 }).cast(shape.scalar));
        self.long_binary(&shape.into(), from, BinaryOp::Subtract, value)
    }

    pub(super) fn long_binary(&mut self, ty: &Type, left: Operand, operator: BinaryOp, right: Operand) -> Operand {
        let Some((a, b)) = left.ty.shape().zip(right.ty.shape()) else {
            return self.broken_invariant("a sum of structs");
        };
        let shape = a.scalar.vector(a.rows.max(b.rows));
        let right = match operator {
            BinaryOp::ShiftLeft | BinaryOp::ShiftRight => self.construct_numeric(shape.of(Scalar::Uint), vec![right]),
            _ => right.cast(shape),
        };
        let (left, operation) = (left.cast(shape), LongOperation::Binary(operator));
        if *ty != Type::BOOL {
            return self.long_operation(operation, shape, &[&left, &right]);
        }
        let each = self.long_operation(operation, shape.of(Scalar::Bool), &[&left, &right]);
        if shape.is_scalar() {
            each
        } else {
            Operand::call(Type::BOOL, if operator == BinaryOp::Equal { "all" } else { "any" }, [&each])
        }
    }

    /// `None` for a function that only moves its arguments.
    pub fn long_math(&mut self, function: Builtin, values: &[Operand], shape: Shape) -> Option<Operand> {
        let operation = match function {
            Builtin::Abs => LongOperation::Math(MathFunction::Abs),
            Builtin::Min => LongOperation::Math(MathFunction::Min),
            Builtin::Max => LongOperation::Math(MathFunction::Max),
            Builtin::Clamp => LongOperation::Math(MathFunction::Clamp),
            Builtin::Compare(operator) => {
                let each = shape.of(Scalar::Bool);
                return Some(self.long_operation(LongOperation::Binary(operator), each, &[&values[0], &values[1]]));
            }
            Builtin::Sign => {
                let [low, high] = [-1, 1].map(|limit| self.literal(Value::Int64(limit)));
                return self.long_math(Builtin::Clamp, &[values[0].clone(), low, high], shape);
            }
            _ => return None,
        };
        let values: Vec<Operand> = values.iter().map(|value| value.clone().cast(shape)).collect();
        Some(self.long_operation(operation, shape, &values.iter().collect::<Vec<_>>()))
    }
}
