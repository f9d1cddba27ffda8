//! What a frame's shaders are given.

use glshade::{Context, Primitive, Program, Reflection};
use wasm_bindgen::prelude::*;
use wgpu::util::DeviceExt;

const NOISE_SIZE: u32 = 256;

#[wasm_bindgen]
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Triangles = "triangles",
    Lines = "lines",
    Points = "points",
    TrianglePatches = "triangle patches",
    QuadPatches = "quad patches",
}

impl Mode {
    pub(crate) fn primitive(self) -> Primitive {
        match self {
            Self::Lines => Primitive::Lines,
            Self::Points => Primitive::Points,
            Self::TrianglePatches | Self::QuadPatches => Primitive::Patches,
            _ => Primitive::Triangles,
        }
    }

    pub(crate) fn patch_vertices(self) -> u32 {
        if self == Self::QuadPatches { 4 } else { 3 }
    }
}

#[wasm_bindgen]
pub struct Inputs {
    pub(crate) width: u32,
    pub(crate) height: u32,
    pub(crate) mode: Mode,
    pub(crate) vertices: u32,
    pub time: f32,
    pub delta: f32,
    pub frame: i32,
    /// Shadertoy's `iMouse`.
    #[wasm_bindgen(getter_with_clone)]
    pub mouse: Vec<f32>,
}

#[wasm_bindgen]
impl Inputs {
    #[wasm_bindgen(constructor)]
    pub fn new(width: u32, height: u32, mode: Mode, vertices: u32) -> Self {
        Self { width, height, mode, vertices, time: 0.0, delta: 1.0 / 60.0, frame: 0, mouse: vec![0.0; 4] }
    }
}

impl Inputs {
    /// Sets the uniforms that have the names which other playgrounds use. One of an unusual type stays zero.
    pub(crate) fn set_uniforms(&self, gl: &Context, program: Program, reflection: &Reflection) {
        let now = js_sys::Date::new_0();
        let seconds = (now.get_hours() * 60 + now.get_minutes()) * 60 + now.get_seconds();
        let date = [now.get_full_year(), now.get_month(), now.get_date(), seconds].map(|part| part as f32);
        let resolution = [self.width as f32, self.height as f32, 1.0];
        for uniform in &reflection.uniforms {
            let (name, rows, columns) = (&uniform.name, uniform.ty.rows() as usize, uniform.ty.columns() as usize);
            let first = |values: &[f32]| gl.set_uniform(program, name, &values[..rows.min(values.len())]);
            _ = match name.as_str() {
                "resolution" | "u_resolution" | "iResolution" => first(&resolution),
                "time" | "u_time" | "iTime" => first(&[self.time]),
                "mouse" | "u_mouse" | "iMouse" => first(&self.mouse),
                "iTimeDelta" => first(&[self.delta]),
                "iFrameRate" => first(&[1.0 / self.delta]),
                "iDate" => first(&date),
                "iFrame" => gl.set_uniform(program, name, self.frame),
                "iChannelResolution[0]" => {
                    let each = [NOISE_SIZE as f32, NOISE_SIZE as f32, 1.0];
                    gl.set_uniform(program, name, &each.repeat(uniform.size as usize)[..])
                }
                _ if columns > 1 => {
                    let identity: Vec<_> = (0..columns * rows).map(|at| f32::from(at / rows == at % rows)).collect();
                    gl.set_uniform(program, name, &identity[..])
                }
                _ => Ok(()),
            };
        }
    }
}

/// Every sampler starts on unit 0, so `iChannel0` and its like all read this.
pub(crate) fn bind_noise(gl: &Context, device: &wgpu::Device, queue: &wgpu::Queue) -> glshade::Result<()> {
    let states =
        std::iter::successors(Some(1_u32), |state| Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223)));
    let noise: Vec<u8> = states.map(|state| (state >> 24) as u8).take((4 * NOISE_SIZE * NOISE_SIZE) as usize).collect();
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: NOISE_SIZE, height: NOISE_SIZE, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8Unorm,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
        texture_binding_view_dimension: None,
    };
    let texture = device.create_texture_with_data(queue, &descriptor, Default::default(), &noise);
    let sampler = wgpu::SamplerDescriptor {
        address_mode_u: wgpu::AddressMode::Repeat,
        address_mode_v: wgpu::AddressMode::Repeat,
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        ..Default::default()
    };
    gl.bind_texture(0, wgpu::TextureViewDimension::D2, &texture.create_view(&Default::default()), &sampler)
}
