//! Gives struct members their real types.
//!
//! naga lays every struct out as std140. That changes the stride, and so the type, of array members, and it refuses
//! matrices with two rows. The printer declares a global `S1_m0` with the type that member `m0` of `S1` should have.
//! The real type is never larger, so the offsets stay valid.

use naga::{Module, TypeInner};
use rustc_hash::FxHashMap;

pub(super) fn restore_members(module: &mut Module) {
    let named = module.global_variables.iter().filter_map(|(_, global)| Some((global.name.as_deref()?, global.ty)));
    let witnesses: FxHashMap<&str, _> = named.filter(|(name, _)| name.starts_with('S')).collect();
    if witnesses.is_empty() {
        return;
    }
    let structs: Vec<_> =
        module.types.iter().filter(|(_, ty)| ty.name.is_some()).map(|(handle, ty)| (handle, ty.clone())).collect();
    for (handle, mut ty) in structs {
        let (Some(name), TypeInner::Struct { members, .. }) = (&ty.name, &mut ty.inner) else { continue };
        for (index, member) in members.iter_mut().enumerate() {
            member.ty = witnesses.get(format!("{name}_m{index}").as_str()).copied().unwrap_or(member.ty);
        }
        if module.types.get(&ty).is_none() {
            module.types.replace(handle, ty);
        }
    }
}
