//! Locations for a shader that is not linked yet: those that it declares, and the next free ones for the rest.

use rustc_hash::FxHashSet;

use super::port::{Port, leaves};
use crate::glsl::ShaderType;
use crate::glsl::stage::Stage;
use crate::glsl::tree::{Storage, Variable};

/// More than any device has. Link names the limit; until then the rest are left unbound.
const MOST_LOCATIONS: usize = 128;

/// Whether a variable is connected to one of wgpu's built-in values, or to nothing, and not to a location.
pub(crate) fn is_system_variable(variable: &Variable) -> bool {
    variable.builtin.is_some_and(|builtin| !builtin.has_location())
}

pub(super) fn ports(stage: &Stage) -> (Vec<Port>, Vec<Port>) {
    match stage.kind {
        ShaderType::Vertex => (side(stage, Storage::Input, false), side(stage, Storage::Output, true)),
        ShaderType::Fragment => (side(stage, Storage::Input, true), side(stage, Storage::Output, false)),
        _ => Default::default(),
    }
}

fn side(stage: &Stage, storage: Storage, interpolated: bool) -> Vec<Port> {
    let globals =
        stage.with_storage(storage).filter(|(_, global)| global.active && !is_system_variable(&global.variable));
    let small = globals.filter(|(_, global)| global.variable.ty.locations() as usize <= MOST_LOCATIONS);
    let all = small.flat_map(|(id, global)| {
        leaves(&global.variable.ty, global.variable.qualifiers).into_iter().map(move |leaf| (id, leaf))
    });
    let mut all: Vec<_> = all.take(MOST_LOCATIONS).collect();
    all.sort_by_key(|(_, leaf)| leaf.qualifiers.location.is_none());
    let mut taken = FxHashSet::default();
    let mut place = |wanted: Option<u32>| {
        let mut choices = wanted.filter(|&location| (location as usize) < MOST_LOCATIONS).into_iter().chain(0..);
        choices.find(|&location| taken.insert(location)).unwrap_or(0)
    };
    all.iter().map(|(id, leaf)| leaf.port(*id, place(leaf.qualifiers.location), interpolated)).collect()
}
