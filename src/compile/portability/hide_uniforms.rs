//! lavapipe looks for branches and stores that depend on uniforms alone, to compile the shader again for their values. Its
//! search forgets where it has been, so it is exponential in a chain of arithmetic. When it succeeds, it compiles at
//! every draw that changes a uniform, and version 22.3 crashes on the fourth buffer of a stage.
//!
//! The search gives up at the first operand that differs between invocations. So each uniform passes through a choice on
//! such a value, which Mesa's optimizer cannot tell to be false. LLVM can, so nothing is left of it at run time.
//!
//! ```text
//! u.x    ->    never ? 0.0 : u.x    where    never = ((uint(gl_VertexID) << 1u) & 1u) != 0u
//! ```

use naga::{
    AddressSpace, Arena, BinaryOperator, Binding, Block, BuiltIn, EntryPoint, Expression, Function, GlobalVariable,
    Handle, Literal, Module, Scalar, ShaderStage, Statement, Type, TypeInner, UniqueArena, VectorSize,
};

use super::ir::{Append, Value, add_global, add_type, edit_functions, emit, settle};

/// A value with more parts is left as it is.
const MOST_PARTS: u32 = 16;

pub(super) fn run(module: &mut Module) {
    if !module.global_variables.iter().any(|(_, global)| is_uniform(global)) {
        return;
    }
    let never = add_global(module, "never", AddressSpace::Private, Scalar::BOOL);
    let mut is_used = false;
    edit_functions(module, |module, function| is_used |= hide_loads(module, function, never));
    if is_used {
        let mut entries = std::mem::take(&mut module.entry_points);
        entries.iter_mut().for_each(|entry| set_flag(module, entry, never));
        module.entry_points = entries;
    }
}

fn is_uniform(global: &GlobalVariable) -> bool {
    matches!(global.space, AddressSpace::Uniform | AddressSpace::Immediate)
}

/// The type of a member, an element, a column or a component.
fn part_type(types: &mut UniqueArena<Type>, whole: Handle<Type>, index: u32) -> Option<Handle<Type>> {
    let inner = match types[whole].inner {
        TypeInner::Struct { ref members, .. } => return Some(members.get(index as usize)?.ty),
        TypeInner::Array { base, .. } | TypeInner::BindingArray { base, .. } => return Some(base),
        TypeInner::Matrix { rows, scalar, .. } => TypeInner::Vector { size: rows, scalar },
        TypeInner::Vector { scalar, .. } => TypeInner::Scalar(scalar),
        _ => return None,
    };
    Some(types.insert(Type { name: None, inner }, naga::Span::UNDEFINED))
}

/// What a pointer points at, if that is a uniform.
fn uniform_type(module: &mut Module, expressions: &Arena<Expression>, pointer: Value) -> Option<Handle<Type>> {
    let (base, index) = match expressions[pointer] {
        Expression::GlobalVariable(global) => {
            return Some(&module.global_variables[global]).filter(|global| is_uniform(global)).map(|global| global.ty);
        }
        Expression::Access { base, .. } => (base, 0),
        Expression::AccessIndex { base, index } => (base, index),
        _ => return None,
    };
    let whole = uniform_type(module, expressions, base)?;
    part_type(&mut module.types, whole, index)
}

fn hide_loads(module: &mut Module, function: &mut Function, never: Handle<GlobalVariable>) -> bool {
    let of_uniform = |(value, expression): (Value, &Expression)| match *expression {
        Expression::Load { pointer } => Some((value, pointer, uniform_type(module, &function.expressions, pointer)?)),
        _ => None,
    };
    let loads: Vec<_> = function.expressions.iter().filter_map(of_uniform).collect();
    if loads.is_empty() {
        return false;
    }
    let expressions = &mut function.expressions;
    let condition = expressions.load(never);
    for (value, pointer, ty) in loads {
        let loaded = expressions.add(Expression::Load { pointer });
        if let Some(hidden) = hidden(&mut module.types, expressions, condition, loaded, ty) {
            expressions[value] = hidden;
        }
    }
    let mut start = Block::new();
    emit(&mut start, condition);
    function.body.splice(..0, start);
    settle(function);
    true
}

fn hidden(
    types: &mut UniqueArena<Type>,
    expressions: &mut Arena<Expression>,
    condition: Value,
    value: Value,
    ty: Handle<Type>,
) -> Option<Expression> {
    let count = match types[ty].inner {
        TypeInner::Scalar(_) | TypeInner::Vector { .. } => {
            return Some(Expression::Select {
                condition,
                accept: expressions.add(Expression::ZeroValue(ty)),
                reject: value,
            });
        }
        TypeInner::Matrix { columns, .. } => columns as u32,
        TypeInner::Array { size: naga::ArraySize::Constant(length), .. } if length.get() <= MOST_PARTS => length.get(),
        _ => return None,
    };
    let part = |index| {
        let (part, ty) =
            (expressions.add(Expression::AccessIndex { base: value, index }), part_type(types, ty, index)?);
        let hidden = hidden(types, expressions, condition, part, ty)?;
        Some(expressions.add(hidden))
    };
    Some(Expression::Compose { ty, components: (0..count).map(part).collect::<Option<_>>()? })
}

/// Computes the flag from a built-in input that counts against no limit.
fn set_flag(module: &mut Module, entry: &mut EntryPoint, never: Handle<GlobalVariable>) {
    let (builtin, inner) = match entry.stage {
        ShaderStage::Vertex => (BuiltIn::VertexIndex, TypeInner::Scalar(Scalar::U32)),
        ShaderStage::Fragment => {
            (BuiltIn::Position { invariant: false }, TypeInner::Vector { size: VectorSize::Quad, scalar: Scalar::F32 })
        }
        _ => (BuiltIn::LocalInvocationIndex, TypeInner::Scalar(Scalar::U32)),
    };
    let (Function { arguments, expressions, body, .. }, binding) =
        (&mut entry.function, Some(Binding::BuiltIn(builtin)));
    let index = arguments.iter().position(|argument| argument.binding == binding).unwrap_or_else(|| {
        arguments.push(naga::FunctionArgument { name: None, ty: add_type(module, inner), binding });
        arguments.len() - 1
    });
    let mut varying = expressions.add(Expression::FunctionArgument(index as u32));
    if entry.stage == ShaderStage::Fragment {
        let expr = expressions.add(Expression::AccessIndex { base: varying, index: 0 });
        varying = expressions.add(Expression::Bitcast { expr, ty: add_type(module, TypeInner::Scalar(Scalar::U32)) });
    }
    let [zero, one] = [0, 1].map(|number| expressions.literal(Literal::U32(number)));
    let even = expressions.binary(varying, BinaryOperator::ShiftLeft, one);
    let bit = expressions.binary(even, BinaryOperator::And, one);
    let value = expressions.binary(bit, BinaryOperator::NotEqual, zero);
    let pointer = expressions.add(Expression::GlobalVariable(never));
    body.splice(..0, vec![Statement::Store { pointer, value }].into());
    settle(&mut entry.function);
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::run;

    #[test]
    fn hides_numbers_and_columns() {
        let mut module = parse(
            "layout(binding = 0) uniform B { mat2x4 turn; int count; } b; layout(location = 0) out vec4 o;
            void main() { if (b.count > 2) { o = b.turn * gl_FragCoord.xy; } }",
        );
        crate::compile::narrow_loads::narrow_loads(&mut module);
        assert_snapshot!(before_and_after(run, module));
    }
}
