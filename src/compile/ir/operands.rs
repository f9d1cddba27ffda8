//! The expressions that an expression or a statement refers to. naga keeps its own such lists private.

use naga::{AtomicFunction, Expression as E, GatherMode, HitObjectFunction, ImageQuery, SampleLevel, Statement as S};
use naga::{RayPipelineFunction, RayQueryFunction};
use smallvec::{SmallVec, smallvec};

use super::Value;

type Operands<'v> = SmallVec<[&'v mut Value; 4]>;

fn with<'v, const N: usize>(mut always: Operands<'v>, optional: [&'v mut Option<Value>; N]) -> Operands<'v> {
    always.extend(optional.into_iter().flatten());
    always
}

pub fn operands(expression: &E) -> SmallVec<[Value; 4]> {
    of_expression(&mut expression.clone()).into_iter().map(|operand| *operand).collect()
}

pub fn replace_operand(expression: &mut E, old: Value, new: Value) {
    of_expression(expression).into_iter().filter(|operand| **operand == old).for_each(|operand| *operand = new);
}

/// Copies an expression, with all that it is made of, to another arena.
pub fn copy_tree(from: &naga::Arena<E>, value: Value, to: &mut naga::Arena<E>) -> Value {
    let mut expression = from[value].clone();
    of_expression(&mut expression).into_iter().for_each(|operand| *operand = copy_tree(from, *operand, to));
    to.append(expression, from.get_span(value))
}

pub(super) fn of_expression(expression: &mut E) -> Operands<'_> {
    match expression {
        E::Literal(_)
        | E::Constant(_)
        | E::Override(_)
        | E::ZeroValue(_)
        | E::FunctionArgument(_)
        | E::GlobalVariable(_)
        | E::LocalVariable(_)
        | E::CallResult(_)
        | E::AtomicResult { .. }
        | E::WorkGroupUniformLoadResult { .. }
        | E::RayQueryProceedResult
        | E::SubgroupBallotResult
        | E::SubgroupOperationResult { .. } => SmallVec::new(),
        E::AccessIndex { base: only, .. }
        | E::Splat { value: only, .. }
        | E::Swizzle { vector: only, .. }
        | E::Load { pointer: only }
        | E::Unary { expr: only, .. }
        | E::Derivative { expr: only, .. }
        | E::Relational { argument: only, .. }
        | E::As { expr: only, .. }
        | E::Bitcast { expr: only, .. }
        | E::ArrayLength(only)
        | E::RayQueryVertexPositions { query: only, .. }
        | E::RayQueryGetIntersection { query: only, .. }
        | E::HitObjectQuery { hit_object: only, .. } => smallvec![only],
        E::Compose { components, .. } => components.iter_mut().collect(),
        E::Access { base, index } => smallvec![base, index],
        E::Binary { left, right, .. } => smallvec![left, right],
        E::Select { condition, accept, reject } => smallvec![condition, accept, reject],
        E::Math { arg, arg1, arg2, arg3, .. } => with(smallvec![arg], [arg1, arg2, arg3]),
        E::ImageSample { image, sampler, coordinate, array_index, offset, level, depth_ref, .. } => {
            let mut all = with(smallvec![image, sampler, coordinate], [array_index, offset, depth_ref]);
            match level {
                SampleLevel::Auto | SampleLevel::Zero => {}
                SampleLevel::Exact(level) | SampleLevel::Bias(level) => all.push(level),
                SampleLevel::Gradient { x, y } => all.extend([x, y]),
            }
            all
        }
        E::ImageLoad { image, coordinate, array_index, sample, level } => {
            with(smallvec![image, coordinate], [array_index, sample, level])
        }
        E::ImageQuery { image, query: ImageQuery::Size { level } } => with(smallvec![image], [level]),
        E::ImageQuery { image, .. } => smallvec![image],
        E::CooperativeLoad { data, .. } => smallvec![&mut data.pointer, &mut data.stride],
        E::CooperativeMultiplyAdd { a, b, c } => smallvec![a, b, c],
    }
}

/// The expression that a statement gives a value to.
pub fn result_mut(statement: &mut S) -> Option<&mut Value> {
    match statement {
        S::Call { result, .. } | S::Atomic { result, .. } => result.as_mut(),
        S::WorkGroupUniformLoad { result, .. }
        | S::SubgroupBallot { result, .. }
        | S::SubgroupGather { result, .. }
        | S::SubgroupCollectiveOperation { result, .. }
        | S::SubgroupBallotFindBit { result, .. }
        | S::RayQuery { fun: RayQueryFunction::Proceed { result }, .. } => Some(result),
        _ => None,
    }
}

/// What is evaluated before a statement runs. That leaves out its result, and the condition that ends a loop.
pub(super) fn of_statement(statement: &mut S) -> Operands<'_> {
    fn compared(function: &mut AtomicFunction) -> Option<&mut Value> {
        if let AtomicFunction::Exchange { compare } = function { compare.as_mut() } else { None }
    }
    match statement {
        S::Emit(_)
        | S::Block(_)
        | S::Loop { .. }
        | S::Break
        | S::Continue
        | S::Kill
        | S::ControlBarrier(_)
        | S::MemoryBarrier(_) => SmallVec::new(),
        S::If { condition: only, .. }
        | S::Switch { selector: only, .. }
        | S::WorkGroupUniformLoad { pointer: only, .. }
        | S::SubgroupCollectiveOperation { argument: only, .. }
        | S::SubgroupBallotFindBit { argument: only, .. } => smallvec![only],
        S::Return { value: optional } | S::SubgroupBallot { predicate: optional, .. } => optional.iter_mut().collect(),
        S::Call { arguments, .. } | S::DebugPrintf { arguments, .. } => arguments.iter_mut().collect(),
        S::Store { pointer, value } => smallvec![pointer, value],
        S::ImageStore { image, coordinate, array_index, value } => {
            with(smallvec![image, coordinate, value], [array_index])
        }
        S::Atomic { pointer, fun, value, .. } => [pointer, value].into_iter().chain(compared(fun)).collect(),
        S::ImageAtomic { image, coordinate, array_index, fun, value } => {
            with([image, coordinate, value].into_iter().chain(compared(fun)).collect(), [array_index])
        }
        S::SubgroupGather { mode, argument, .. } => match mode {
            GatherMode::BroadcastFirst | GatherMode::QuadSwap(_) => smallvec![argument],
            GatherMode::Broadcast(lane)
            | GatherMode::Shuffle(lane)
            | GatherMode::ShuffleDown(lane)
            | GatherMode::ShuffleUp(lane)
            | GatherMode::ShuffleXor(lane)
            | GatherMode::QuadBroadcast(lane) => smallvec![argument, lane],
        },
        S::CooperativeStore { target, data } => smallvec![target, &mut data.pointer, &mut data.stride],
        S::RayQuery { query, fun } => match fun {
            RayQueryFunction::Initialize { acceleration_structure, descriptor } => {
                smallvec![query, acceleration_structure, descriptor]
            }
            RayQueryFunction::GenerateIntersection { hit_t } => smallvec![query, hit_t],
            RayQueryFunction::Proceed { .. }
            | RayQueryFunction::ConfirmIntersection
            | RayQueryFunction::Terminate
            | RayQueryFunction::Begin => smallvec![query],
        },
        S::RayPipelineFunction(RayPipelineFunction::TraceRay { acceleration_structure, descriptor, payload }) => {
            smallvec![acceleration_structure, descriptor, payload]
        }
        S::RayPipelineFunction(RayPipelineFunction::ReorderThread { hint, bits }) => smallvec![hint, bits],
        S::HitObject { hit_object, fun } => match fun {
            HitObjectFunction::TraceRay { acceleration_structure, descriptor, payload } => {
                smallvec![hit_object, acceleration_structure, descriptor, payload]
            }
            HitObjectFunction::RecordMiss { descriptor: other }
            | HitObjectFunction::RecordFromQuery { query: other }
            | HitObjectFunction::ExecuteShader { payload: other } => smallvec![hit_object, other],
            HitObjectFunction::Reorder { hint: Some(hint) } => smallvec![hit_object, &mut hint.hint, &mut hint.bits],
            HitObjectFunction::Reorder { hint: None } | HitObjectFunction::RecordEmpty => smallvec![hit_object],
        },
    }
}
