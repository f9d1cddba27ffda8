//! Joins the resources of all stages, gives each its binding, and checks them against the device's limits.

use std::sync::Arc;

use smallvec::SmallVec;

use super::authored::place_of;
use super::uniforms::UniformTable;
use super::{Faults, Linked, Reflection};
use crate::compile::Compiled;
use crate::diagnostic::DiagnosticKind;
use crate::glsl::ShaderType;
use crate::glsl::memory_layout::MemoryLayout;
use crate::glsl::tree::Storage;
use crate::lower::{Group, Placement, Resource, ResourceKind};

/// Where the number of a resource's unit or binding point is kept.
#[derive(Clone, Copy, Debug)]
pub(crate) enum ResourceSource {
    Unit(usize),
    UniformBlock(usize),
    StorageBlock(usize),
    Counters(u32),
}

impl ResourceSource {
    /// The source of a later element of the same array.
    pub fn advanced(self, elements: usize) -> Self {
        match self {
            Self::Unit(index) => Self::Unit(index + elements),
            Self::UniformBlock(index) => Self::UniformBlock(index + elements),
            Self::StorageBlock(index) => Self::StorageBlock(index + elements),
            Self::Counters(_) => self,
        }
    }
}

#[derive(Debug)]
pub(crate) struct ProgramResource {
    pub resource: Resource,
    pub place: naga::ResourceBinding,
    pub source: ResourceSource,
    /// Indices of the stages that use it.
    pub stages: SmallVec<[usize; 2]>,
}

pub(super) fn is_same(a: &Resource, b: &Resource) -> bool {
    let same_name = a.placement != Placement::Assigned || a.name == b.name;
    same_name && a.placement == b.placement && std::mem::discriminant(&a.kind) == std::mem::discriminant(&b.kind)
}

/// Adds what another stage does with the same resource. False if no one binding can serve both.
fn absorb(ours: &mut Resource, theirs: &Resource) -> bool {
    use ResourceKind::*;
    (ours.read, ours.written, ours.atomic) =
        (ours.read | theirs.read, ours.written | theirs.written, ours.atomic | theirs.atomic);
    ours.decorations |= theirs.decorations;
    match (&mut ours.kind, theirs.kind) {
        (Counters { size, .. }, Counters { size: other, .. })
        | (UniformBlock { size }, UniformBlock { size: other }) => *size = other.max(*size),
        (StorageBlock { size, read_only }, StorageBlock { size: other, read_only: also }) => {
            (*size, *read_only) = (other.max(*size), *read_only && also)
        }
        (Sampler(first), Sampler(second)) if first.shadow == second.shadow => {}
        (first, second) if *first == second => {}
        _ => return false,
    }
    let same_form = ours.count.is_some() == theirs.count.is_some();
    ours.count = ours.count.max(theirs.count);
    same_form
}

pub(super) fn collect(
    stages: &[Arc<Compiled>],
    uniforms: &UniformTable,
    reflection: &Reflection,
    faults: &mut Faults,
) -> Vec<ProgramResource> {
    let mut all: Vec<ProgramResource> = Vec::new();
    for (stage, resource) in stages
        .iter()
        .enumerate()
        .flat_map(|(index, compiled)| compiled.lowered.resources.iter().map(move |resource| (index, resource)))
    {
        let global = &stages[stage].stage[resource.global];
        let shares_place =
            |known: &Resource| resource.placement != Placement::Assigned && known.placement == resource.placement;
        if let Some(known) =
            all.iter_mut().find(|known| is_same(&known.resource, resource) || shares_place(&known.resource))
        {
            if let (false, Placement::Authored(place)) = (absorb(&mut known.resource, resource), resource.placement) {
                faults.0.push(known.resource.clash_with(resource, place).at(stages[stage].stage.locate(global)));
            }
            known.stages.push(stage);
            continue;
        }
        let source = match resource.kind {
            _ if resource.placement != Placement::Assigned => {
                let first = uniforms.authored.get(&(global.variable.is_block, place_of(&global.variable)));
                let element = if let Placement::Element(_, element) = resource.placement { element } else { 0 };
                first.map(|first| first.advanced(element as usize))
            }
            ResourceKind::UniformBlock { .. } => {
                reflection.uniform_block_index(&resource.name).map(|index| ResourceSource::UniformBlock(index as usize))
            }
            ResourceKind::StorageBlock { .. } => {
                reflection.storage_block_index(&resource.name).map(|index| ResourceSource::StorageBlock(index as usize))
            }
            ResourceKind::Counters { binding, .. } => Some(ResourceSource::Counters(binding)),
            _ => reflection.find_uniform(&resource.name).map(|(index, element)| {
                ResourceSource::Unit(uniforms.stored[index as usize].first_unit + element as usize)
            }),
        };
        let place = Group::Resources.binding(0);
        all.extend(source.map(|source| ProgramResource {
            resource: resource.clone(),
            place,
            source,
            stages: SmallVec::from_elem(stage, 1),
        }));
    }
    let places: Vec<_> = Placement::resolve(all.iter().map(|known| known.resource.placement)).collect();
    all.iter_mut().zip(places).for_each(|(known, place)| known.place = place);
    // wgpu refuses one buffer as both read-only and writable, and hosts do bind several blocks to ranges of one buffer.
    let any_written = all.iter().any(|known| {
        known.resource.written
            && matches!(known.resource.kind, ResourceKind::StorageBlock { .. } | ResourceKind::Counters { .. })
    });
    for known in all.iter_mut().filter(|known| {
        any_written && matches!(known.resource.kind, ResourceKind::StorageBlock { read_only: false, .. })
    }) {
        known.resource.written |= known
            .stages
            .iter()
            .all(|&stage| matches!(stages[stage].stage.kind, ShaderType::Fragment | ShaderType::Compute));
    }
    all
}

impl Linked {
    /// The wgpu stage in which the n-th stage runs.
    pub fn visibility(&self, stage: usize, emulated: bool) -> wgpu::ShaderStages {
        match self.stages[stage].stage.kind {
            ShaderType::Fragment => wgpu::ShaderStages::FRAGMENT,
            ShaderType::Compute => wgpu::ShaderStages::COMPUTE,
            kind if !emulated || self.emulations[stage].runs_as_vertex(kind) => wgpu::ShaderStages::VERTEX,
            _ => wgpu::ShaderStages::COMPUTE,
        }
    }

    pub(super) fn check_limits(&self, emulated: bool, faults: &mut Faults) {
        use ResourceKind::*;
        let limits = &self.profile.limits;
        let computes = emulated || self.reflection.work_group_size.is_some();
        if computes && limits.max_compute_workgroups_per_dimension == 0 {
            return faults.add(
                DiagnosticKind::Unsupported,
                "this program runs in compute passes, which the device does not have",
                None,
            );
        }
        let groups = self.resources.iter().map(|known| u64::from(known.place.group) + 1).max().unwrap_or(0);
        faults.check_limit(groups + u64::from(emulated), "bind groups", limits.max_bind_groups, "max_bind_groups");
        let bindings = self.resources.iter().map(|known| u64::from(known.place.binding) + 1).max().unwrap_or(0);
        faults.check_limit(
            bindings,
            "binding numbers in one group",
            limits.max_bindings_per_bind_group,
            "max_bindings_per_bind_group",
        );
        for visible in [wgpu::ShaderStages::VERTEX, wgpu::ShaderStages::FRAGMENT, wgpu::ShaderStages::COMPUTE] {
            let runs_here = |stage: &usize| self.visibility(*stage, emulated) == visible;
            let count = |wanted: fn(ResourceKind) -> bool| {
                self.resources
                    .iter()
                    .filter(|known| {
                        wanted(known.resource.kind)
                            && known.resource.count.is_none()
                            && known.stages.iter().any(runs_here)
                    })
                    .count() as u64
            };
            let shared = u64::from(emulated && visible != wgpu::ShaderStages::FRAGMENT);
            let has_block = |stage: &usize| self.stages[*stage].lowered.uniforms.size > 0;
            let generated = (0..self.stages.len()).filter(runs_here).filter(has_block).count() as u64 + shared;
            faults.check_limit(
                count(|kind| matches!(kind, Texture(_))),
                "textures in one stage",
                limits.max_sampled_textures_per_shader_stage,
                "max_sampled_textures_per_shader_stage",
            );
            faults.check_limit(
                count(|kind| matches!(kind, Sampler(_))),
                "samplers in one stage",
                limits.max_samplers_per_shader_stage,
                "max_samplers_per_shader_stage",
            );
            faults.check_limit(
                count(|kind| matches!(kind, Image(..))),
                "images in one stage",
                limits.max_storage_textures_per_shader_stage,
                "max_storage_textures_per_shader_stage",
            );
            let uniform_buffers = count(|kind| matches!(kind, UniformBlock { .. })) + generated;
            faults.check_limit(
                uniform_buffers,
                "uniform buffers in one stage",
                limits.max_uniform_buffers_per_shader_stage,
                "max_uniform_buffers_per_shader_stage",
            );
            let storage_buffers = count(|kind| matches!(kind, StorageBlock { .. } | Counters { .. })) + shared;
            faults.check_limit(
                storage_buffers,
                "storage buffers in one stage",
                limits.max_storage_buffers_per_shader_stage,
                "max_storage_buffers_per_shader_stage",
            );
        }
        for Resource { name, kind, .. } in self.resources.iter().map(|known| &known.resource) {
            let (size, limit, limit_name) = match *kind {
                UniformBlock { size } => {
                    (size, limits.max_uniform_buffer_binding_size, "max_uniform_buffer_binding_size")
                }
                StorageBlock { size, .. } => {
                    (size, limits.max_storage_buffer_binding_size, "max_storage_buffer_binding_size")
                }
                _ => continue,
            };
            faults.check_limit(size.into(), format_args!("bytes for block `{name}`"), limit, limit_name);
        }
        if let Some([x, y, z]) = self.reflection.work_group_size {
            faults.check_limit(
                x.into(),
                "invocations along x",
                limits.max_compute_workgroup_size_x,
                "max_compute_workgroup_size_x",
            );
            faults.check_limit(
                y.into(),
                "invocations along y",
                limits.max_compute_workgroup_size_y,
                "max_compute_workgroup_size_y",
            );
            faults.check_limit(
                z.into(),
                "invocations along z",
                limits.max_compute_workgroup_size_z,
                "max_compute_workgroup_size_z",
            );
            faults.check_limit(
                (x * y * z).into(),
                "invocations in a work group",
                limits.max_compute_invocations_per_workgroup,
                "max_compute_invocations_per_workgroup",
            );
            let shared = self.stages[0].stage.with_storage(Storage::Shared).filter(|(_, global)| global.active);
            let bytes =
                shared.map(|(_, global)| u64::from(MemoryLayout::STD430.extent(&global.variable.ty).size)).sum();
            faults.check_limit(
                bytes,
                "bytes of shared memory",
                limits.max_compute_workgroup_storage_size,
                "max_compute_workgroup_storage_size",
            );
        }
    }
}
