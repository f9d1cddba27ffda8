//! Where a program's resources are bound, and the layouts that follow from that.
//!
//! A program has any number of groups. One of them may hold the generated uniform block of each stage. A draw that runs
//! in compute passes has one more group after them, with its state and its scratch buffer.

use wgpu::{
    BindGroupLayoutEntry, BindingType, BufferBindingType, ShaderStages, TextureSampleType, TextureViewDimension,
};

use super::device::{BufferKernel, Gpu};
use crate::error::ensure;
use crate::glsl::types::{Dimension, Scalar, Texture};
use crate::link::{ActiveBinding, BindingKind, DrawState, Linked, Variant};
use crate::lower::ResourceKind;
use crate::{Diagnostic, DiagnosticKind, Error, Result};

/// The group of the generated uniform blocks, if the program has any.
fn uniform_group(linked: &Linked) -> Option<u32> {
    uniform_blocks(linked).next().map(|(_, place, _)| place.group)
}

/// The index of the stage, the place and the size of each generated uniform block.
pub(super) fn uniform_blocks(linked: &Linked) -> impl Iterator<Item = (usize, naga::ResourceBinding, u32)> {
    let blocks = linked.stages.iter().map(|compiled| &compiled.lowered.uniforms).enumerate();
    blocks.filter(|(_, block)| block.size > 0).map(|(stage, block)| (stage, block.place, block.size))
}

pub(super) fn view_dimension(texture: Texture) -> TextureViewDimension {
    match (texture.dimension, texture.arrayed) {
        (Dimension::D1, false) => TextureViewDimension::D1,
        (Dimension::D3, _) => TextureViewDimension::D3,
        (Dimension::Cube, false) => TextureViewDimension::Cube,
        (Dimension::Cube, true) => TextureViewDimension::CubeArray,
        (_, false) => TextureViewDimension::D2,
        (_, true) => TextureViewDimension::D2Array,
    }
}

pub(super) fn sample_type(texture: Texture, filterable: bool) -> TextureSampleType {
    match texture.scalar {
        _ if texture.shadow => TextureSampleType::Depth,
        Scalar::Int => TextureSampleType::Sint,
        Scalar::Uint => TextureSampleType::Uint,
        _ => TextureSampleType::Float { filterable: filterable && texture.dimension != Dimension::Multisample },
    }
}

pub(super) fn entry(binding: u32, visibility: ShaderStages, ty: BindingType) -> BindGroupLayoutEntry {
    BindGroupLayoutEntry { binding, visibility, ty, count: None }
}

pub(super) fn dynamic_uniform(size: u32) -> BindingType {
    BindingType::Buffer {
        ty: BufferBindingType::Uniform,
        has_dynamic_offset: true,
        min_binding_size: wgpu::BufferSize::new(size.into()),
    }
}

pub(super) fn storage(read_only: bool) -> BindingType {
    BindingType::Buffer {
        ty: BufferBindingType::Storage { read_only },
        has_dynamic_offset: false,
        min_binding_size: None,
    }
}

fn binding_type(linked: &Linked, index: u32, variant: &Variant) -> BindingType {
    let known = &linked.resources[index as usize];
    let (setting, filterable) = (linked.setting(index, variant), !variant.unfilterable.contains(&index));
    match known.resource.kind {
        ResourceKind::Texture(texture) => BindingType::Texture {
            sample_type: sample_type(texture, filterable),
            view_dimension: view_dimension(texture),
            multisampled: texture.dimension == Dimension::Multisample,
        },
        ResourceKind::Sampler(texture) => BindingType::Sampler(match sample_type(texture, filterable) {
            TextureSampleType::Depth => wgpu::SamplerBindingType::Comparison,
            TextureSampleType::Float { filterable: true } => wgpu::SamplerBindingType::Filtering,
            _ => wgpu::SamplerBindingType::NonFiltering,
        }),
        ResourceKind::Image(texture, _) => BindingType::StorageTexture {
            access: match setting.access {
                naga::StorageAccess::LOAD => wgpu::StorageTextureAccess::ReadOnly,
                naga::StorageAccess::STORE => wgpu::StorageTextureAccess::WriteOnly,
                access if access.contains(naga::StorageAccess::ATOMIC) => wgpu::StorageTextureAccess::Atomic,
                _ => wgpu::StorageTextureAccess::ReadWrite,
            },
            format: setting.format.unwrap_or(wgpu::TextureFormat::Rgba8Unorm),
            view_dimension: if texture.dimension == Dimension::Cube {
                TextureViewDimension::D2Array
            } else {
                view_dimension(texture)
            },
        },
        ResourceKind::UniformBlock { size } => BindingType::Buffer {
            ty: BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: wgpu::BufferSize::new(size.into()),
        },
        ResourceKind::StorageBlock { .. } | ResourceKind::Counters { .. } => {
            storage(setting.access == naga::StorageAccess::LOAD)
        }
    }
}

/// All that a variant binds, by group and binding.
pub(super) fn bindings(linked: &Linked, variant: &Variant) -> Vec<ActiveBinding> {
    let binding = |name: &str, kind, place: naga::ResourceBinding, ty, count, stages: &[usize]| ActiveBinding {
        name: name.to_owned(),
        kind,
        group: place.group,
        binding: place.binding,
        ty,
        count,
        visibility: stages
            .iter()
            .fold(ShaderStages::NONE, |all, &stage| all | linked.visibility(stage, variant.emulated)),
        stages: stages.iter().map(|&stage| linked.stages[stage].stage.kind).collect(),
    };
    let generated = uniform_blocks(linked).filter(|_| !variant.immediate_uniforms).map(|(stage, place, size)| {
        binding("", BindingKind::LooseUniforms, place, dynamic_uniform(size), None, &[stage])
    });
    let resources = linked.resources.iter().enumerate().map(|(index, known)| {
        let kind = match known.resource.kind {
            ResourceKind::Texture(_) => BindingKind::Texture,
            ResourceKind::Sampler(_) => BindingKind::Sampler,
            ResourceKind::Image(..) => BindingKind::Image,
            ResourceKind::UniformBlock { .. } => BindingKind::UniformBlock,
            ResourceKind::StorageBlock { .. } => BindingKind::StorageBlock,
            ResourceKind::Counters { .. } => BindingKind::AtomicCounters,
        };
        let ty = binding_type(linked, index as u32, variant);
        binding(&known.resource.name, kind, known.place, ty, known.resource.count, &known.stages)
    });
    let mut all: Vec<_> = generated.chain(resources).collect();
    all.sort_by_key(|binding| (binding.group, binding.binding));
    all
}

/// wgpu can create a texture with both samples and layers, but refuses it in every bind group layout.
pub(super) fn check_bindable(linked: &Linked) -> Result<()> {
    for known in &linked.resources {
        if let ResourceKind::Texture(Texture { dimension: Dimension::Multisample, arrayed: true, .. }) =
            known.resource.kind
        {
            let (name, stage) = (&known.resource.name, &linked.stages[known.stages[0]].stage);
            let declared =
                stage.globals.iter().find(|global| name.split(['[', '.']).next() == Some(&global.variable.name));
            let message = format!(
                "wgpu cannot bind a multisample array texture, which `{name}` is; declare an array of `sampler2DMS`, and \
                 bind a view of one layer to each"
            );
            let error = Diagnostic::error(DiagnosticKind::Unsupported, message);
            return Err(Error::Build(vec![error.at(declared.and_then(|global| stage.locate(global)))]));
        }
    }
    Ok(())
}

/// The layouts of the group of an emulated draw. The render pass only reads the scratch buffer.
pub(super) struct StateLayouts {
    pub compute_group: wgpu::BindGroupLayout,
    pub render_group: wgpu::BindGroupLayout,
    pub compute_pipeline: wgpu::PipelineLayout,
}

pub(super) fn state_group(gpu: &Gpu, visibility: ShaderStages) -> Result<wgpu::BindGroupLayout> {
    gpu.group_layout(&[
        entry(0, visibility, dynamic_uniform(DrawState::SIZE)),
        entry(1, visibility, storage(visibility == ShaderStages::VERTEX)),
    ])
}

pub(super) struct Layouts {
    /// The program's own groups.
    pub groups: Vec<wgpu::BindGroupLayout>,
    pub uniform_group: Option<u32>,
    pub immediate_size: u32,
    /// Of the render pipeline, or of a compute program.
    pub pipeline: wgpu::PipelineLayout,
    pub emulation: Option<StateLayouts>,
}

impl Layouts {
    pub fn new(gpu: &Gpu, linked: &Linked, bindings: &[ActiveBinding], variant: &Variant) -> Result<Self> {
        let groups: Vec<_> = gpu.checked(|device| {
            let create = |group| {
                let members = bindings.iter().filter(|binding| binding.group == group);
                create_group_layout(device, &members.map(ActiveBinding::layout_entry).collect::<Vec<_>>())
            };
            (0..linked.group_count()).map(create).collect()
        })?;
        let as_immediates = linked.immediate_uniform_size().filter(|_| variant.immediate_uniforms);
        let immediate_size = as_immediates.unwrap_or(4 * linked.uniforms.initial.immediates.len() as u32);
        let uniform_group = uniform_group(linked).filter(|_| as_immediates.is_none());
        let pipeline_with = |state: Option<&wgpu::BindGroupLayout>| {
            let all: Vec<_> = groups.iter().chain(state).map(Some).collect();
            gpu.pipeline_layout(&all, immediate_size)
        };
        let state_layouts = || -> Result<_> {
            let most = gpu.profile.limits.max_bind_groups;
            ensure!(
                (groups.len() as u32) < most,
                InvalidOperation,
                "a draw that runs in compute passes needs one group after the program's {}, but the device's `max_bind_groups` is {most}",
                groups.len()
            );
            let compute_group = state_group(gpu, ShaderStages::COMPUTE)?;
            let compute_pipeline = pipeline_with(Some(&compute_group))?;
            Ok(StateLayouts { compute_group, render_group: state_group(gpu, ShaderStages::VERTEX)?, compute_pipeline })
        };
        let emulation = variant.emulated.then(state_layouts).transpose()?;
        let pipeline = pipeline_with(emulation.as_ref().map(|layouts| &layouts.render_group))?;
        Ok(Self { groups, uniform_group, immediate_size, pipeline, emulation })
    }

    /// The number of the group of an emulated draw's state.
    pub fn state_group(&self) -> u32 {
        self.groups.len() as u32
    }
}

pub(super) fn create_group_layout(device: &wgpu::Device, entries: &[BindGroupLayoutEntry]) -> wgpu::BindGroupLayout {
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some("glshade"), entries })
}

impl Gpu {
    /// The module has the host's buffer in its first group, and the draw's state in its second.
    pub(super) fn buffer_kernel(&self, module: naga::Module, read_only: bool) -> Result<BufferKernel> {
        let layout = self.group_layout(&[entry(0, ShaderStages::COMPUTE, storage(read_only))])?;
        let both = self.pipeline_layout(&[Some(&layout), Some(&state_group(self, ShaderStages::COMPUTE)?)], 0)?;
        Ok(BufferKernel { pipeline: self.compute_pipeline(&both, &self.module(module)?, &[])?, layout })
    }

    pub(super) fn group_layout(&self, entries: &[BindGroupLayoutEntry]) -> Result<wgpu::BindGroupLayout> {
        self.checked(|device| create_group_layout(device, entries))
    }

    pub(super) fn pipeline_layout(
        &self,
        groups: &[Option<&wgpu::BindGroupLayout>],
        immediate_size: u32,
    ) -> Result<wgpu::PipelineLayout> {
        self.checked(|device| {
            device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                label: Some("glshade"),
                bind_group_layouts: groups,
                immediate_size,
            })
        })
    }
}
