//! Samplers, and the textures that stand in for an empty unit.

use wgpu::{TextureFormat, TextureSampleType, TextureUsages, TextureViewDimension};

use super::Gpu;
use super::layout::{sample_type, view_dimension};
use crate::Result;
use crate::glsl::types::{Dimension, Texture};

fn sampler_key(descriptor: &wgpu::SamplerDescriptor<'_>) -> [u32; 11] {
    [
        descriptor.address_mode_u as u32,
        descriptor.address_mode_v as u32,
        descriptor.address_mode_w as u32,
        descriptor.mag_filter as u32,
        descriptor.min_filter as u32,
        descriptor.mipmap_filter as u32,
        descriptor.lod_min_clamp.to_bits(),
        descriptor.lod_max_clamp.to_bits(),
        descriptor.compare.map_or(u32::MAX, |compare| compare as u32),
        descriptor.anisotropy_clamp.into(),
        descriptor.border_color.map_or(u32::MAX, |color| color as u32),
    ]
}

impl Gpu {
    pub(super) fn sampler(&self, descriptor: &wgpu::SamplerDescriptor<'_>) -> Result<wgpu::Sampler> {
        let (samplers, key) = (&mut self.objects.lock().samplers, sampler_key(descriptor));
        if let Some(sampler) = samplers.get(&key) {
            return Ok(sampler.clone());
        }
        let sampler = self.checked(|device| device.create_sampler(descriptor))?;
        samplers.insert(key, sampler.clone(), 0);
        Ok(sampler)
    }

    /// One texel of (0, 0, 0, 1), which is what OpenGL reads from an incomplete texture.
    pub(super) fn empty_texture(&self, texture: Texture) -> Result<wgpu::TextureView> {
        let textures = &mut self.objects.lock().empty_textures;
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
