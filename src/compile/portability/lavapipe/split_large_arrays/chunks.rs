//! Which arrays are split, and how an access finds its chunk.

use naga::{
    AddressSpace, Arena, ArraySize, BinaryOperator, Expression, Function, Handle, Literal, Module, Scalar, Statement,
    Type, TypeInner,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::compile::ir::{self, Append, Value, add_type, part_type};
use crate::compile::portability::lavapipe::accesses::{Choice, Step, held_type, path, redirect, step};
use crate::compile::portability::lavapipe::sizes::{array_types, sizes};

/// In scalars.
const LARGE_ARRAY: u32 = 128;
/// In scalars.
const CHUNK: u32 = 64;
const MOST_CHUNKS: u32 = 64;

/// How all variables and parameters of one array type are split.
#[derive(Clone, Copy)]
pub(super) struct Split {
    pub element: Handle<Type>,
    pub chunk: Handle<Type>,
    pub pointer: Handle<Type>,
    /// Of a chunk. It is a power of two.
    pub length: u32,
    pub count: u32,
}

pub(super) type Splits = FxHashMap<Handle<Type>, Split>;

fn large_variable_types(module: &Module) -> FxHashSet<Handle<Type>> {
    let sizes = sizes(module);
    array_types(module).filter(|&ty| sizes[ty.index()] > LARGE_ARRAY).collect()
}

/// The large array types that are indexed at run time, and otherwise only passed by reference.
fn splittable_types(module: &Module) -> Vec<Handle<Type>> {
    let (mut indexed, mut whole) = (FxHashSet::default(), FxHashSet::default());
    let is_listed = |initial: &Expression| matches!(initial, Expression::Compose { .. } | Expression::ZeroValue(_));
    for (_, global) in module.global_variables.iter() {
        whole.extend(global.init.filter(|&init| !is_listed(&module.global_expressions[init])).map(|_| global.ty));
    }
    let entry = &module.entry_points[0].function;
    whole.extend(entry.expressions.iter().filter_map(|(_, expression)| held_type(module, entry, expression)));
    for (_, function) in module.functions.iter() {
        let held = |value: Value| held_type(module, function, &function.expressions[value]);
        for (_, local) in function.local_variables.iter() {
            whole.extend(local.init.filter(|&init| !is_listed(&function.expressions[init])).map(|_| local.ty));
        }
        for (_, expression) in function.expressions.iter() {
            match *expression {
                Expression::Access { base, index } if matches!(step(&function.expressions, index), Step::Chosen(_)) => {
                    indexed.extend(held(base))
                }
                Expression::Load { pointer } => whole.extend(held(pointer)),
                _ => {}
            }
        }
        let mut pending: Vec<&Statement> = function.body.iter().collect();
        while let Some(statement) = pending.pop() {
            pending.extend(ir::blocks(statement).into_iter().flatten());
            match statement {
                &Statement::Store { pointer, .. } => whole.extend(held(pointer)),
                // A pointer to a part rules out both the whole and the part.
                Statement::Call { function: callee, arguments, .. } => {
                    for (&argument, at) in arguments.iter().zip(0..).filter(|(argument, _)| held(**argument).is_none())
                    {
                        let part = held_type(module, &module.functions[*callee], &Expression::FunctionArgument(at));
                        whole.extend(part.into_iter().chain(part.and(held(path(&function.expressions, argument).0))));
                    }
                }
                _ => {}
            }
        }
    }
    let mut types: Vec<_> = large_variable_types(module).into_iter().collect();
    types.retain(|ty| indexed.contains(ty) && !whole.contains(ty));
    types.sort_unstable();
    types
}

pub(super) fn choose_splits(module: &mut Module) -> Splits {
    if large_variable_types(module).is_empty() {
        return Splits::default();
    }
    // A function that is never called may copy an array. An override must stay, since a pipeline can set it.
    if module.overrides.is_empty() {
        naga::compact::compact(module, naga::compact::KeepUnused::No);
    }
    let (sizes, types) = (sizes(module), splittable_types(module));
    let split = |ty: Handle<Type>| {
        let TypeInner::Array { base, size: ArraySize::Constant(all), stride } = module.types[ty].inner else {
            return None;
        };
        let wanted = (CHUNK / sizes[base.index()].max(1)).max(1);
        let length = (1 << wanted.ilog2()).max(all.get().div_ceil(MOST_CHUNKS).next_power_of_two());
        let size = ArraySize::Constant(std::num::NonZeroU32::new(length).filter(|&length| length < all)?);
        let chunk = add_type(module, TypeInner::Array { base, size, stride });
        let pointer = add_type(module, TypeInner::Pointer { base: chunk, space: AddressSpace::Function });
        Some((ty, Split { element: base, chunk, pointer, length, count: all.get().div_ceil(length) }))
    };
    types.into_iter().filter_map(split).collect()
}

/// The same place in each chunk that an access can mean, and the type of that place.
fn choices(
    module: &mut Module,
    expressions: &mut Arena<Expression>,
    (split, chunks): &(Split, Vec<Value>),
    steps: &[Step],
) -> Option<(Vec<Choice>, Handle<Type>)> {
    let (first, rest) = steps.split_first()?;
    let (inside, candidates): (_, Vec<Choice>) = match *first {
        Step::Known(at) => {
            let chunk = *chunks.get((at / split.length) as usize)?;
            (Step::Known(at % split.length), vec![(chunk, expressions.literal(Literal::Bool(true)))])
        }
        Step::Chosen(expr) => {
            let index = expressions.add(Expression::As { expr, target: Scalar::U32 });
            let [shift, mask] =
                [split.length.ilog2(), split.length - 1].map(|it| expressions.literal(Literal::U32(it)));
            let which = expressions.binary(index, BinaryOperator::ShiftRight, shift);
            let inside = expressions.binary(index, BinaryOperator::And, mask);
            let test = |(&chunk, number)| {
                let number = expressions.literal(Literal::U32(number));
                (chunk, expressions.binary(which, BinaryOperator::Equal, number))
            };
            (Step::Chosen(inside), chunks.iter().zip(0..).map(test).collect())
        }
    };
    let follow = |(chunk, condition)| {
        (std::iter::once(&inside).chain(rest).fold(chunk, |base, step| step.take(expressions, base)), condition)
    };
    let ty = rest.iter().try_fold(split.element, |ty, step| part_type(module, ty, step.index()))?;
    Some((candidates.into_iter().map(follow).collect(), ty))
}

/// `arrays` has the chunks for each expression that pointed at a whole array. The function must be settled afterwards.
pub(super) fn redirect_accesses(
    module: &mut Module,
    function: &mut Function,
    arrays: &FxHashMap<Value, (Split, Vec<Value>)>,
) {
    let is_outdated = |&value: &Value| arrays.contains_key(&path(&function.expressions, value).0);
    let outdated: Vec<Value> = function.expressions.iter().map(|(value, _)| value).filter(is_outdated).collect();
    redirect(module, function, |module, expressions, root, steps| {
        choices(module, expressions, arrays.get(&root)?, steps)
    });
    outdated.into_iter().for_each(|value| function.expressions[value] = Expression::Literal(Literal::U32(0)));
}
