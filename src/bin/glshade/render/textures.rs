//! The textures of `render`.

use std::path::Path;

use anyhow::{Context as _, Result, ensure};
use glshade::wgpu::util::DeviceExt;
use glshade::{ActiveUniform, Context, Program, wgpu};

use crate::arguments::Render;

pub fn bind_all(context: &Context, program: Program, flags: &Render) -> Result<()> {
    let linked = context.linked_program(program)?;
    let reflection = linked.reflection();
    let is_one_of = |uniform: &ActiveUniform, types: &[&str]| types.contains(&uniform.ty.to_string().as_str());
    // The units that the program starts with stay empty, for the samplers that are given no picture.
    let mut taken = vec![0];
    for uniform in reflection.uniforms.iter().filter(|uniform| uniform.ty.is_sampler() || linked.is_vulkan()) {
        let Some(location) = uniform.location else { continue };
        let first = context.get_uniform::<i32>(program, location)?[0];
        taken.extend(first..first + uniform.size as i32);
    }
    for ((name, file), unit) in flags.texture.iter().zip((1..).filter(|unit| !taken.contains(unit))) {
        let uniform = reflection.find_uniform(name).map(|(index, _)| &reflection.uniforms[index as usize]);
        let reads_picture = |uniform| is_one_of(uniform, &["sampler2D", "sampler2DRect", "sampler1D", "texture2D"]);
        ensure!(uniform.is_none_or(reads_picture), "--texture {name}: this uniform is no `sampler2D`");
        context.set_uniform(program, name, unit).with_context(|| format!("--texture {name}"))?;
        let [width, height] = bind_picture(context, unit as u32, Path::new(file), linked.is_vulkan())?;
        let resolution = name.strip_prefix("iChannel").map(|channel| format!("iChannelResolution[{channel}]"));
        if let Some(resolution) = resolution.filter(|resolution| reflection.find_uniform(resolution).is_some()) {
            context.set_uniform(program, &resolution, [width as f32, height as f32, 1.0])?;
        }
        // Every picture has the same sampler, so a separate one can be on the unit of any.
        for sampler in reflection.uniforms.iter().filter(|uniform| is_one_of(uniform, &["sampler"])) {
            context.set_uniform(program, &sampler.name, &vec![unit; sampler.size as usize][..])?;
        }
    }
    Ok(())
}

/// The picture is upright, with (0, 0) at its lower left, or at its upper left if `top_down`. It has mipmaps, is
/// filtered, and repeats.
fn bind_picture(context: &Context, unit: u32, path: &Path, top_down: bool) -> Result<[u32; 2]> {
    let (device, queue) = context.device().zip(context.queue()).context("there is no device")?;
    let mut level = super::load(path)?;
    if !top_down {
        image::imageops::flip_vertical_in_place(&mut level);
    }
    let size = wgpu::Extent3d { width: level.width(), height: level.height(), depth_or_array_layers: 1 };
    let limit = device.limits().max_texture_dimension_2d;
    ensure!(
        size.width.max(size.height) <= limit,
        "{} is larger than the device's limit of {limit} pixels",
        path.display()
    );
    let mip_level_count = size.max_mips(wgpu::TextureDimension::D2);
    let mut data = level.to_vec();
    for _ in 1..mip_level_count {
        level = image::imageops::thumbnail(&level, (level.width() / 2).max(1), (level.height() / 2).max(1));
        data.extend_from_slice(&level);
    }
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size,
        mip_level_count,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8Unorm,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
        texture_binding_view_dimension: None,
    };
    let view =
        device.create_texture_with_data(queue, &descriptor, Default::default(), &data).create_view(&Default::default());
    let (repeat, linear) = (wgpu::AddressMode::Repeat, wgpu::FilterMode::Linear);
    let sampler = wgpu::SamplerDescriptor {
        address_mode_u: repeat,
        address_mode_v: repeat,
        mag_filter: linear,
        min_filter: linear,
        mipmap_filter: wgpu::MipmapFilterMode::Linear,
        ..Default::default()
    };
    context.bind_texture(unit, wgpu::TextureViewDimension::D2, &view, &sampler)?;
    Ok([size.width, size.height])
}
