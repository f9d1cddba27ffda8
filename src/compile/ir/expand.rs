//! Edits that keep the order of evaluation, and so take one pass over a function. They are much cheaper than
//! [`settle`](super::settle).

use naga::{Arena, Block, Expression, Function, Literal, Range, Statement};
use rustc_hash::FxHashMap;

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
    adopt(function, new, &moves);
    function.body.splice(..0, start);
}

/// Saves memory. An expression that needs no emitting splits the statement that emits those around it, so these come
/// first, and equal numbers only once.
pub fn compact(function: &mut Function) {
    let (old, mut new, mut numbers) = (&mut function.expressions, Arena::new(), FxHashMap::default());
    let early = |(value, expression): (Value, &Expression)| {
        let mut append = || new.append(expression.clone(), old.get_span(value));
        expression.needs_pre_emit().then(|| match *expression {
            Expression::Literal(Literal::F32(real)) => *numbers.entry((true, real.to_bits())).or_insert_with(append),
            Expression::Literal(Literal::I32(whole)) => *numbers.entry((false, whole as u32)).or_insert_with(append),
            _ => append(),
        })
    };
    let early: Vec<_> = old.iter().map(early).collect();
    let mut moves: Vec<Move> = Vec::with_capacity(early.len());
    for ((_, mut expression, span), early) in old.drain().zip(early) {
        of_expression(&mut expression).into_iter().for_each(|operand| *operand = moves[operand.index()].value);
        let value = early.unwrap_or_else(|| new.append(expression, span));
        moves.push(Move { first: value.index() as u32, value });
    }
    // A clone has no spare capacity.
    adopt(function, new.clone(), &moves);
    join_emits(&mut function.body, &new);
}

fn join_emits(block: &mut Block, expressions: &Arena<Expression>) {
    let as_one = |first: &Statement, second: &Statement| {
        let (Statement::Emit(first), Statement::Emit(second)) = (first, second) else { return None };
        let (first, second) = (first.index_range(), second.index_range());
        (first.end == second.start).then(|| Range::from_index_range(first.start..second.end, expressions))
    };
    let joints = block.windows(2).filter_map(|pair| as_one(&pair[0], &pair[1])).count();
    let old = std::mem::replace(block, Block::with_capacity(block.len() - joints));
    for (mut statement, span) in old.span_into_iter() {
        blocks_mut(&mut statement).into_iter().for_each(|inner| join_emits(inner, expressions));
        match block.last_mut().and_then(|last| Some((as_one(last, &statement)?, last))) {
            Some((both, last)) => *last = Statement::Emit(both),
            None => block.push(statement, span),
        }
    }
}

fn adopt(function: &mut Function, new: Arena<Expression>, moves: &[Move]) {
    renumber(&mut function.body, moves, &new);
    for initial in function.local_variables.iter_mut().filter_map(|(_, local)| local.init.as_mut()) {
        *initial = moves[initial.index()].value;
    }
    let names = std::mem::take(&mut function.named_expressions).into_iter();
    function.named_expressions = names.map(|(old, name)| (moves[old.index()].value, name)).collect();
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
