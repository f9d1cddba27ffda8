//! A context's texture units, image units and buffer binding points, and what a program finds on them.

use rustc_hash::FxHashMap;
use wgpu::{FilterMode, MipmapFilterMode, TextureSampleType, TextureViewDimension};

use super::Gpu;
use super::layout::{sample_type, view_dimension};
use super::resolution::{BufferRange, Resolution, Resolved};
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

#[derive(Default)]
pub(crate) struct Bindings {
    /// As in OpenGL, a unit has one texture for each dimension.
    pub textures: FxHashMap<(u32, TextureViewDimension), BoundTexture>,
    /// The host's own samplers, which take the place of the descriptors on their unit.
    pub samplers: FxHashMap<u32, wgpu::Sampler>,
    /// The host's own groups, by set.
    pub groups: FxHashMap<u32, wgpu::BindGroup>,
    pub images: FxHashMap<u32, wgpu::TextureView>,
    pub uniform_buffers: FxHashMap<u32, BufferRange>,
    pub storage_buffers: FxHashMap<u32, BufferRange>,
    pub feedback_buffers: FxHashMap<u32, BufferRange>,
    pub counter_buffers: FxHashMap<u32, BufferRange>,
}

fn filters(sampler: &wgpu::SamplerDescriptor<'_>) -> bool {
    sampler.mag_filter != FilterMode::Nearest
        || sampler.min_filter != FilterMode::Nearest
        || sampler.mipmap_filter != MipmapFilterMode::Nearest
}

/// Only a shadow sampler compares.
fn sampler_for(gpu: &Gpu, texture: Texture, descriptor: &wgpu::SamplerDescriptor<'_>) -> Result<Resolved> {
    let compare = texture.shadow.then(|| descriptor.compare.unwrap_or(wgpu::CompareFunction::LessEqual));
    gpu.sampler(&wgpu::SamplerDescriptor { compare, ..descriptor.clone() }).map(Resolved::Sampler)
}

/// Whether this is a `sampler` of Vulkan's GLSL, and not one half of a combined sampler.
fn is_separate_sampler(linked: &Linked, sampler: &ProgramResource) -> bool {
    let mut all = linked.resources.iter().map(|known| &known.resource);
    !all.any(|other| matches!(other.kind, ResourceKind::Texture(_)) && other.name == sampler.resource.name)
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
    /// `unfilterable` are resources whose layout does not filter, whatever is bound to them.
    pub(super) fn resolve(
        &self,
        gpu: &Gpu,
        linked: &Linked,
        values: &UniformValues,
        unfilterable: &[u32],
    ) -> Result<Resolution> {
        let mut resolution = Resolution { unfilterable: unfilterable.to_vec(), ..Resolution::default() };
        for (known, index) in linked.resources.iter().zip(0..) {
            let set = known.place.group;
            if let Some(own) = self.groups.get(&set).filter(|_| linked.stages[0].stage.is_vulkan()) {
                if resolution.own_groups.iter().all(|known| known.0 != set) {
                    resolution.own_groups.push((set, own.clone()));
                }
                resolution.entries.push(Default::default());
                continue;
            }
            let point = |element| match known.source {
                ResourceSource::Unit(first) => values.units[first + element],
                ResourceSource::UniformBlock(first) => values.uniform_block_bindings[first + element],
                ResourceSource::StorageBlock(first) => values.storage_block_bindings[first + element],
                ResourceSource::Counters(point) => point,
            };
            let points = (0..known.resource.count.map_or(1, |length| length.get() as usize)).map(point);
            let elements = points.map(|point| self.element(gpu, linked, (known, index), point, &mut resolution));
            let elements = elements.collect::<Result<_>>()?;
            resolution.entries.push(elements);
        }
        resolution
            .image_formats
            .retain(|&(index, format)| linked.setting(index, &Default::default()).format != Some(format));
        resolution.widened_access = super::aliases::widened_access(linked, &resolution.entries)?;
        if gpu.is_browser() {
            super::aliases::check_for_browser(linked, &resolution.entries)?;
        }
        Ok(resolution)
    }

    fn element(
        &self,
        gpu: &Gpu,
        linked: &Linked,
        (known, index): (&ProgramResource, u32),
        point: u32,
        resolution: &mut Resolution,
    ) -> Result<Resolved> {
        let name = &known.resource.name;
        let found = match known.resource.kind {
            ResourceKind::Texture(texture) | ResourceKind::Sampler(texture) => {
                return self.texture(gpu, linked, (known, index), texture, point, resolution);
            }
            ResourceKind::Image(_, declared) => {
                let view = self.images.get(&point);
                let format = view.filter(|_| declared.is_none()).map(|view| (index, view.texture().format()));
                resolution.image_formats.extend(format);
                view.cloned().map(Resolved::View).ok_or_else(|| {
                    Error::InvalidOperation(format!("no texture is bound to image unit {point}, which `{name}` uses"))
                })
            }
            ResourceKind::UniformBlock { size } => {
                buffer(&self.uniform_buffers, point, size, format_args!("uniform block `{name}`"))
                    .map(|range| Resolved::Buffer(BufferRange { size: size.into(), ..range }))
            }
            // The last member may be an empty array, and the padding after it need not be there.
            ResourceKind::StorageBlock { .. } => {
                buffer(&self.storage_buffers, point, 4, format_args!("storage block `{name}`")).map(Resolved::Buffer)
            }
            ResourceKind::Counters { size, .. } => {
                buffer(&self.counter_buffers, point, size, format_args!("the atomic counters")).map(Resolved::Buffer)
            }
        };
        Ok(found.unwrap_or_else(Resolved::Missing))
    }

    fn texture(
        &self,
        gpu: &Gpu,
        linked: &Linked,
        (known, index): (&ProgramResource, u32),
        texture: Texture,
        unit: u32,
        resolution: &mut Resolution,
    ) -> Result<Resolved> {
        let (name, is_sampler) = (&known.resource.name, matches!(known.resource.kind, ResourceKind::Sampler(_)));
        let same_sampling = |bound: &&BoundTexture| {
            (bound.view.texture().sample_count() > 1) == (texture.dimension == Dimension::Multisample)
        };
        let Some(bound) = self.textures.get(&(unit, view_dimension(texture))).filter(same_sampling) else {
            ensure!(
                !self.textures.contains_key(&(unit, TextureViewDimension::D1))
                    || view_dimension(texture) != TextureViewDimension::D2
                    || linked.stages[0].stage.is_vulkan(),
                InvalidOperation,
                "`{name}` finds only a 1D view on its unit; in OpenGL's GLSL a `sampler1D` reads a 2D texture with one row"
            );
            if !is_sampler {
                return gpu.empty_texture(texture).map(Resolved::View);
            }
            if is_separate_sampler(linked, known) {
                if let Some(own) = self.samplers.get(&unit) {
                    resolution.own_samplers.push((index, unit));
                    return Ok(Resolved::Sampler(own.clone()));
                }
                let on_unit = self.textures.iter().filter(|(key, _)| key.0 == unit).min_by_key(|(key, _)| key.1 as u8);
                if let Some((_, bound)) = on_unit {
                    return sampler_for(gpu, texture, &bound.sampler);
                }
            }
            let compare = Some(wgpu::CompareFunction::Never);
            return sampler_for(gpu, texture, &wgpu::SamplerDescriptor { compare, ..Default::default() });
        };
        let filterable = check_texture(gpu, bound, texture, name)?;
        let is_known_unfilterable = resolution.unfilterable.contains(&index);
        resolution.unfilterable.extend((!filterable && !is_known_unfilterable).then_some(index));
        if is_sampler {
            if let Some(own) = self.samplers.get(&unit) {
                resolution.own_samplers.push((index, unit));
                return Ok(Resolved::Sampler(own.clone()));
            }
            let format = bound.view.texture().format();
            let can_filter = filterable && !texture.scalar.is_integer();
            ensure!(
                can_filter || !filters(&bound.sampler),
                InvalidOperation,
                "this device cannot filter the {format:?} texture of `{name}`; give it a sampler with nearest filters"
            );
            ensure!(
                !is_known_unfilterable || !filters(&bound.sampler),
                InvalidOperation,
                "the layouts in use do not filter `{name}`; give it a sampler with nearest filters"
            );
            return sampler_for(gpu, texture, &bound.sampler);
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
