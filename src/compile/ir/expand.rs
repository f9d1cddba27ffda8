//! Replaces single expressions by several, in one pass over a function. It is much cheaper than [`settle`](super::settle).

use naga::{Arena, Block, Expression, Function, Range, Statement};

use super::operands::{of_expression, of_statement, result_mut};
use super::{Value, blocks_mut};

/// Puts `start` before the function's own expressions and statements, and lets `replace` change each expression. It gets
/// the old handle and the expression with its new operands, and may first add expressions that need to be emitted.
pub fn expand(
    function: &mut Function,
    (mut new, start): (Arena<Expression>, Block),
    mut replace: impl FnMut(&mut Arena<Expression>, Value, Expression) -> Expression,
) {
    let mut moves: Vec<Move> = Vec::with_capacity(function.expressions.len());
    for (old, mut expression, span) in function.expressions.drain() {
        of_expression(&mut expression).into_iter().for_each(|operand| *operand = moves[operand.index()].value);
        let (first, expression) = (new.len() as u32, replace(&mut new, old, expression));
        moves.push(Move { first, value: new.append(expression, span) });
    }
    renumber(&mut function.body, &moves, &new);
    for initial in function.local_variables.iter_mut().filter_map(|(_, local)| local.init.as_mut()) {
        *initial = moves[initial.index()].value;
    }
    let names = std::mem::take(&mut function.named_expressions).into_iter();
    function.named_expressions = names.map(|(old, name)| (moves[old.index()].value, name)).collect();
    function.body.splice(..0, start);
    function.expressions = new;
}

/// Where an expression has gone.
struct Move {
    /// The index of the first that was added for it.
    first: u32,
    value: Value,
}

fn renumber(block: &mut Block, moves: &[Move], new: &Arena<Expression>) {
    let update = |value: &mut Value| *value = moves[value.index()].value;
    for statement in block.iter_mut() {
        if let Statement::Emit(range) = statement {
            if let Some((first, last)) = range.first_and_last() {
                let end = moves[last.index()].value.index() as u32 + 1;
                *range = Range::from_index_range(moves[first.index()].first..end, new);
            }
            continue;
        }
        of_statement(statement).into_iter().for_each(update);
        result_mut(statement).into_iter().for_each(update);
        blocks_mut(statement).into_iter().for_each(|inner| renumber(inner, moves, new));
        if let Statement::Loop { break_if: Some(condition), .. } = statement {
            update(condition);
        }
    }
}
