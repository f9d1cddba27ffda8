//! Operators and constructors on constants.

use super::{Operand, Value};
use crate::glsl::tree::{BinaryOp, UnaryOp};
use crate::glsl::types::Shape;

pub(crate) fn unary(operator: UnaryOp, value: Value) -> Value {
    match (operator, value) {
        (UnaryOp::Plus, _) => value,
        (UnaryOp::Not, _) => Value::Bool(!value.is_true()),
        (UnaryOp::Complement, _) => Value::from_wide_bits(value.scalar(), !value.wide_bits()),
        (UnaryOp::Negate, Value::Half(real)) => Value::Half(-real),
        (UnaryOp::Negate, Value::Float(real)) => Value::Float(-real),
        (UnaryOp::Negate, Value::Double(real)) => Value::Double(-real),
        (UnaryOp::Negate, _) => Value::from_wide_bits(value.scalar(), value.wide_bits().wrapping_neg()),
    }
}

pub(super) fn scalar_binary(operator: BinaryOp, left: Value, right: Value) -> Value {
    use BinaryOp::*;
    let scalar = left.scalar();
    let exact =
        |value: Value| if let Value::Uint64(value) = value { i128::from(value) } else { value.integer().into() };
    let (a, b) = (exact(left), exact(right));
    let bits = |integer: i128| Value::from_wide_bits(scalar, integer as u64);
    let arithmetic = |real: fn(f64, f64) -> f64, integer: i128| match scalar.is_real() {
        true => Value::Double(real(left.real(), right.real())).cast(scalar),
        false => bits(integer),
    };
    let shift = b & i128::from(8 * scalar.bytes() - 1);
    match operator {
        Add => arithmetic(|a, b| a + b, a.wrapping_add(b)),
        Subtract => arithmetic(|a, b| a - b, a.wrapping_sub(b)),
        Multiply => arithmetic(|a, b| a * b, a.wrapping_mul(b)),
        Divide => arithmetic(|a, b| a / b, a.checked_div(b).unwrap_or(0)),
        // It has the sign of the divisor, as at run time.
        Remainder => bits(a.checked_rem(b).map_or(0, |rest| (rest + b) % b)),
        ShiftLeft => bits(a << shift),
        ShiftRight => bits(a >> shift),
        BitAnd => bits(a & b),
        BitOr => bits(a | b),
        BitXor => bits(a ^ b),
        Less => Value::Bool(left < right),
        Greater => Value::Bool(left > right),
        LessEqual => Value::Bool(left <= right),
        GreaterEqual => Value::Bool(left >= right),
        Equal => Value::Bool(left == right),
        NotEqual | Xor => Value::Bool(left != right),
        And => Value::Bool(left.is_true() && right.is_true()),
        Or => Value::Bool(left.is_true() || right.is_true()),
    }
}

/// Any operator but `==` and `!=`, which also take structs and arrays.
pub(crate) fn binary(operator: BinaryOp, left: Operand<'_>, right: Operand<'_>, result: Shape) -> Vec<Value> {
    let is_product = operator == BinaryOp::Multiply
        && (left.shape.is_matrix() || right.shape.is_matrix())
        && !left.shape.is_scalar()
        && !right.shape.is_scalar();
    if !is_product {
        return (0..result.components())
            .map(|index| scalar_binary(operator, left.at(index), right.at(index)))
            .collect();
    }
    // A vector on the left is a row.
    let left = if left.shape.is_matrix() { left } else { Operand { shape: left.shape.transposed(), ..left } };
    let cell = |column, row| {
        let terms =
            (0..right.shape.rows).map(|inner| left.element(inner, row).real() * right.element(column, inner).real());
        Value::Double(terms.sum()).cast(result.scalar)
    };
    (0..right.shape.columns).flat_map(|column| (0..left.shape.rows).map(move |row| cell(column, row))).collect()
}

pub(crate) fn construct(shape: Shape, arguments: &[Operand<'_>]) -> Vec<Value> {
    let cells = (0..shape.columns).flat_map(|column| (0..shape.rows).map(move |row| (column, row)));
    let cast = |value: Value| value.cast(shape.scalar);
    match arguments {
        [one] if one.shape.is_scalar() => cells
            .map(|(column, row)| if column == row || !shape.is_matrix() { one.at(0) } else { Value::Int(0) })
            .map(cast)
            .collect(),
        [one] if one.shape.is_matrix() && shape.is_matrix() => {
            let inside = |column, row| column < one.shape.columns && row < one.shape.rows;
            let cell =
                |(column, row)| if inside(column, row) { one.element(column, row) } else { Value::Bool(column == row) };
            cells.map(cell).map(cast).collect()
        }
        _ => {
            arguments.iter().flat_map(|argument| argument.values).copied().take(shape.components()).map(cast).collect()
        }
    }
}
