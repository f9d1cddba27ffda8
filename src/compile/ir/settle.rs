//! Makes a function valid again after an edit. naga wants each expression to follow its operands in the arena, and to
//! be emitted before its use; an edit appends expressions and emits none.

use naga::{Arena, Block, Expression, Function, Range, Span, Statement};

use super::operands::{of_expression, of_statement, result_mut};
use super::{Value, blocks_mut};

/// Copies the expressions in the order of their evaluation. One that no statement emits is emitted at its first use.
pub fn settle(function: &mut Function) {
    let old = function.expressions.take();
    let mut copier = Copier { copies: vec![None; old.len()], old, new: Arena::new() };
    function.body = copier.block(std::mem::take(&mut function.body));
    for initial in function.local_variables.iter_mut().filter_map(|(_, local)| local.init.as_mut()) {
        *initial = copier.copy(*initial, &mut Block::new());
    }
    let names = std::mem::take(&mut function.named_expressions).into_iter();
    function.named_expressions = names.filter_map(|(old, name)| Some((copier.copies[old.index()]?, name))).collect();
    function.expressions = copier.new;
}

/// Emits the newest expression, with those before it if nothing lies between.
pub fn emit(block: &mut Block, value: Value) {
    if let Some(Statement::Emit(range)) = block.last_mut()
        && let Some((first, _)) = range.first_and_last().filter(|(_, last)| last.index() + 1 == value.index())
    {
        *range = Range::new_from_bounds(first, value);
    } else {
        block.push(Statement::Emit(Range::new_from_bounds(value, value)), Span::UNDEFINED);
    }
}

struct Copier {
    old: Arena<Expression>,
    new: Arena<Expression>,
    copies: Vec<Option<Value>>,
}

impl Copier {
    fn block(&mut self, block: Block) -> Block {
        let mut settled = Block::with_capacity(block.len());
        for (mut statement, span) in block.span_into_iter() {
            if let Statement::Emit(range) = statement {
                range.for_each(|value| _ = self.copy(value, &mut settled));
                continue;
            }
            for operand in of_statement(&mut statement) {
                *operand = self.copy(*operand, &mut settled);
            }
            if let Some(result) = result_mut(&mut statement) {
                *result = self.append(*result, self.old[*result].clone());
            }
            for inner in blocks_mut(&mut statement) {
                *inner = self.block(std::mem::take(inner));
            }
            if let Statement::Loop { continuing, break_if: Some(condition), .. } = &mut statement {
                *condition = self.copy(*condition, continuing);
            }
            settled.push(statement, span);
        }
        settled
    }

    fn copy(&mut self, value: Value, block: &mut Block) -> Value {
        if let Some(copy) = self.copies[value.index()] {
            return copy;
        }
        let mut expression = self.old[value].clone();
        for operand in of_expression(&mut expression) {
            *operand = self.copy(*operand, block);
        }
        let is_emitted = !expression.needs_pre_emit();
        let copy = self.append(value, expression);
        if is_emitted {
            emit(block, copy);
        }
        copy
    }

    fn append(&mut self, old: Value, expression: Expression) -> Value {
        *self.copies[old.index()].insert(self.new.append(expression, self.old.get_span(old)))
    }
}
