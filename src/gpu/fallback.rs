//! Samplers, and the textures that stand in for an empty unit.

use rustc_hash::FxHashMap;
use wgpu::{TextureFormat, TextureSampleType, TextureUsages, TextureViewDimension};

use super::Gpu;
use super::layout::{sample_type, view_dimension};
use crate::Result;
use crate::glsl::types::{Dimension, Texture};

const MOST_CACHED_SAMPLERS: usize = 64;

#[derive(Default)]
pub(super) struct Fallbacks {
    textures: FxHashMap<Texture, wgpu::TextureView>,
    samplers: Vec<(wgpu::SamplerDescriptor<'static>, wgpu::Sampler)>,
}

impl Gpu {
    pub(super) fn sampler(&self, descriptor: &wgpu::SamplerDescriptor<'static>) -> Result<wgpu::Sampler> {
        let samplers = &mut self.fallbacks.lock().samplers;
        if let Some((_, sampler)) = samplers.iter().find(|known| known.0 == *descriptor) {
            return Ok(sampler.clone());
        }
        let sampler = self.checked(|device| device.create_sampler(descriptor))?;
        if samplers.len() >= MOST_CACHED_SAMPLERS {
            samplers.clear();
        }
        samplers.push((descriptor.clone(), sampler.clone()));
        Ok(sampler)
    }

    /// One texel of (0, 0, 0, 1), which is what OpenGL reads from an incomplete texture.
    pub(super) fn empty_texture(&self, texture: Texture) -> Result<wgpu::TextureView> {
        let textures = &mut self.fallbacks.lock().textures;
        if let Some(view) = textures.get(&texture) {
            return Ok(view.clone());
        }
        let (dimension, multisampled) = (view_dimension(texture), texture.dimension == Dimension::Multisample);
        // A format with no alpha reads 1 for it, and wgpu clears the rest.
        let format = match sample_type(texture, true) {
            TextureSampleType::Depth => TextureFormat::Depth16Unorm,
            TextureSampleType::Sint => TextureFormat::R8Sint,
            TextureSampleType::Uint => TextureFormat::R8Uint,
            TextureSampleType::Float { .. } => TextureFormat::R8Unorm,
        };
        let layers =
            if matches!(dimension, TextureViewDimension::Cube | TextureViewDimension::CubeArray) { 6 } else { 1 };
        let descriptor = wgpu::TextureDescriptor {
            label: Some("glshade empty unit"),
            size: wgpu::Extent3d { width: 1, height: 1, depth_or_array_layers: layers },
            mip_level_count: 1,
            sample_count: if multisampled { 4 } else { 1 },
            dimension: dimension.compatible_texture_dimension(),
            format,
            usage: if multisampled {
                TextureUsages::TEXTURE_BINDING | TextureUsages::RENDER_ATTACHMENT
            } else {
                TextureUsages::TEXTURE_BINDING
            },
            view_formats: &[],
            texture_binding_view_dimension: Some(dimension),
        };
        let view = self.checked(|device| {
            device
                .create_texture(&descriptor)
                .create_view(&wgpu::TextureViewDescriptor { dimension: Some(dimension), ..Default::default() })
        })?;
        Ok(textures.entry(texture).or_insert(view).clone())
    }
}
