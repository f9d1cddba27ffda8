//! The functions that own the chunks, one each.

use naga::{
    Arena, BinaryOperator, Block, Expression, Function, FunctionArgument, GlobalVariable, Handle, Literal,
    LocalVariable, Module, Scalar, Span, Statement, TypeInner,
};

use super::chunks::Split;
use crate::compile::ir::{Append, Value, add_type, copy_tree, part_type, settle};
use crate::compile::portability::lavapipe::hidden_zero;

pub(super) struct Chunk {
    pub split: Split,
    pub initial: Option<Value>,
}

/// Points at the first scalar of the element that `number` picks.
fn scalar_at(
    module: &mut Module,
    expressions: &mut Arena<Expression>,
    split: Split,
    base: Value,
    number: Value,
) -> Value {
    let mask = expressions.literal(Literal::U32(split.length - 1));
    let index = expressions.binary(number, BinaryOperator::And, mask);
    let (mut pointer, mut ty) = (expressions.add(Expression::Access { base, index }), split.element);
    while let Some(part) = part_type(module, ty, 0) {
        (pointer, ty) = (expressions.add(Expression::AccessIndex { base: pointer, index: 0 }), part);
    }
    pointer
}

/// Gives the function to call in place of `body`, whose last parameters are the chunks.
pub(super) fn add_ladder(
    module: &mut Module,
    body: Handle<Function>,
    chunks: &[Chunk],
    constants: &Arena<Expression>,
    seed: Handle<GlobalVariable>,
) -> Handle<Function> {
    let (word, mut callee) = (add_type(module, TypeInner::Scalar(Scalar::U32)), body);
    for (number, &Chunk { split, initial }) in chunks.iter().enumerate().rev() {
        let Function { arguments, result, .. } = &module.functions[body];
        let arguments = arguments[..arguments.len() - chunks.len() + number].to_vec();
        let mut rung = Function { arguments, result: result.clone(), ..Function::default() };
        let (expressions, mut statements) = (&mut rung.expressions, Vec::new());
        let mut arguments: Vec<_> = (0..rung.arguments.len() as u32)
            .map(|index| expressions.add(Expression::FunctionArgument(index)))
            .collect();
        let given = if number == 0 {
            expressions.load(seed)
        } else {
            rung.arguments.push(FunctionArgument { name: None, ty: word, binding: None });
            expressions.add(Expression::FunctionArgument(arguments.len() as u32))
        };
        let init = initial.map(|initial| copy_tree(constants, initial, expressions));
        let local = rung.local_variables.append(LocalVariable { name: None, ty: split.chunk, init }, Span::UNDEFINED);
        let chunk = expressions.add(Expression::LocalVariable(local));
        arguments.push(chunk);
        let pointer = scalar_at(module, expressions, split, chunk, given);
        if callee == body {
            // This copies a scalar onto itself, so that all the loads before it are needed.
            let one = expressions.literal(Literal::U32(1));
            let zero = hidden_zero(expressions, given, one);
            let same = expressions.binary(given, BinaryOperator::Add, zero);
            let source = scalar_at(module, expressions, split, chunk, same);
            statements.push(Statement::Store { pointer, value: expressions.add(Expression::Load { pointer: source }) });
        } else {
            let expr = expressions.add(Expression::Load { pointer });
            let read = expressions.add(Expression::As { expr, target: Scalar::U32 });
            arguments.push(expressions.binary(given, BinaryOperator::Add, read));
        }
        let result = rung.result.as_ref().map(|_| expressions.add(Expression::CallResult(callee)));
        statements
            .extend([Statement::Call { function: callee, arguments, result }, Statement::Return { value: result }]);
        rung.body = Block::from_vec(statements);
        settle(&mut rung);
        callee = module.functions.append(rung, Span::UNDEFINED);
    }
    callee
}
