//! Fills in what naga's IR has but its GLSL front end cannot say, such as atomics, gathers and subgroup operations.
//! The printer wraps each in a small function, which this pass rewrites.

use naga::{AtomicFunction, Expression, Function, Handle, Module, Statement, TypeInner};

use super::builder::{Builder, unnamed_type};
use super::ir::edit_statements;
use super::longs::long_operation;
use super::subgroups::subgroup_operation;
use crate::glsl::builtins::AtomicOp;
use crate::lower::{GlobalName, Lowered, Placeholder};

/// The error says which placeholder is not as the printer promised.
pub(super) fn complete_placeholders(module: &mut Module, lowered: &Lowered) -> Result<(), String> {
    if module.entry_points[0].stage == naga::ShaderStage::Compute {
        module.functions.iter_mut().for_each(|(_, function)| narrow_barriers(&mut function.body));
    }
    // The placeholders are in the order of their functions.
    let mut pending = lowered.placeholders.iter().peekable();
    let mut is_next = |function: &Function| pending.next_if(|entry| function.name.as_ref() == Some(&entry.0));
    let found: Vec<_> =
        module.functions.iter().filter_map(|(handle, function)| Some((handle, &is_next(function)?.1))).collect();
    if let Some((_, placeholder)) = pending.next() {
        return Err(format!("naga's module has no function for {placeholder:?}"));
    }
    for (handle, placeholder) in found {
        let mut function = std::mem::take(&mut module.functions[handle]);
        let completed = match *placeholder {
            Placeholder::Atomic { op, global } => atomic(module, &mut function, op, global),
            Placeholder::ImageAtomic(op) => image_atomic(&mut function, op),
            Placeholder::Gather(_) | Placeholder::LevelZero | Placeholder::SampleCount => {
                image_access(&mut function, placeholder)
            }
            Placeholder::Bitcast => bitcast(&mut function),
            Placeholder::Long { operation, takes, gives } => {
                long_operation(module, &mut function, operation, [takes, gives])
            }
            Placeholder::Subgroup(op) => subgroup_operation(&mut function, op),
            Placeholder::MemoryBarrier(memory) => {
                function.body = vec![Statement::MemoryBarrier(memory), Statement::Return { value: None }].into();
                Some(())
            }
        };
        completed.ok_or_else(|| format!("the function for {placeholder:?} is not as it was printed"))?;
        module.functions[handle] = function;
    }
    Ok(())
}

fn atomic_function(op: AtomicOp, compare: Option<Handle<Expression>>) -> AtomicFunction {
    match op {
        AtomicOp::Add => AtomicFunction::Add,
        AtomicOp::Subtract => AtomicFunction::Subtract,
        AtomicOp::Min => AtomicFunction::Min,
        AtomicOp::Max => AtomicFunction::Max,
        AtomicOp::And => AtomicFunction::And,
        AtomicOp::Or => AtomicFunction::InclusiveOr,
        AtomicOp::Xor => AtomicFunction::ExclusiveOr,
        AtomicOp::Exchange | AtomicOp::CompareSwap => AtomicFunction::Exchange { compare },
    }
}

/// A word array, or a block around one, with atomic words.
fn with_atomic_words(module: &mut Module, ty: Handle<naga::Type>) -> Handle<naga::Type> {
    let mut changed = module.types[ty].clone();
    match &mut changed.inner {
        TypeInner::Struct { members, .. } => members[0].ty = with_atomic_words(module, members[0].ty),
        TypeInner::Array { base, .. } => *base = unnamed_type(module, TypeInner::Atomic(naga::Scalar::U32)),
        _ => {}
    }
    module.types.insert(changed, naga::Span::UNDEFINED)
}

fn atomic(module: &mut Module, function: &mut Function, op: AtomicOp, name: GlobalName<'_>) -> Option<()> {
    let global = module.global_variables.fetch_if(|global| GlobalName::of(global) == Some(name))?;
    let ty = with_atomic_words(module, module.global_variables[global].ty);
    module.global_variables[global].ty = ty;
    let result_type = function.result.as_ref()?.ty;
    let mut builder = Builder::in_place_of(function);
    let mut base = builder.add(Expression::GlobalVariable(global));
    if let GlobalName::Resource(id) = name
        && let Some(index) =
            module.global_variables.fetch_if(|global| GlobalName::of(global) == Some(GlobalName::ElementIndex(id)))
    {
        let index = builder.load(index, &[]);
        base = builder.add(Expression::Access { base, index });
    }
    if matches!(module.types[ty].inner, TypeInner::Struct { .. }) {
        base = builder.add(Expression::AccessIndex { base, index: 0 });
    }
    let [index, value] = [0, 1].map(|at| builder.add(Expression::FunctionArgument(at)));
    let pointer = builder.add(Expression::Access { base, index });
    let comparison = op == AtomicOp::CompareSwap;
    let compare = comparison.then(|| builder.add(Expression::FunctionArgument(2)));
    let pair = naga::PredeclaredType::AtomicCompareExchangeWeakResult(naga::Scalar::U32);
    let ty = if comparison { module.generate_predeclared_type(pair) } else { result_type };
    let mut result = builder.add(Expression::AtomicResult { ty, comparison });
    builder.push(Statement::Atomic { pointer, fun: atomic_function(op, compare), value, result: Some(result) });
    if comparison {
        let [old, expr] = [0, 1].map(|index| builder.add(Expression::AccessIndex { base: result, index }));
        let exchanged = builder.add(Expression::As { expr, target: naga::Scalar::U32 });
        result = builder.add(Expression::Compose { ty: result_type, components: vec![old, exchanged] });
    }
    builder.push(Statement::Return { value: Some(result) });
    *function = builder.function;
    Some(())
}

fn bitcast(function: &mut Function) -> Option<()> {
    let (from, to) = (function.arguments.first()?.ty, function.result.as_ref()?.ty);
    let mut builder = Builder::in_place_of(function);
    let expr = builder.add(Expression::FunctionArgument(0));
    let value = Some(builder.bitcast(expr, from, to));
    builder.push(Statement::Return { value });
    *function = builder.function;
    Some(())
}

fn image_atomic(function: &mut Function, op: AtomicOp) -> Option<()> {
    let value = function.expressions.fetch_if(|expression| *expression == Expression::FunctionArgument(1))?;
    function.body.iter_mut().find_map(|statement| {
        let Statement::ImageStore { image, coordinate, array_index, .. } = *statement else { return None };
        *statement = Statement::ImageAtomic { image, coordinate, array_index, fun: atomic_function(op, None), value };
        Some(())
    })
}

fn image_access(function: &mut Function, placeholder: &Placeholder) -> Option<()> {
    function.expressions.iter_mut().rev().find_map(|(_, expression)| {
        match (expression, placeholder) {
            (Expression::ImageSample { gather, level, .. }, &Placeholder::Gather(component)) => {
                (*gather, *level) =
                    (Some(naga::SwizzleComponent::XYZW[usize::from(component)]), naga::SampleLevel::Zero);
            }
            (Expression::ImageSample { level, .. }, Placeholder::LevelZero) => *level = naga::SampleLevel::Zero,
            (Expression::ImageQuery { query, .. }, Placeholder::SampleCount) => *query = naga::ImageQuery::NumSamples,
            _ => return None,
        }
        Some(())
    })
}

/// naga's `barrier()` involves subgroups too, which not every device has.
fn narrow_barriers(block: &mut naga::Block) {
    edit_statements(block, &mut |statement| {
        if let Statement::ControlBarrier(scope) = statement {
            scope.remove(naga::Barrier::SUB_GROUP);
        }
    });
}
