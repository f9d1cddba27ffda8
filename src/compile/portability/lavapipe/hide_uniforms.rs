//! lavapipe looks for branches and stores that depend on uniforms alone, to compile the shader again for their values. Its
//! search forgets where it has been, so it is exponential in a chain of arithmetic. When it succeeds, it compiles at
//! every draw that changes a uniform, and version 22.3 crashes on the fourth buffer of a stage.
//!
//! The search gives up at the first operand that differs between invocations. So each uniform passes through a choice on
//! such a value, which Mesa's optimizer cannot tell to be false. LLVM can, so nothing is left of it at run time.
//!
//! ```text
//! u.x    ->    never ? -u.x : u.x    where    never = ((uint(gl_VertexID) << 1u) & 1u) == 1u
//! ```

use naga::{
    AddressSpace, Arena, Expression, Function, GlobalVariable, Handle, Module, Scalar, ScalarKind, Statement, Type,
    TypeInner, UnaryOperator,
};

use super::{add_varying, hidden_false};
use crate::compile::ir::{Append, Value, contains, expand, functions, part_count, part_type};

pub(super) fn run(module: &mut Module) {
    if !module.global_variables.iter().any(|(_, global)| is_uniform(global)) || !is_searched(module) {
        return;
    }
    // The entry point is left out, since it only moves values.
    let mut never = None;
    for handle in module.functions.iter().map(|(handle, _)| handle).collect::<Vec<_>>() {
        let mut function = std::mem::take(&mut module.functions[handle]);
        hide_loads(module, &mut function, &mut never);
        module.functions[handle] = function;
    }
}

/// The search starts at each branch, and at each scalar that is stored in an output or an array.
fn is_searched(module: &Module) -> bool {
    let is_branch = |statement: &Statement| {
        matches!(statement, Statement::If { .. } | Statement::Switch { .. } | Statement::Loop { .. })
    };
    let has_start = |function: &Function| {
        function.body.iter().any(|statement| contains(statement, &is_branch))
            || function.local_variables.iter().any(|(_, local)| holds_array(module, local.ty))
    };
    let is_vector = |ty: Handle<Type>| matches!(module.types[ty].inner, TypeInner::Vector { .. });
    let has_scalar_output =
        module.entry_points[0].function.result.as_ref().is_some_and(|result| match &module.types[result.ty].inner {
            TypeInner::Struct { members, .. } => !members.iter().all(|member| is_vector(member.ty)),
            _ => !is_vector(result.ty),
        });
    let mut globals = module.global_variables.iter();
    has_scalar_output
        || globals.any(|(_, global)| global.space == AddressSpace::Private && holds_array(module, global.ty))
        || functions(module).any(has_start)
}

/// A struct is taken to hold one.
fn holds_array(module: &Module, ty: Handle<Type>) -> bool {
    matches!(module.types[ty].inner, TypeInner::Array { .. } | TypeInner::Struct { .. })
}

fn is_uniform(global: &GlobalVariable) -> bool {
    matches!(global.space, AddressSpace::Uniform | AddressSpace::Immediate)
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
    part_type(module, whole, index)
}

fn hide_loads(module: &mut Module, function: &mut Function, never: &mut Option<Handle<GlobalVariable>>) {
    let of_uniform = |(value, expression): (Value, &Expression)| match *expression {
        Expression::Load { pointer } => Some((value, uniform_type(module, &function.expressions, pointer)?)),
        _ => None,
    };
    let loads: Vec<_> = function.expressions.iter().filter_map(of_uniform).collect();
    if loads.is_empty() {
        return;
    }
    let (mut start, mut loads) = (Arena::new(), loads.into_iter().peekable());
    let condition =
        start.load(*never.get_or_insert_with(|| add_varying(module, ("never", Scalar::BOOL), hidden_false)));
    let emitted = vec![Statement::Emit(start.range_from(condition.index()))];
    expand(function, (start, emitted.into()), |expressions, old, expression| {
        let Some((_, ty)) = loads.next_if(|load| load.0 == old) else { return expression };
        let loaded = expressions.add(expression);
        hidden(module, expressions, condition, loaded, ty)
    });
}

fn hidden(
    module: &mut Module,
    expressions: &mut Arena<Expression>,
    condition: Value,
    value: Value,
    ty: Handle<Type>,
) -> Expression {
    let inner = &module.types[ty].inner;
    let Some(count) = part_count(inner) else {
        let is_unsigned = inner.scalar_kind() == Some(ScalarKind::Uint);
        let op = if is_unsigned { UnaryOperator::BitwiseNot } else { UnaryOperator::Negate };
        let accept = expressions.add(Expression::Unary { op, expr: value });
        return Expression::Select { condition, accept, reject: value };
    };
    let part = |index| {
        let part = expressions.add(Expression::AccessIndex { base: value, index });
        let Some(ty) = part_type(module, ty, index) else { return part };
        let hidden = hidden(module, expressions, condition, part, ty);
        expressions.add(hidden)
    };
    Expression::Compose { ty, components: (0..count).map(part).collect() }
}

#[cfg(test)]
mod tests {
    use super::super::super::testing::*;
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

    #[test]
    fn leaves_a_shader_where_no_search_starts() {
        let start = "layout(binding = 0) uniform B { vec4 tint; }; layout(location = 0) out vec4 o;";
        assert_unchanged(run, &format!("{start} void main() {{ o = tint * tint.w; }}"));
    }
}
