//! A plain wgpu program with Vulkan-style shaders. glshade only makes the two modules: the layouts, the pipeline and the
//! pass are the program's own.

mod common;

use glshade::wgpu::{self, util::DeviceExt};
use glshade::{CompileOptions, ShaderType};

const VERTEX: &str = "#version 450
    layout(location = 0) out vec2 uv;
    void main() {
        uv = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2.0;
        gl_Position = vec4(uv * 2.0 - 1.0, 0.0, 1.0);
    }";

const FRAGMENT: &str = "#version 450
    layout(set = 0, binding = 0) uniform sampler2D picture;
    layout(constant_id = 0) const bool INVERT = false;
    layout(location = 0) in vec2 uv;
    layout(location = 0) out vec4 color;
    void main() {
        color = texture(picture, uv);
        if (INVERT) color.rgb = 1.0 - color.rgb;
    }";

fn main() -> common::Result {
    let (device, queue) = common::device()?;

    // These take the place of `device.create_shader_module` with `ShaderSource::Glsl`.
    let options = CompileOptions::default();
    let vertex = glshade::create_shader_module(&device, ShaderType::Vertex, VERTEX, &options)?;
    let fragment = glshade::create_shader_module(&device, ShaderType::Fragment, FRAGMENT, &options)?;

    let format = wgpu::TextureFormat::Rgba8Unorm;
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module: &vertex,
            entry_point: Some("main"),
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module: &fragment,
            entry_point: Some("main"),
            compilation_options: wgpu::PipelineCompilationOptions { constants: &[("0", 1.0)], ..Default::default() },
            targets: &[Some(format.into())],
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    });

    let descriptor = common::texture_descriptor(1, format, wgpu::TextureUsages::TEXTURE_BINDING);
    let orange = device.create_texture_with_data(&queue, &descriptor, Default::default(), &[255, 155, 0, 255]);
    let (view, sampler) = (orange.create_view(&Default::default()), device.create_sampler(&Default::default()));
    // wgpu has no combined sampler, so `picture` is two bindings.
    let entries = [
        wgpu::BindGroupEntry { binding: 0, resource: wgpu::BindingResource::TextureView(&view) },
        wgpu::BindGroupEntry {
            binding: options.sampler_binding_offset,
            resource: wgpu::BindingResource::Sampler(&sampler),
        },
    ];
    let layout = pipeline.get_bind_group_layout(0);
    let group =
        device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout: &layout, entries: &entries });

    let target = common::attachment(&device, 4, format);
    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = common::begin_pass(&mut encoder, Some(&target), None);
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, &group, &[]);
    pass.draw(0..3, 0..1);
    drop(pass);
    queue.submit([encoder.finish()]);

    // The context is only here to read the result back.
    let pixels = glshade::Context::new(&device, &queue).read_texture(target.texture())?;
    println!("inverted orange is {:?}", &pixels[..4]);
    assert_eq!(pixels[..4], [0, 100, 255, 255]);
    Ok(())
}
