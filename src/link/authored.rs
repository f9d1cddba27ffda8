//! Lists what a program in Vulkan's dialect has. Stages share a resource by its set and binding, whatever its names.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::blocks::list_members;
use super::listed_part::{Part, listed_parts};
use super::uniforms::{Stored, UniformTable};
use super::{ActiveBlock, ActiveConstant, Faults, GlslType, Profile, Reflection, ResourceSource, UniformLocation};
use crate::compile::Compiled;
use crate::glsl::builtins::variables::{MAX_BLOCK_BINDINGS, MAX_IMAGE_UNITS, MAX_TEXTURE_UNITS};
use crate::glsl::memory_layout::MemoryLayout;
use crate::glsl::stage::{Global, Stage};
use crate::glsl::tree::{Storage, Variable};
use crate::glsl::types::{Flags, Holds};
use crate::lower::Resource;

/// The set and the binding.
pub(super) type Place = (u32, u32);

pub(super) fn place_of(variable: &Variable) -> Place {
    (variable.qualifiers.set.unwrap_or(0), variable.qualifiers.binding.unwrap_or(0))
}

/// OpenGL's units or binding points of one kind, for hosts that bind through a context.
struct Points {
    taken: Vec<bool>,
}

impl Points {
    fn new(limit: u32) -> Self {
        Self { taken: vec![false; limit as usize] }
    }

    /// The binding's own number if that is free, and otherwise the next free one. With none left, it is shared.
    fn take(&mut self, wanted: u32) -> u32 {
        let limit = self.taken.len() as u32;
        let point = (wanted.min(limit)..limit).chain(0..limit).find(|&point| !self.taken[point as usize]).unwrap_or(0);
        self.taken[point as usize] = true;
        point
    }
}

type Declared<'s> = (&'s Stage, &'s Global);

fn elements(variable: &Variable) -> u32 {
    if variable.ty.is_array() { Resource::length_in_layout(variable).get() } else { 1 }
}

fn whole_block(block: &Variable) -> Part {
    let name = if block.name.is_empty() { String::new() } else { block.interface_name().to_string() };
    Part { name, ty: block.ty.innermost().clone(), offset: 0, layout: MemoryLayout::new(block.qualifiers.packing) }
}

fn size_of(block: &Variable) -> u32 {
    MemoryLayout::new(block.qualifiers.packing).extent(block.ty.innermost()).size
}

pub(super) fn list(
    stages: &[Arc<Compiled>],
    profile: &Profile,
    reflection: &mut Reflection,
    faults: &mut Faults,
) -> UniformTable {
    let (mut table, mut by_place) = (UniformTable::default(), BTreeMap::<_, Vec<Declared<'_>>>::new());
    for compiled in stages {
        let stage = &compiled.stage;
        for global in stage.globals.iter().filter(|global| global.active || global.variable.is_block) {
            let variable = &global.variable;
            if variable.qualifiers.flags.contains(Flags::PUSH_CONSTANT) {
                list_immediates(variable, reflection);
            } else if matches!(variable.storage, Storage::Uniform | Storage::Buffer) {
                by_place.entry((variable.is_block, place_of(variable))).or_default().push((stage, global));
            }
        }
        list_constants(stage, reflection, faults);
        reflection.immediate_size = reflection.immediate_size.max(compiled.lowered.immediate_size);
        reflection.work_group_size = stage.layout.local_size;
    }
    let limit = profile.limits.max_immediate_size;
    faults.check_limit(reflection.immediate_size.into(), "bytes of push constants", limit, "max_immediate_size");
    table.initial.immediates = vec![0; reflection.immediate_size.div_ceil(4) as usize];
    table.initial.blocks = vec![Vec::new(); stages.len()];
    let [mut textures, mut images, mut uniform_points, mut storage_points] =
        [MAX_TEXTURE_UNITS, MAX_IMAGE_UNITS, MAX_BLOCK_BINDINGS, MAX_BLOCK_BINDINGS].map(Points::new);
    for ((is_block, place), declared) in by_place {
        let variable = &declared[0].1.variable;
        let source = match variable.storage {
            Storage::Buffer => list_block(&declared, &mut storage_points, reflection),
            _ if is_block => list_block(&declared, &mut uniform_points, reflection),
            _ if variable.ty.holds(Holds::IMAGE) => list_opaque(&declared, &mut images, &mut table, reflection),
            _ => list_opaque(&declared, &mut textures, &mut table, reflection),
        };
        table.authored.insert((is_block, place), source);
    }
    let bindings = |blocks: &[ActiveBlock]| blocks.iter().map(|block| block.initial_binding).collect();
    table.initial.uniform_block_bindings = bindings(&reflection.uniform_blocks);
    table.initial.storage_block_bindings = bindings(&reflection.storage_blocks);
    reflection.constants.sort_by_key(|constant| constant.id);
    table
}

/// All the names of one place share its units.
fn list_opaque(
    declared: &[Declared<'_>],
    points: &mut Points,
    table: &mut UniformTable,
    reflection: &mut Reflection,
) -> ResourceSource {
    let (first_unit, first_listed) = (table.initial.units.len(), reflection.uniforms.len());
    let (_, binding) = place_of(&declared[0].1.variable);
    let count = declared.iter().map(|(_, global)| elements(&global.variable)).max().unwrap_or(1);
    table.initial.units.extend((0..count).map(|element| points.take(binding.saturating_add(element))));
    for (_, global) in declared {
        let mut first_unit = first_unit;
        for part in listed_parts(&global.variable, 0) {
            let mut listed = part.listed();
            listed.size = if listed.size == 0 { count } else { listed.size };
            if reflection.uniforms[first_listed..].iter().all(|known| known.name != listed.name) {
                listed.location = Some(UniformLocation::new(table.locations.len() as u32));
                table.locations.extend((0..listed.size).map(|element| Some((table.stored.len() as u32, element))));
                table.stored.push(Stored { first_unit, ..Stored::default() });
                reflection.uniforms.push(listed.clone());
            }
            first_unit += listed.size as usize;
        }
    }
    ResourceSource::Unit(first_unit)
}

/// One stage may declare only the start of a block, so the longest declaration that is used stands for all.
fn list_block(declared: &[Declared<'_>], points: &mut Points, reflection: &mut Reflection) -> ResourceSource {
    let longest = declared.iter().rev().max_by_key(|(_, global)| (global.active, size_of(&global.variable)));
    let block = &longest.unwrap_or(&declared[0]).1.variable;
    let (blocks, variables, source): (_, _, fn(usize) -> ResourceSource) = match block.storage {
        Storage::Uniform => (&mut reflection.uniform_blocks, &mut reflection.uniforms, ResourceSource::UniformBlock),
        _ => (&mut reflection.storage_blocks, &mut reflection.buffer_variables, ResourceSource::StorageBlock),
    };
    let (first_block, first_member) = (blocks.len(), variables.len() as u32);
    list_members(&whole_block(block), block.storage, first_block as u32, variables);
    let mut stages: Vec<_> = declared.iter().filter(|(_, global)| global.active).map(|(stage, _)| stage.kind).collect();
    stages.dedup();
    for element in 0..declared.iter().map(|(_, global)| elements(&global.variable)).max().unwrap_or(1) {
        let index = if block.ty.is_array() { format!("[{element}]") } else { String::new() };
        blocks.push(ActiveBlock {
            name: format!("{}{index}", block.interface_name()),
            initial_binding: points.take(place_of(block).1.saturating_add(element)),
            data_size: size_of(block),
            members: (first_member..variables.len() as u32).collect(),
            stages: stages.clone(),
        });
    }
    source(first_block)
}

fn list_immediates(block: &Variable, reflection: &mut Reflection) {
    let mut members = Vec::new();
    list_members(&whole_block(block), Storage::Uniform, 0, &mut members);
    members.retain(|member| !reflection.immediates.contains(member));
    reflection.immediates.extend(members);
}

fn list_constants(stage: &Stage, reflection: &mut Reflection, faults: &mut Faults) {
    for (_, global) in stage.with_storage(Storage::Constant) {
        let (Variable { name, ty, .. }, Some(id)) = (&global.variable, global.variable.qualifiers.constant_id) else {
            continue;
        };
        let value = global.variable.initializer.and_then(|(value, _)| stage.unit(global.shader).constant(value));
        let default = value.and_then(<[_]>::first).map_or(0.0, |value| value.real());
        match reflection.constants.iter_mut().find(|known| known.id == id) {
            Some(known) => {
                known.stages.push(stage.kind);
                if known.ty != GlslType::of(ty) {
                    faults.warning(format!("constant {id} has another type in another stage"), stage.locate(global));
                }
            }
            None => reflection.constants.push(ActiveConstant {
                name: name.to_string(),
                id,
                ty: GlslType::of(ty),
                default,
                stages: vec![stage.kind],
            }),
        }
    }
}
