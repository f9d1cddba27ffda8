//! Loads and stores that become a choice among several places.

use naga::{
    AddressSpace, Arena, Block, Expression, Function, Handle, Literal, Module, Span, Statement, Type, TypeInner,
};

use crate::compile::ir::{Append, Value, edit_statements, emit, part_count, part_type, when};

/// The type of the variable that an expression names, or of what a parameter points at.
pub(super) fn held_type(module: &Module, function: &Function, expression: &Expression) -> Option<Handle<Type>> {
    match *expression {
        Expression::LocalVariable(local) => Some(function.local_variables[local].ty),
        Expression::GlobalVariable(global) => {
            Some(&module.global_variables[global]).filter(|it| it.space == AddressSpace::Private).map(|it| it.ty)
        }
        Expression::FunctionArgument(index) => match module.types[function.arguments[index as usize].ty].inner {
            TypeInner::Pointer { base, .. } => Some(base),
            _ => None,
        },
        _ => None,
    }
}

#[derive(Clone, Copy)]
pub(super) enum Step {
    Known(u32),
    Chosen(Value),
}

impl Step {
    pub fn take(self, expressions: &mut Arena<Expression>, base: Value) -> Value {
        expressions.add(match self {
            Self::Known(index) => Expression::AccessIndex { base, index },
            Self::Chosen(index) => Expression::Access { base, index },
        })
    }

    /// An index that leads to a part of the same type.
    pub fn index(self) -> u32 {
        if let Self::Known(index) = self { index } else { 0 }
    }
}

/// In the target of an assignment, naga leaves even a constant index as an expression.
pub(super) fn step(expressions: &Arena<Expression>, index: Value) -> Step {
    match expressions[index] {
        Expression::Literal(Literal::I32(known @ 0..)) => Step::Known(known as u32),
        _ => Step::Chosen(index),
    }
}

/// Where a pointer starts, and the steps from there.
pub(super) fn path(expressions: &Arena<Expression>, pointer: Value) -> (Value, Vec<Step>) {
    let (base, step) = match expressions[pointer] {
        Expression::Access { base, index } => (base, step(expressions, index)),
        Expression::AccessIndex { base, index } => (base, Step::Known(index)),
        _ => return (pointer, Vec::new()),
    };
    let (root, mut steps) = path(expressions, base);
    steps.push(step);
    (root, steps)
}

/// A pointer, with the condition under which it is the one that is meant.
pub(super) type Choice = (Value, Value);

/// Only scalars and vectors can be selected, so anything else is loaded in parts.
fn load(
    module: &mut Module,
    expressions: &mut Arena<Expression>,
    choices: &[Choice],
    ty: Handle<Type>,
) -> Option<Expression> {
    let (&(pointer, condition), others) = choices.split_first()?;
    if others.is_empty() {
        return Some(Expression::Load { pointer });
    }
    let Some(count) = part_count(&module.types[ty].inner) else {
        let (accept, reject) = (expressions.add(Expression::Load { pointer }), load(module, expressions, others, ty)?);
        return Some(Expression::Select { condition, accept, reject: expressions.add(reject) });
    };
    let part = |index| {
        let inner = |&(base, condition): &Choice| (expressions.add(Expression::AccessIndex { base, index }), condition);
        let (choices, ty): (Vec<_>, _) = (choices.iter().map(inner).collect(), part_type(module, ty, index)?);
        let loaded = load(module, expressions, &choices, ty)?;
        Some(expressions.add(loaded))
    };
    Some(Expression::Compose { ty, components: (0..count).map(part).collect::<Option<_>>()? })
}

/// `find` is given where each access starts and its steps, and may give other places, with their type. The function must
/// be settled afterwards.
pub(super) fn redirect(
    module: &mut Module,
    function: &mut Function,
    find: impl Fn(&mut Module, &mut Arena<Expression>, Value, &[Step]) -> Option<(Vec<Choice>, Handle<Type>)>,
) {
    let Function { expressions, body, .. } = function;
    let old: Vec<Value> = expressions.iter().map(|(value, _)| value).collect();
    let find = |module: &mut Module, expressions: &mut Arena<Expression>, pointer| {
        let (root, steps) = path(expressions, pointer);
        find(module, expressions, root, &steps)
    };
    edit_statements(body, &mut |statement| {
        let Statement::Store { pointer, value } = *statement else { return };
        let Some((choices, _)) = find(module, expressions, pointer) else { return };
        let mut stores = Block::new();
        for (pointer, condition) in choices {
            // The pointers can share an index, so they are evaluated outside the branches.
            emit(&mut stores, pointer);
            stores.push(when(condition, vec![Statement::Store { pointer, value }]), Span::UNDEFINED);
        }
        *statement = Statement::Block(stores);
    });
    for value in old {
        if let Expression::Load { pointer } = expressions[value]
            && let Some((choices, ty)) = find(module, expressions, pointer)
            && let Some(loaded) = load(module, expressions, &choices, ty)
        {
            expressions[value] = loaded;
        }
    }
}
