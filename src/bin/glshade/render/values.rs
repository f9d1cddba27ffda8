//! The uniforms and textures of `render`.

use std::path::Path;

use anyhow::{Context as _, Result, ensure};
use glshade::wgpu::util::DeviceExt;
use glshade::{ActiveUniform, Context, Program, wgpu};

use crate::arguments::Render;

const FRAME_RATE: f64 = 60.0;

pub fn set_all(context: &Context, program: Program, flags: &Render) -> Result<()> {
    let linked = context.linked_program(program)?;
    let reflection = linked.reflection();
    for uniform in reflection.uniforms.iter().filter(|uniform| uniform.size == 1) {
        let Some(location) = uniform.location else { continue };
        let untouched = context.get_uniform::<f32>(program, location)?.iter().all(|&component| component == 0.0);
        if let Some(numbers) = usual_value(uniform, flags).filter(|_| untouched) {
            set(context, program, &uniform.name, Some(uniform), &numbers)?;
        }
    }
    // Unit 0 stays empty, for the samplers that are given no picture.
    for ((name, file), unit) in flags.texture.iter().zip(1..) {
        let uniform = reflection.find_uniform(name).map(|(index, _)| &reflection.uniforms[index as usize]);
        let reads_picture = |uniform: &ActiveUniform| {
            ["sampler2D", "sampler2DRect", "sampler1D"].contains(&uniform.ty.to_string().as_str())
        };
        ensure!(uniform.is_none_or(reads_picture), "--texture {name}: this uniform is no `sampler2D`");
        context.set_uniform(program, name, unit as i32).with_context(|| format!("--texture {name}"))?;
        let [width, height] = bind_picture(context, unit, Path::new(file))?;
        let resolution = name.strip_prefix("iChannel").map(|channel| format!("iChannelResolution[{channel}]"));
        if let Some(resolution) = resolution.filter(|resolution| reflection.find_uniform(resolution).is_some()) {
            context.set_uniform(program, &resolution, [width as f32, height as f32, 1.0])?;
        }
    }
    for (name, text) in &flags.uniform {
        let number = |word: &str| match word.trim() {
            "true" => Ok(1.0),
            "false" => Ok(0.0),
            word => word.parse().with_context(|| format!("`{word}` is not a number")),
        };
        let uniform = reflection.find_uniform(name).map(|(index, _)| &reflection.uniforms[index as usize]);
        text.split(',')
            .map(number)
            .collect::<Result<Vec<f64>>>()
            .and_then(|numbers| set(context, program, name, uniform, &numbers))
            .with_context(|| format!("--uniform {name}"))?;
    }
    Ok(())
}

/// What the common playgrounds give a uniform of this name; and for a matrix, the identity.
fn usual_value(uniform: &ActiveUniform, flags: &Render) -> Option<Vec<f64>> {
    let (columns, rows, time) = (uniform.ty.columns(), uniform.ty.rows(), f64::from(flags.time));
    let is_float = uniform.ty.component_type().to_string() == "float";
    Some(match (uniform.name.as_str(), rows) {
        _ if columns > 1 => (0..columns * rows).map(|at| f64::from(at / rows == at % rows)).collect(),
        ("iResolution" | "resolution" | "u_resolution", 2 | 3) => {
            [flags.size.0.into(), flags.size.1.into(), 1.0][..rows as usize].to_vec()
        }
        ("iTime" | "time" | "u_time", 1) if is_float => vec![time],
        ("iFrame", 1) => vec![(time * FRAME_RATE).floor().max(0.0)],
        ("iTimeDelta", 1) if is_float => vec![1.0 / FRAME_RATE],
        ("iFrameRate", 1) => vec![FRAME_RATE],
        _ => return None,
    })
}

fn set(
    context: &Context,
    program: Program,
    name: &str,
    uniform: Option<&ActiveUniform>,
    numbers: &[f64],
) -> Result<()> {
    let scalar = uniform.map(|uniform| uniform.ty.component_type().to_string());
    let fits =
        |low: f64, high: f64| numbers.iter().all(|number| number.fract() == 0.0 && (low..=high).contains(number));
    match scalar.as_deref() {
        Some("int") => {
            ensure!(fits(i32::MIN.into(), i32::MAX.into()), "this uniform takes `int` values");
            context.set_uniform(program, name, &numbers.iter().map(|&number| number as i32).collect::<Vec<_>>()[..])?;
        }
        Some("uint") => {
            ensure!(fits(0.0, u32::MAX.into()), "this uniform takes `uint` values");
            context.set_uniform(program, name, &numbers.iter().map(|&number| number as u32).collect::<Vec<_>>()[..])?;
        }
        _ => {
            context.set_uniform(program, name, &numbers.iter().map(|&number| number as f32).collect::<Vec<_>>()[..])?
        }
    }
    Ok(())
}

/// The picture is upright, with (0, 0) at its lower left. It has mipmaps, is filtered, and repeats.
fn bind_picture(context: &Context, unit: u32, path: &Path) -> Result<[u32; 2]> {
    let (device, queue) = context.device().zip(context.queue()).context("there is no device")?;
    let mut level = image::imageops::flip_vertical(&super::load(path)?);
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
