//! A context's texture units, image units and buffer binding points, and the bind group that a program makes of them.

use rustc_hash::FxHashMap;
use wgpu::{FilterMode, MipmapFilterMode, TextureSampleType, TextureViewDimension};

use super::Gpu;
use super::layout::{sample_type, view_dimension};
use crate::error::ensure;
use crate::glsl::types::{Dimension, Texture};
use crate::link::{Linked, ProgramResource, ResourceSource, UniformValues};
use crate::lower::ResourceKind;
use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct BoundTexture {
    pub view: wgpu::TextureView,
    pub sampler: wgpu::SamplerDescriptor<'static>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct BufferRange {
    pub buffer: wgpu::Buffer,
    pub offset: u64,
    pub size: u64,
}

#[derive(Default)]
pub(crate) struct Bindings {
    /// As in OpenGL, a unit has one texture for each dimension.
    pub textures: FxHashMap<(u32, TextureViewDimension), BoundTexture>,
    pub images: FxHashMap<u32, wgpu::TextureView>,
    pub uniform_buffers: FxHashMap<u32, BufferRange>,
    pub storage_buffers: FxHashMap<u32, BufferRange>,
    pub counter_buffers: FxHashMap<u32, BufferRange>,
}

pub(super) enum Resolved {
    View(wgpu::TextureView),
    Sampler(wgpu::Sampler),
    Buffer(BufferRange),
}

/// What each resource of a program is bound to, and what that means for its layout.
#[derive(Default)]
pub(super) struct Resolution {
    entries: Vec<Resolved>,
    pub unfilterable: Vec<u32>,
    pub image_formats: Vec<(u32, wgpu::TextureFormat)>,
    pub widened_access: Vec<(u32, naga::StorageAccess)>,
    /// For each integer sampler: the stage, the offset in its block, and its address modes and last level.
    pub addressing: Vec<(usize, u32, [u32; 4])>,
}

impl Resolution {
    pub fn bind_group(&self, gpu: &Gpu, layout: &wgpu::BindGroupLayout) -> Result<wgpu::BindGroup> {
        let entries = self.entries.iter().zip(0..).map(|(resolved, binding)| {
            let resource = match resolved {
                Resolved::View(view) => wgpu::BindingResource::TextureView(view),
                Resolved::Sampler(sampler) => wgpu::BindingResource::Sampler(sampler),
                Resolved::Buffer(BufferRange { buffer, offset, size }) => {
                    wgpu::BindingResource::Buffer(wgpu::BufferBinding {
                        buffer,
                        offset: *offset,
                        size: wgpu::BufferSize::new(*size),
                    })
                }
            };
            wgpu::BindGroupEntry { binding, resource }
        });
        gpu.bind_group(layout, &entries.collect::<Vec<_>>())
    }
}

fn filters(sampler: &wgpu::SamplerDescriptor<'_>) -> bool {
    sampler.mag_filter != FilterMode::Nearest
        || sampler.min_filter != FilterMode::Nearest
        || sampler.mipmap_filter != MipmapFilterMode::Nearest
}

/// Whether the texture can be filtered, or an error if the sampler's type cannot read it.
fn check_texture(gpu: &Gpu, bound: &BoundTexture, texture: Texture, name: &str) -> Result<bool> {
    let format = bound.view.texture().format();
    let aspect = format.has_depth_aspect().then_some(wgpu::TextureAspect::DepthOnly);
    let filterable = match (sample_type(texture, true), format.sample_type(aspect, Some(gpu.features))) {
        (TextureSampleType::Float { .. }, Some(TextureSampleType::Float { filterable })) => filterable,
        (TextureSampleType::Float { .. }, Some(TextureSampleType::Depth)) => false,
        (wanted, Some(found)) if wanted == found => true,
        _ => return Err(Error::InvalidOperation(format!("`{name}` cannot read the {format:?} texture on its unit"))),
    };
    Ok(filterable)
}

impl Bindings {
    pub(super) fn resolve(&self, gpu: &Gpu, linked: &Linked, values: &UniformValues) -> Result<Resolution> {
        let mut resolution = Resolution::default();
        for (known, binding) in linked.resources.iter().zip(0..) {
            let point = match known.source {
                ResourceSource::Unit(index) => values.units[index],
                ResourceSource::UniformBlock(index) => values.uniform_block_bindings[index],
                ResourceSource::StorageBlock(index) => values.storage_block_bindings[index],
                ResourceSource::Counters(point) => point,
            };
            let name = &known.resource.name;
            let resolved = match known.resource.kind {
                ResourceKind::Texture(texture) | ResourceKind::Sampler(texture) => {
                    self.texture(gpu, linked, (known, binding), texture, point, &mut resolution)?
                }
                ResourceKind::Image(_, declared) => {
                    let view = self.images.get(&point).ok_or_else(|| {
                        Error::InvalidOperation(format!(
                            "no texture is bound to image unit {point}, which `{name}` uses"
                        ))
                    })?;
                    resolution.image_formats.extend(declared.is_none().then(|| (binding, view.texture().format())));
                    Resolved::View(view.clone())
                }
                ResourceKind::UniformBlock { size } => {
                    let range = buffer(&self.uniform_buffers, point, size, format_args!("uniform block `{name}`"))?;
                    Resolved::Buffer(BufferRange { size: size.into(), ..range })
                }
                // The last member may be an empty array, and the padding after it need not be there.
                ResourceKind::StorageBlock { .. } => {
                    Resolved::Buffer(buffer(&self.storage_buffers, point, 4, format_args!("storage block `{name}`"))?)
                }
                ResourceKind::Counters { size, .. } => {
                    Resolved::Buffer(buffer(&self.counter_buffers, point, size, format_args!("the atomic counters"))?)
                }
            };
            resolution.entries.push(resolved);
        }
        resolution
            .image_formats
            .retain(|&(binding, format)| linked.setting(binding, &Default::default()).format != Some(format));
        resolution.widened_access = super::aliases::widened_access(linked, &resolution.entries)?;
        Ok(resolution)
    }

    fn texture(
        &self,
        gpu: &Gpu,
        linked: &Linked,
        (known, binding): (&ProgramResource, u32),
        texture: Texture,
        unit: u32,
        resolution: &mut Resolution,
    ) -> Result<Resolved> {
        let (name, is_sampler) = (&known.resource.name, matches!(known.resource.kind, ResourceKind::Sampler(_)));
        let same_sampling = |bound: &&BoundTexture| {
            (bound.view.texture().sample_count() > 1) == (texture.dimension == Dimension::Multisample)
        };
        let Some(bound) = self.textures.get(&(unit, view_dimension(texture))).filter(same_sampling) else {
            let descriptor = wgpu::SamplerDescriptor {
                compare: texture.shadow.then_some(wgpu::CompareFunction::Never),
                ..Default::default()
            };
            return if is_sampler {
                gpu.sampler(&descriptor).map(Resolved::Sampler)
            } else {
                gpu.empty_texture(texture).map(Resolved::View)
            };
        };
        let filterable = check_texture(gpu, bound, texture, name)?;
        resolution.unfilterable.extend((!filterable).then_some(binding));
        if is_sampler {
            let format = bound.view.texture().format();
            let can_filter = filterable && !texture.scalar.is_integer();
            ensure!(
                can_filter || !filters(&bound.sampler),
                InvalidOperation,
                "this device cannot filter the {format:?} texture of `{name}`; give it a sampler with nearest filters"
            );
            let compare = texture.shadow.then(|| bound.sampler.compare.unwrap_or(wgpu::CompareFunction::LessEqual));
            return gpu.sampler(&wgpu::SamplerDescriptor { compare, ..bound.sampler.clone() }).map(Resolved::Sampler);
        }
        let mode = |mode| match mode {
            wgpu::AddressMode::Repeat => 1,
            wgpu::AddressMode::MirrorRepeat => 2,
            _ => 0,
        };
        let sampler = &bound.sampler;
        let words = [
            mode(sampler.address_mode_u),
            mode(sampler.address_mode_v),
            mode(sampler.address_mode_w),
            sampler.lod_max_clamp.min(32.0) as u32,
        ];
        for &stage in known.stages.iter().filter(|_| texture.scalar.is_integer()) {
            let slot = linked.stages[stage].lowered.uniforms.slots.iter().find(|slot| slot.name == *name);
            resolution.addressing.extend(slot.and_then(|slot| Some((stage, slot.addressing?, words))));
        }
        Ok(Resolved::View(bound.view.clone()))
    }
}

fn buffer(
    points: &FxHashMap<u32, BufferRange>,
    point: u32,
    least: u32,
    user: std::fmt::Arguments<'_>,
) -> Result<BufferRange> {
    let range = points
        .get(&point)
        .ok_or_else(|| Error::InvalidOperation(format!("no buffer is bound to binding point {point}, for {user}")))?;
    ensure!(
        range.size >= least.into(),
        InvalidOperation,
        "binding point {point} has {} bytes, but there must be {least} for {user}",
        range.size
    );
    Ok(range.clone())
}
