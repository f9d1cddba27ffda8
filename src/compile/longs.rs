//! 64-bit integers, which the printer keeps in doubles.

use naga::{BinaryOperator, Expression, Function, Handle, Module, Statement, TypeInner};

use super::builder::{Builder, naga_scalar, shape_type};
use crate::glsl::tree::BinaryOp;
use crate::glsl::types::Scalar;
use crate::lower::LongOperation;

/// Makes every double a `u64`, for a stage that has no real ones and so must not need a device that does. It runs while
/// the module has no 64-bit integer type yet.
pub(super) fn retype_longs(module: &mut Module) {
    let types: Vec<_> = module.types.iter().map(|(handle, ty)| (handle, ty.clone())).collect();
    for (handle, mut ty) in types {
        if let TypeInner::Scalar(scalar @ naga::Scalar::F64)
        | TypeInner::Vector { scalar: scalar @ naga::Scalar::F64, .. } = &mut ty.inner
        {
            *scalar = naga::Scalar::U64;
            module.types.replace(handle, ty);
        }
    }
    for (_, expression) in module.functions.iter_mut().flat_map(|(_, function)| function.expressions.iter_mut()) {
        if let Expression::As { target: target @ naga::Scalar::F64, .. } = expression {
            *target = naga::Scalar::U64;
        }
    }
}

fn binary_operator(operator: BinaryOp) -> Option<BinaryOperator> {
    Some(match operator {
        BinaryOp::Add => BinaryOperator::Add,
        BinaryOp::Subtract => BinaryOperator::Subtract,
        BinaryOp::Multiply => BinaryOperator::Multiply,
        BinaryOp::Divide => BinaryOperator::Divide,
        BinaryOp::Remainder => BinaryOperator::Modulo,
        BinaryOp::ShiftLeft => BinaryOperator::ShiftLeft,
        BinaryOp::ShiftRight => BinaryOperator::ShiftRight,
        BinaryOp::BitAnd => BinaryOperator::And,
        BinaryOp::BitOr => BinaryOperator::InclusiveOr,
        BinaryOp::BitXor => BinaryOperator::ExclusiveOr,
        BinaryOp::Less => BinaryOperator::Less,
        BinaryOp::Greater => BinaryOperator::Greater,
        BinaryOp::LessEqual => BinaryOperator::LessEqual,
        BinaryOp::GreaterEqual => BinaryOperator::GreaterEqual,
        BinaryOp::Equal => BinaryOperator::Equal,
        BinaryOp::NotEqual => BinaryOperator::NotEqual,
        BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => return None,
    })
}

/// Gives the function of a `Placeholder::Long` its body.
pub(super) fn long_operation(
    module: &mut Module,
    function: &mut Function,
    operation: LongOperation,
    [takes, gives]: [Scalar; 2],
) -> Option<()> {
    let (result, printed) =
        (function.result.as_ref()?.ty, function.arguments.iter().map(|argument| argument.ty).collect::<Vec<_>>());
    let rows = if let TypeInner::Vector { size, .. } = module.types[result].inner { size as u8 } else { 1 };
    let [taken, given] = [takes, gives].map(|scalar| shape_type(module, scalar.vector(rows)));
    let mut builder = Builder::in_place_of(function);
    // The count of a shift is no 64-bit integer.
    let argument = |(&ty, at): (&Handle<naga::Type>, u32)| {
        let value = builder.add(Expression::FunctionArgument(at));
        builder.bitcast(value, ty, if ty == printed[0] { taken } else { ty })
    };
    let arguments: Vec<_> = printed.iter().zip(0..).map(argument).collect();
    let (first, [second, third]) = (*arguments.first()?, [1, 2].map(|at| arguments.get(at).copied()));
    let value = builder.add(match operation {
        LongOperation::Convert => Expression::As { expr: first, target: naga_scalar(gives) },
        LongOperation::Binary(operator) => {
            Expression::Binary { op: binary_operator(operator)?, left: first, right: second? }
        }
        LongOperation::Math(fun) => Expression::Math { fun, arg: first, arg1: second, arg2: third, arg3: None },
    });
    let value = Some(builder.bitcast(value, given, result));
    builder.push(Statement::Return { value });
    *function = builder.function;
    Some(())
}
