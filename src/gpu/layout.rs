//! Bind group layouts. Group 0 has the generated uniform block of each stage, group 1 the program's resources, and
//! group 2, in an emulated draw, the draw's state and the scratch buffer.

use wgpu::{
    BindGroupLayoutEntry, BindingType, BufferBindingType, ShaderStages, TextureSampleType, TextureViewDimension,
};

use super::Gpu;
use crate::Result;
use crate::glsl::types::{Dimension, Scalar, Texture};
use crate::link::{Linked, Variant};
use crate::lower::ResourceKind;

pub(super) fn view_dimension(texture: Texture) -> TextureViewDimension {
    match (texture.dimension, texture.arrayed) {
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

pub(super) fn uniform_entries(linked: &Linked, variant: &Variant) -> Vec<BindGroupLayoutEntry> {
    let stages = linked.stages.iter().enumerate();
    stages
        .map(|(index, compiled)| {
            entry(
                compiled.stage.kind as u32,
                linked.visibility(index, variant.emulated),
                dynamic_uniform(compiled.lowered.uniforms.size),
            )
        })
        .collect()
}

pub(super) fn resource_entries(linked: &Linked, variant: &Variant) -> Vec<BindGroupLayoutEntry> {
    let one = |(known, binding): (&crate::link::ProgramResource, u32)| {
        let (setting, filterable) = (linked.setting(binding, variant), !variant.unfilterable.contains(&binding));
        let ty = match known.resource.kind {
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
        };
        entry(
            binding,
            known
                .stages
                .iter()
                .fold(ShaderStages::NONE, |all, &stage| all | linked.visibility(stage, variant.emulated)),
            ty,
        )
    };
    linked.resources.iter().zip(0..).map(one).collect()
}

pub(super) fn create_group_layout(device: &wgpu::Device, entries: &[BindGroupLayoutEntry]) -> wgpu::BindGroupLayout {
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some("glshade"), entries })
}

impl Gpu {
    pub(super) fn group_layout(&self, entries: &[BindGroupLayoutEntry]) -> Result<wgpu::BindGroupLayout> {
        self.checked(|device| create_group_layout(device, entries))
    }

    pub(super) fn pipeline_layout(&self, groups: &[Option<&wgpu::BindGroupLayout>]) -> Result<wgpu::PipelineLayout> {
        self.checked(|device| {
            device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                label: Some("glshade"),
                bind_group_layouts: groups,
                immediate_size: 0,
            })
        })
    }
}
