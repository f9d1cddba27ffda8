//! Lists the active loose uniforms, gives out locations, and finds where each stage keeps each uniform.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::blocks::list_blocks;
use super::listed_part::listed_parts;
use super::uniform_values::initial_values;
use super::{Faults, Profile, Reflection, ResourceSource, UniformLocation, UniformValues, authored};
use crate::compile::Compiled;
use crate::glsl::builtins::variables::MAX_UNIFORM_LOCATIONS;
use crate::glsl::stage::Global;
use crate::glsl::tree::{Storage, Variable};
use crate::glsl::types::{Flags, Holds, Opaque, Type};

/// One stage's copy of a uniform.
#[derive(Clone, Copy, Debug)]
pub(super) struct Placement {
    pub stage: usize,
    pub offset: u32,
    /// An array whose size is implied can be shorter in one stage.
    pub elements: u32,
}

#[derive(Debug, Default)]
pub(super) struct Stored {
    pub placements: Vec<Placement>,
    pub stride: u32,
    /// For a type whose words lie in a block with no gaps: the type, and how many words it has.
    pub plain: Option<(crate::glsl::types::Shape, u8)>,
    /// For samplers and images, where their units start in [`UniformValues::units`].
    pub first_unit: usize,
}

#[derive(Debug, Default)]
pub(crate) struct UniformTable {
    /// For each loose uniform, in the order of [`Reflection::uniforms`].
    pub(super) stored: Vec<Stored>,
    /// The uniform and the element at each location.
    pub(super) locations: Vec<Option<(u32, u32)>>,
    /// Locations that inactive uniforms have reserved; setting one does nothing.
    pub(super) reserved: FxHashMap<u32, String>,
    /// In Vulkan's dialect, for blocks and for the rest, the source of the first element at each place.
    pub(super) authored: FxHashMap<(bool, authored::Place), ResourceSource>,
    pub initial: UniformValues,
}

fn loose_uniforms(stages: &[Arc<Compiled>]) -> impl Iterator<Item = (usize, crate::glsl::stage::GlobalId, &Global)> {
    let of_stage = |(index, compiled): (usize, &'_ Arc<Compiled>)| (index, compiled.stage.globals.len());
    let ids = stages
        .iter()
        .enumerate()
        .map(of_stage)
        .flat_map(|(stage, count)| (0..count).map(move |id| (stage, crate::glsl::stage::GlobalId(id))));
    let globals = ids.map(|(stage, id)| (stage, id, &stages[stage].stage[id]));
    let is_listed = |variable: &Variable| !variable.is_block && !variable.qualifiers.flags.contains(Flags::SUBROUTINE);
    globals.filter(move |(.., global)| global.variable.storage == Storage::Uniform && is_listed(&global.variable))
}

pub(super) fn assign(
    stages: &[Arc<Compiled>],
    profile: &Profile,
    reflection: &mut Reflection,
    faults: &mut Faults,
) -> Option<UniformTable> {
    if stages[0].stage.is_vulkan() {
        return Some(authored::list(stages, profile, reflection, faults));
    }
    for compiled in stages {
        let what = format_args!("bytes of uniforms in the {} stage", compiled.stage.kind);
        faults.check_limit(
            compiled.lowered.uniforms.size.into(),
            what,
            profile.limits.max_uniform_buffer_binding_size,
            "max_uniform_buffer_binding_size",
        );
        reflection.work_group_size = compiled.stage.layout.local_size;
    }
    faults.clean()?;
    let mut table = UniformTable::default();
    let mut by_name = FxHashMap::default();
    for (stage, id, global) in loose_uniforms(stages) {
        let Some(&(offset, _)) = stages[stage].lowered.uniforms.members.get(&id) else { continue };
        for part in listed_parts(&global.variable, offset) {
            let listed = part.listed();
            let placement = Placement { stage, offset: part.offset, elements: listed.size };
            let index = *by_name.entry(part.name.clone()).or_insert_with(|| {
                table.stored.push(Stored { stride: part.array_stride(), ..Stored::default() });
                reflection.uniforms.push(listed);
                table.stored.len() - 1
            });
            table.stored[index].placements.push(placement);
            reflection.uniforms[index].size = reflection.uniforms[index].size.max(placement.elements);
        }
    }
    assign_locations(stages, &by_name, &mut table, reflection, faults);
    check_counters(stages, faults);
    list_blocks(stages, reflection);
    table.initial = initial_values(
        stages,
        loose_uniforms(stages).map(|(stage, _, global)| (stage, global)),
        &by_name,
        &mut table.stored,
        reflection,
    );
    Some(table)
}

fn assign_locations(
    stages: &[Arc<Compiled>],
    by_name: &FxHashMap<String, usize>,
    table: &mut UniformTable,
    reflection: &mut Reflection,
    faults: &mut Faults,
) {
    for (stage, _, global) in loose_uniforms(stages) {
        let Some(mut next) = global.variable.qualifiers.location else { continue };
        for part in listed_parts(&global.variable, 0) {
            if let Some(&index) = by_name.get(&part.name) {
                reflection.uniforms[index].location = Some(UniformLocation::new(next));
            }
            let run = next..next + part.ty.flat_length();
            next = run.end;
            if let Some(location) = run
                .into_iter()
                .find(|&location| *table.reserved.entry(location).or_insert_with(|| part.name.clone()) != part.name)
            {
                faults.error(
                    format!("`{}` and `{}` both have location {location}", part.name, table.reserved[&location]),
                    stages[stage].stage.locate(global),
                );
            }
        }
    }
    let mut next = 0;
    for (uniform, index) in reflection
        .uniforms
        .iter_mut()
        .zip(0..)
        .filter(|(uniform, _)| *uniform.ty.inner() != Type::Opaque(Opaque::Counter))
    {
        let size = uniform.size;
        let first = uniform.location.get_or_insert_with(|| {
            while let Some(taken) = (next..next + size).rfind(|location| table.reserved.contains_key(location)) {
                next = taken + 1;
            }
            next += size;
            UniformLocation::new(next - size)
        });
        let run = first.get() as usize..(first.get() + size) as usize;
        table.locations.resize(table.locations.len().max(run.end), None);
        table.locations[run].iter_mut().zip(0..).for_each(|(slot, element)| *slot = Some((index, element)));
    }
    faults.check_limit(
        table.locations.len() as u64,
        "uniform locations",
        MAX_UNIFORM_LOCATIONS,
        "GL_MAX_UNIFORM_LOCATIONS",
    );
}

fn check_counters(stages: &[Arc<Compiled>], faults: &mut Faults) {
    let counters: Vec<_> =
        loose_uniforms(stages).filter(|(.., global)| global.variable.ty.holds(Holds::COUNTER)).collect();
    let bytes = |variable: &Variable| {
        variable.qualifiers.offset.map_or(0..0, |offset| offset..offset + 4 * variable.ty.flat_length())
    };
    for (at, &(stage, _, global)) in counters.iter().enumerate() {
        let (ours, range) = (&global.variable, bytes(&global.variable));
        let overlaps = |theirs: &&Variable| {
            theirs.name != ours.name
                && theirs.qualifiers.binding == ours.qualifiers.binding
                && bytes(theirs).start < range.end
                && range.start < bytes(theirs).end
        };
        if let Some(other) = counters[..at].iter().map(|counter| &counter.2.variable).find(overlaps) {
            faults.error(
                format!("atomic counters `{}` and `{}` overlap", ours.name, other.name),
                stages[stage].stage.locate(global),
            );
        }
    }
}
