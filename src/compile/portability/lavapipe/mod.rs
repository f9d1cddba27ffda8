//! What only lavapipe needs, so that it compiles and runs a shader in good time.

mod access_quads;
mod accesses;
mod compile_once;
mod hide_uniforms;
mod select_small_arrays;
mod share_uniform_loads;
mod sizes;
mod split_large_arrays;

use naga::{
    AddressSpace, Arena, BinaryOperator, Binding, BuiltIn, Expression, Function, GlobalVariable, Handle, Literal,
    Module, Scalar, ShaderStage, Statement, Type, TypeInner, VectorSize,
};

use super::ir::{Append, Value, add_global, add_type};

#[inline]
pub(super) fn runs_on(adapter: &wgpu::AdapterInfo) -> bool {
    // Saying so keeps these passes out of a build for browsers.
    !cfg!(target_family = "wasm") && adapter.backend == wgpu::Backend::Vulkan && adapter.driver == "llvmpipe"
}

pub(super) fn run(module: &mut Module, adapter: &wgpu::AdapterInfo, device: &wgpu::Device) {
    if device.features().contains(wgpu::Features::SHADER_INT64) {
        access_quads::run(module);
    }
    super::leave_loops_after_discard::run(module);
    select_small_arrays::run(module);
    split_large_arrays::run(module);
    compile_once::run(module);
    if can_share_loads(module, adapter, device) {
        share_uniform_loads::run(module);
    }
    hide_uniforms::run(module);
}

/// That pass relies on what one version does, so no other gets it.
fn can_share_loads(module: &Module, adapter: &wgpu::AdapterInfo, device: &wgpu::Device) -> bool {
    let entry = &module.entry_points[0];
    entry.stage == ShaderStage::Fragment
        && adapter.driver_info.starts_with("Mesa 22.3.")
        && adapter.subgroup_min_size == share_uniform_loads::INVOCATIONS
        && device.features().contains(wgpu::Features::SUBGROUP)
        // The number of the invocation counts as one more input.
        && entry.function.arguments.len() < device.limits().max_inter_stage_shader_variables as usize
}

/// A zero that Mesa's optimizer cannot tell to be one if it does not know `number`. LLVM can, so it costs nothing.
fn hidden_zero(expressions: &mut Arena<Expression>, number: Value, one: Value) -> Value {
    let even = expressions.binary(number, BinaryOperator::ShiftLeft, one);
    expressions.binary(even, BinaryOperator::And, one)
}

/// The same as a condition.
fn hidden_false(expressions: &mut Arena<Expression>, number: Value, one: Value) -> Value {
    let zero = hidden_zero(expressions, number, one);
    expressions.binary(zero, BinaryOperator::Equal, one)
}

/// A new global, which the entry point sets to what `derive` makes of the arguments that [`start_with`] gives.
fn add_varying(
    module: &mut Module,
    (name, scalar): (&str, Scalar),
    derive: impl Fn(&mut Arena<Expression>, Value, Value) -> Value,
) -> Handle<GlobalVariable> {
    let global = add_global(module, name, AddressSpace::Private, scalar);
    let pointer = module.entry_points[0].function.expressions.add(Expression::GlobalVariable(global));
    start_with(module, |expressions, number, one| Statement::Store {
        pointer,
        value: derive(expressions, number, one),
    });
    global
}

/// Starts the entry point with the statement that `make` makes of a `uint` that differs between invocations, and of 1.
/// The first is a built-in input which counts against no limit.
fn start_with(module: &mut Module, make: impl FnOnce(&mut Arena<Expression>, Value, Value) -> Statement) {
    let word = module.types.get(&naga::Type { name: None, inner: TypeInner::Scalar(Scalar::U32) });
    let word = word.unwrap_or_else(|| add_type(module, TypeInner::Scalar(Scalar::U32)));
    let stage = module.entry_points[0].stage;
    let (builtin, ty) = match stage {
        ShaderStage::Vertex => (BuiltIn::VertexIndex, word),
        ShaderStage::Fragment => {
            let vector = TypeInner::Vector { size: VectorSize::Quad, scalar: Scalar::F32 };
            (BuiltIn::Position { invariant: false }, add_type(module, vector))
        }
        _ => (BuiltIn::LocalInvocationIndex, word),
    };
    let entry = &mut module.entry_points[0].function;
    let mut number = builtin_input(entry, builtin, ty);
    let start = &mut entry.expressions;
    let one = start.literal(Literal::U32(1));
    let computed = start.len();
    if stage == ShaderStage::Fragment {
        let expr = start.add(Expression::AccessIndex { base: number, index: 0 });
        number = start.add(Expression::Bitcast { expr, ty: word });
    }
    let statement = make(start, number, one);
    entry.body.splice(..0, vec![Statement::Emit(start.range_from(computed)), statement].into());
}

/// The entry point's argument for a built-in, which it gets if it has none.
fn builtin_input(entry: &mut Function, builtin: BuiltIn, ty: Handle<Type>) -> Value {
    let binding = Some(Binding::BuiltIn(builtin));
    let index = entry.arguments.iter().position(|argument| argument.binding == binding).unwrap_or_else(|| {
        entry.arguments.push(naga::FunctionArgument { name: None, ty, binding });
        entry.arguments.len() - 1
    });
    entry.expressions.add(Expression::FunctionArgument(index as u32))
}
