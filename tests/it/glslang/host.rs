//! A plain wgpu program, with layouts and data that know nothing of the shaders that it runs.

use std::num::NonZeroU32;

use glshade::wgpu::{self, BindingType, TextureFormat, TextureViewDimension as View, util::DeviceExt};
use glshade::{Context, device_descriptor};

use crate::support::{buffer, words};

/// The samplers of set 1 follow its textures, with no gap. wgpu would close one, and passed-through SPIR-V would not.
pub const SAMPLER_OFFSET: u32 = 7;
const SIZE: u32 = 16;
const IMMEDIATE_BYTES: usize = 128;

const TEXTURES: [(View, TextureFormat, u32); SAMPLER_OFFSET as usize] = [
    (View::D2, TextureFormat::Rgba8Unorm, 1),
    (View::D2Array, TextureFormat::Rgba8Unorm, 3),
    (View::Cube, TextureFormat::Rgba8Unorm, 6),
    (View::D3, TextureFormat::Rgba8Unorm, 4),
    (View::D2, TextureFormat::Depth16Unorm, 1),
    (View::D2, TextureFormat::Rgba8Uint, 1),
    (View::D1, TextureFormat::Rgba8Unorm, 1),
];

pub struct Host {
    /// Only for its device, and to read buffers.
    context: Context,
    layouts: [wgpu::BindGroupLayout; 2],
    textures: wgpu::BindGroup,
}

/// What one run is given beside its modules.
#[derive(Default)]
pub struct Run<'r> {
    pub constants: Vec<(&'r str, f64)>,
    pub views: u32,
    /// Replaces the start of the large uniform buffer.
    pub uniforms: Vec<u8>,
}

/// Numbers between 0 and 1 that follow no pattern that a wrong offset could hit.
fn noise(seed: u32, count: u32) -> Vec<f32> {
    (0..count).map(|at| ((at + seed).pow(2).wrapping_mul(2_654_435_761) >> 24) as f32 / 256.0 + 0.002).collect()
}

fn layout(device: &wgpu::Device, types: impl IntoIterator<Item = BindingType>) -> wgpu::BindGroupLayout {
    let visibility = wgpu::ShaderStages::FRAGMENT | wgpu::ShaderStages::COMPUTE;
    let entry = |(ty, binding)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
    let entries: Vec<_> = types.into_iter().zip(0..).map(entry).collect();
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
}

fn group<'g>(
    device: &wgpu::Device,
    layout: &wgpu::BindGroupLayout,
    all: impl Iterator<Item = wgpu::BindingResource<'g>>,
) -> wgpu::BindGroup {
    let entries: Vec<_> = all.zip(0..).map(|(resource, binding)| wgpu::BindGroupEntry { binding, resource }).collect();
    device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}

fn texture(
    view: View,
    format: TextureFormat,
    layers: u32,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d {
            width: SIZE,
            height: if view == View::D1 { 1 } else { SIZE },
            depth_or_array_layers: layers,
        },
        mip_level_count: 1,
        sample_count: 1,
        dimension: view.compatible_texture_dimension(),
        format,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    }
}

impl Host {
    pub fn new() -> Self {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let adapter = pollster::block_on(wgpu::util::initialize_adapter_from_env_or_default(&instance, None)).unwrap();
        let mut descriptor = device_descriptor(&adapter);
        descriptor.required_features |= wgpu::Features::PASSTHROUGH_SHADERS;
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).unwrap();
        let buffer = |ty, size| BindingType::Buffer {
            ty,
            has_dynamic_offset: false,
            min_binding_size: wgpu::BufferSize::new(size),
        };
        let [written, read] = [false, true].map(|read_only| buffer(wgpu::BufferBindingType::Storage { read_only }, 0));
        let [large, small] = [0, 12].map(|size| buffer(wgpu::BufferBindingType::Uniform, size));
        let images = TEXTURES.map(|(view_dimension, format, _)| BindingType::Texture {
            sample_type: format.sample_type(None, None).unwrap(),
            view_dimension,
            multisampled: false,
        });
        let kinds = TEXTURES.map(|(_, format, _)| match format {
            TextureFormat::Depth16Unorm => wgpu::SamplerBindingType::Comparison,
            TextureFormat::Rgba8Uint => wgpu::SamplerBindingType::NonFiltering,
            _ => wgpu::SamplerBindingType::Filtering,
        });
        let layouts = [
            layout(&device, [written, large, read, small]),
            layout(&device, images.into_iter().chain(kinds.map(BindingType::Sampler))),
        ];
        let views = TEXTURES.map(|(view, format, layers)| {
            let bytes: Vec<u8> =
                noise(layers, 4 * SIZE * SIZE * layers).iter().map(|value| (value * 255.0) as u8).collect();
            let descriptor = texture(view, format, layers, wgpu::TextureUsages::TEXTURE_BINDING);
            let texture = device.create_texture_with_data(&queue, &descriptor, Default::default(), &bytes);
            texture.create_view(&wgpu::TextureViewDescriptor { dimension: Some(view), ..Default::default() })
        });
        let samplers = kinds.map(|kind| {
            let filter = if kind == wgpu::SamplerBindingType::Filtering {
                wgpu::FilterMode::Linear
            } else {
                wgpu::FilterMode::Nearest
            };
            let compare = (kind == wgpu::SamplerBindingType::Comparison).then_some(wgpu::CompareFunction::Less);
            device.create_sampler(&wgpu::SamplerDescriptor {
                mag_filter: filter,
                min_filter: filter,
                compare,
                ..Default::default()
            })
        });
        let all = views
            .iter()
            .map(wgpu::BindingResource::TextureView)
            .chain(samplers.iter().map(wgpu::BindingResource::Sampler));
        Self { textures: group(&device, &layouts[1], all), layouts, context: Context::new(&device, &queue) }
    }

    pub fn device(&self) -> &wgpu::Device {
        self.context.device().unwrap()
    }

    /// Runs a compute module, or a vertex and a fragment module. Gives the storage buffer, and then the pixels.
    pub fn run(&self, modules: &[wgpu::ShaderModule], run: &Run<'_>) -> Vec<f32> {
        use wgpu::BufferUsages as Usage;
        let (device, gl) = (self.device(), &self.context);
        let mut uniforms: Vec<u8> = bytemuck::cast_slice(&noise(1, 1024)).to_vec();
        uniforms[..run.uniforms.len()].copy_from_slice(&run.uniforms);
        let buffers = [
            buffer(gl, Usage::STORAGE | Usage::COPY_SRC, &[0.0_f32; 1024]),
            buffer(gl, Usage::UNIFORM, &uniforms),
            buffer(gl, Usage::STORAGE | Usage::VERTEX, &noise(2, 256)),
            buffer(gl, Usage::UNIFORM, &noise(3, 3)),
        ];
        let groups =
            [&group(device, &self.layouts[0], buffers.iter().map(wgpu::Buffer::as_entire_binding)), &self.textures];
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &self.layouts.each_ref().map(Some),
            immediate_size: IMMEDIATE_BYTES as u32,
        });
        let immediates: Vec<u8> = bytemuck::cast_slice(&noise(4, IMMEDIATE_BYTES as u32 / 4)).to_vec();
        let compilation_options = wgpu::PipelineCompilationOptions { constants: &run.constants, ..Default::default() };
        let (mut encoder, entry_point) = (device.create_command_encoder(&Default::default()), Some("main"));
        let pixels =
            buffer(gl, Usage::COPY_DST | Usage::COPY_SRC, &vec![[0.0_f32; 4]; (SIZE * SIZE * run.views) as usize]);
        if let [module] = modules {
            let descriptor = wgpu::ComputePipelineDescriptor {
                label: None,
                layout: Some(&layout),
                module,
                entry_point,
                compilation_options,
                cache: None,
            };
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_pipeline(&device.create_compute_pipeline(&descriptor));
            groups.iter().zip(0..).for_each(|(&group, index)| pass.set_bind_group(index, group, &[]));
            pass.set_immediates(0, &immediates);
            pass.dispatch_workgroups(2, 1, 1);
        } else {
            let (format, multiview_mask) =
                (TextureFormat::Rgba32Float, NonZeroU32::new((1 << run.views) - 1).filter(|_| run.views > 1));
            let attributes = wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x4];
            let vertices =
                wgpu::VertexBufferLayout { array_stride: 28, step_mode: Default::default(), attributes: &attributes };
            let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: None,
                layout: Some(&layout),
                vertex: wgpu::VertexState {
                    module: &modules[0],
                    entry_point,
                    compilation_options: Default::default(),
                    buffers: &[Some(vertices)],
                },
                fragment: Some(wgpu::FragmentState {
                    module: &modules[1],
                    entry_point,
                    compilation_options,
                    targets: &[Some(format.into())],
                }),
                primitive: Default::default(),
                depth_stencil: None,
                multisample: Default::default(),
                multiview_mask,
                cache: None,
            });
            let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
            let target = device.create_texture(&texture(View::D2Array, format, run.views, usage));
            let view = &target.create_view(&Default::default());
            let color = wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target: None,
                ops: Default::default(),
            };
            let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments: &[Some(color)],
                multiview_mask,
                ..Default::default()
            });
            pass.set_pipeline(&pipeline);
            groups.iter().zip(0..).for_each(|(&group, index)| pass.set_bind_group(index, group, &[]));
            pass.set_immediates(0, &immediates);
            pass.set_vertex_buffer(0, buffers[2].slice(..));
            pass.draw(0..3, 2..3);
            drop(pass);
            let layout =
                wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(16 * SIZE), rows_per_image: Some(SIZE) };
            encoder.copy_texture_to_buffer(
                target.as_image_copy(),
                wgpu::TexelCopyBufferInfo { buffer: &pixels, layout },
                target.size(),
            );
        }
        gl.queue().unwrap().submit([encoder.finish()]);
        [&buffers[0], &pixels].into_iter().flat_map(|buffer| words(gl, buffer)).map(f32::from_bits).collect()
    }
}
