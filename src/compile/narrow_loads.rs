//! Loads one member in place of a whole struct.
//!
//! For `u.color`, naga loads all of `u` and then picks the member. Drivers spend long on undoing that for a large
//! uniform block, and it cannot be done at all for a buffer with a run-time size. The load and the access are
//! neighbours with no other user, so they can trade places.

use naga::{Expression, Function, Handle, Module, Type, TypeInner, UniqueArena};

pub(super) fn narrow_loads(module: &mut Module) {
    let Module { types, global_variables, functions, .. } = module;
    let mut handles = Vec::new();
    for (_, function) in functions.iter_mut() {
        handles.clear();
        handles.extend(function.expressions.iter().map(|(handle, _)| handle));
        for pair in handles.windows(2) {
            let (Expression::Load { pointer }, Expression::AccessIndex { base, index }) =
                (&function.expressions[pair[0]], &function.expressions[pair[1]])
            else {
                continue;
            };
            let is_struct = |ty: Handle<Type>| matches!(types[ty].inner, TypeInner::Struct { .. });
            if *base == pair[0] && pointee(*pointer, function, types, global_variables).is_some_and(is_struct) {
                function.expressions[pair[0]] = Expression::AccessIndex { base: *pointer, index: *index };
                function.expressions[pair[1]] = Expression::Load { pointer: pair[0] };
            }
        }
        // The length of an array is asked of its pointer.
        for &handle in &handles {
            if let Expression::ArrayLength(array) = function.expressions[handle]
                && let Expression::Load { pointer } = function.expressions[array]
            {
                function.expressions[array] = function.expressions[pointer].clone();
            }
        }
    }
}

/// What a pointer into structs and arrays points at.
fn pointee(
    pointer: Handle<Expression>,
    function: &Function,
    types: &UniqueArena<Type>,
    globals: &naga::Arena<naga::GlobalVariable>,
) -> Option<Handle<Type>> {
    let (base, index) = match function.expressions[pointer] {
        Expression::GlobalVariable(global) => return Some(globals[global].ty),
        Expression::LocalVariable(local) => return Some(function.local_variables[local].ty),
        Expression::FunctionArgument(index) => {
            let TypeInner::Pointer { base, .. } = types[function.arguments[index as usize].ty].inner else {
                return None;
            };
            return Some(base);
        }
        Expression::Access { base, .. } => (base, 0),
        Expression::AccessIndex { base, index } => (base, index),
        _ => return None,
    };
    match &types[pointee(base, function, types, globals)?].inner {
        TypeInner::Array { base, .. } => Some(*base),
        TypeInner::Struct { members, .. } => members.get(index as usize).map(|member| member.ty),
        _ => None,
    }
}
