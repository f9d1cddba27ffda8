//! Turns locals that have the name of a global into that global. `lower::globals` says why they are printed so.

use naga::{AddressSpace, Expression, GlobalVariable, LocalVariable, Module};
use rustc_hash::FxHashMap;

use crate::glsl::stage::GlobalId;
use crate::lower::GlobalName;

fn stands_for(local: &LocalVariable) -> Option<GlobalId> {
    if let GlobalName::Own(id) = GlobalName::parse(local.name.as_deref()?) { Some(id) } else { None }
}

pub(super) fn lift_globals(module: &mut Module) {
    let mut lifted = FxHashMap::default();
    for (_, function) in module.functions.iter_mut() {
        if function.local_variables.iter().all(|(_, local)| stands_for(local).is_none()) {
            continue;
        }
        let mut kept = naga::Arena::new();
        let places = function.local_variables.drain().map(|(_, local, span)| {
            let Some(id) = stands_for(&local) else { return Expression::LocalVariable(kept.append(local, span)) };
            let global = GlobalVariable {
                name: local.name,
                space: AddressSpace::Private,
                binding: None,
                ty: local.ty,
                init: None,
                memory_decorations: naga::MemoryDecorations::empty(),
            };
            Expression::GlobalVariable(
                *lifted.entry(id).or_insert_with(|| module.global_variables.append(global, span)),
            )
        });
        let places: Vec<_> = places.collect();
        function.local_variables = kept;
        for (_, expression) in function.expressions.iter_mut() {
            if let Expression::LocalVariable(local) = *expression {
                *expression = places[local.index()].clone();
            }
        }
    }
}
