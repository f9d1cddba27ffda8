//! How much a module's variables hold.

use naga::{AddressSpace, ArraySize, Handle, Module, Type, TypeInner};

use crate::compile::ir::functions;

/// The scalars in each type.
pub(super) fn sizes(module: &Module) -> Vec<u32> {
    let mut sizes: Vec<u32> = Vec::with_capacity(module.types.len());
    for (_, ty) in module.types.iter() {
        sizes.push(match ty.inner {
            TypeInner::Vector { size, .. } => size as u32,
            TypeInner::Matrix { columns, rows, .. } => columns as u32 * rows as u32,
            TypeInner::Array { base, size: ArraySize::Constant(length), .. } => {
                sizes[base.index()].saturating_mul(length.get())
            }
            TypeInner::Struct { ref members, .. } => {
                members.iter().map(|member| sizes[member.ty.index()]).fold(0, u32::saturating_add)
            }
            _ => 1,
        });
    }
    sizes
}

/// The type of each array that an invocation has for itself.
pub(super) fn array_types(module: &Module) -> impl Iterator<Item = Handle<Type>> {
    let globals = module.global_variables.iter().filter(|(_, global)| global.space == AddressSpace::Private);
    let locals = functions(module).flat_map(|function| function.local_variables.iter().map(|(_, local)| local.ty));
    globals
        .map(|(_, global)| global.ty)
        .chain(locals)
        .filter(|&ty| matches!(module.types[ty].inner, TypeInner::Array { .. }))
}
