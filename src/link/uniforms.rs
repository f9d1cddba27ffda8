//! Lists the active uniforms and blocks, gives out locations, and finds where each stage keeps each uniform.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::uniform_values::initial_values;
use super::{
    ActiveBlock, ActiveUniform, BlockLayout, Faults, GlslType, Profile, Reflection, UniformLocation, UniformValues,
};
use crate::compile::Compiled;
use crate::glsl::builtins::variables::MAX_UNIFORM_LOCATIONS;
use crate::glsl::memory_layout::MemoryLayout;
use crate::glsl::tree::{Storage, Variable};
use crate::glsl::types::{Holds, Opaque, Packing, Type};
use crate::lower::Global;

/// More members than this in one block are listed only for the first element of each array of structs.
const MOST_LISTED_COMPONENTS: u32 = 1 << 16;

/// What OpenGL lists as one uniform: anything but a struct or an array of arrays or structs.
pub(super) struct Entry {
    /// Without the `[0]` of an array.
    pub name: String,
    pub ty: Type,
    pub offset: u32,
    pub layout: MemoryLayout,
}

impl Entry {
    fn listed(&self) -> ActiveUniform {
        let name = if self.ty.is_array() { format!("{}[0]", self.name) } else { self.name.clone() };
        ActiveUniform {
            name,
            ty: GlslType::of(&self.ty),
            size: self.ty.as_array().map_or(1, |array| array.length.unwrap_or(0)),
            location: None,
            layout: None,
        }
    }

    pub fn array_stride(&self) -> u32 {
        self.ty.as_array().map_or(0, |array| self.layout.array_stride(&array.element))
    }

    fn flatten(self, first_only: bool, found: &mut Vec<Entry>) {
        match &self.ty {
            Type::Struct(structure) => {
                for (field, (offset, _)) in structure.fields.iter().zip(self.layout.place_fields(&structure.fields)) {
                    let name = if self.name.is_empty() {
                        field.name.to_string()
                    } else {
                        format!("{}.{}", self.name, field.name)
                    };
                    Self {
                        name,
                        ty: field.ty.clone(),
                        offset: self.offset.saturating_add(offset),
                        layout: self.layout.for_field(field),
                    }
                    .flatten(first_only, found);
                }
            }
            Type::Array(array) if array.element.holds(Holds::ARRAY | Holds::STRUCT) => {
                for index in 0..array.length.filter(|_| !first_only).unwrap_or(1) {
                    let offset = self.offset.saturating_add(index.saturating_mul(self.array_stride()));
                    Self {
                        name: format!("{}[{index}]", self.name),
                        ty: array.element.clone(),
                        offset,
                        layout: self.layout,
                    }
                    .flatten(first_only, found);
                }
            }
            _ => found.push(self),
        }
    }
}

pub(super) fn entries(variable: &Variable, offset: u32) -> Vec<Entry> {
    let mut found = Vec::new();
    Entry { name: variable.name.to_string(), ty: variable.ty.clone(), offset, layout: MemoryLayout::STD140 }
        .flatten(false, &mut found);
    found
}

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
    pub initial: UniformValues,
}

fn loose_uniforms(stages: &[Arc<Compiled>]) -> impl Iterator<Item = (usize, crate::lower::GlobalId, &Global)> {
    let of_stage = |(index, compiled): (usize, &'_ Arc<Compiled>)| (index, compiled.stage.globals.len());
    let ids = stages
        .iter()
        .enumerate()
        .map(of_stage)
        .flat_map(|(stage, count)| (0..count).map(move |id| (stage, crate::lower::GlobalId(id))));
    let globals = ids.map(|(stage, id)| (stage, id, &stages[stage].stage[id]));
    globals.filter(|(.., global)| global.variable.storage == Storage::Uniform && !global.variable.is_block)
}

pub(super) fn assign(
    stages: &[Arc<Compiled>],
    profile: &Profile,
    reflection: &mut Reflection,
    faults: &mut Faults,
) -> Option<UniformTable> {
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
        for entry in entries(&global.variable, offset) {
            let listed = entry.listed();
            let placement = Placement { stage, offset: entry.offset, elements: listed.size };
            let index = *by_name.entry(entry.name.clone()).or_insert_with(|| {
                table.stored.push(Stored { stride: entry.array_stride(), ..Stored::default() });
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
        for entry in entries(&global.variable, 0) {
            if let Some(&index) = by_name.get(&entry.name) {
                reflection.uniforms[index].location = Some(UniformLocation::new(next));
            }
            let run = next..next + entry.ty.flat_length();
            next = run.end;
            if let Some(location) = run
                .into_iter()
                .find(|&location| *table.reserved.entry(location).or_insert_with(|| entry.name.clone()) != entry.name)
            {
                faults.error(
                    format!("`{}` and `{}` both have location {location}", entry.name, table.reserved[&location]),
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

fn list_blocks(stages: &[Arc<Compiled>], reflection: &mut Reflection) {
    let all =
        || stages.iter().flat_map(|compiled| compiled.stage.globals.iter().map(|global| (compiled.stage.kind, global)));
    for (_, global) in all().filter(|(_, global)| global.variable.is_block) {
        let block = &global.variable;
        let (blocks, variables) = match block.storage {
            Storage::Uniform => (&mut reflection.uniform_blocks, &mut reflection.uniforms),
            Storage::Buffer => (&mut reflection.storage_blocks, &mut reflection.buffer_variables),
            _ => continue,
        };
        let same = || {
            all().filter(|(_, other)| {
                other.variable.is_block
                    && other.variable.storage == block.storage
                    && other.variable.interface_name() == block.interface_name()
            })
        };
        let users: Vec<_> = same().filter(|(_, other)| other.active).map(|(kind, _)| kind).collect();
        // Only a `packed` block that nothing uses is inactive.
        if (users.is_empty() && block.qualifiers.packing == Some(Packing::Packed))
            || blocks.iter().any(|listed| listed.name == block.element_name(0))
        {
            continue;
        }
        let (ty, layout) = (block.ty.innermost(), MemoryLayout::new(block.qualifiers.packing));
        let name = if block.name.is_empty() { String::new() } else { block.interface_name().to_string() };
        let mut found = Vec::new();
        Entry { name, ty: ty.clone(), offset: 0, layout }.flatten(ty.components() > MOST_LISTED_COMPONENTS, &mut found);
        let members: Vec<u32> = (variables.len() as u32..).take(found.len()).collect();
        for entry in found {
            let matrix = entry.ty.innermost().shape().filter(|shape| shape.is_matrix());
            let layout = BlockLayout {
                block: blocks.len() as u32,
                offset: entry.offset,
                array_stride: entry.array_stride(),
                matrix_stride: matrix.map_or(0, |shape| entry.layout.matrix_stride(shape)),
                row_major: matrix.is_some() && entry.layout.row_major,
            };
            variables.push(ActiveUniform { layout: Some(layout), ..entry.listed() });
        }
        let binding = same().find_map(|(_, other)| other.variable.qualifiers.binding);
        for element in 0..same().map(|(_, other)| other.variable.ty.flat_length()).max().unwrap_or(1) {
            let sized = Variable {
                ty: block
                    .ty
                    .as_array()
                    .map_or(block.ty.clone(), |array| Type::array(array.element.clone(), Some(u32::MAX))),
                ..block.clone()
            };
            let initial_binding = binding.map_or(0, |first| first + element);
            blocks.push(ActiveBlock {
                name: sized.element_name(element),
                initial_binding,
                data_size: layout.extent(ty).size,
                members: members.clone(),
                stages: users.clone(),
            });
        }
    }
}
