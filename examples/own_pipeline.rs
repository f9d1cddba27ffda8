//! A host takes only the modules and layouts, and builds its own pipeline.

mod common;

use glshade::{Context, ShaderType, Target, wgpu};

const SIZE: u32 = 128;
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
const VERTEX: &str = "
    attribute vec2 corner;
    uniform vec2 shift;
    void main() { gl_Position = vec4(corner + shift, 0.0, 1.0); }";
const FRAGMENT: &str = "
    uniform vec3 color;
    void main() { gl_FragColor = vec4(color, 1.0); }";

fn main() -> common::Result {
    let (device, queue) = common::device()?;
    let gl = Context::new(&device, &queue);
    let program = gl.build_program(&[(ShaderType::Vertex, VERTEX), (ShaderType::Fragment, FRAGMENT)])?;
    let linked = gl.linked_program(program)?;
    let target = Target::surface(SIZE, SIZE);

    let shader_location = linked.reflection().attribute_location("corner").ok_or("`corner` is not active")?;
    let attributes = [wgpu::VertexAttribute { format: wgpu::VertexFormat::Float32x2, offset: 0, shader_location }];
    let module = |stage| linked.module(stage).ok_or("the context has no device");
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: linked.pipeline_layout(),
        vertex: wgpu::VertexState {
            module: module(ShaderType::Vertex)?,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[Some(wgpu::VertexBufferLayout {
                array_stride: 8,
                step_mode: wgpu::VertexStepMode::Vertex,
                attributes: &attributes,
            })],
        },
        fragment: Some(wgpu::FragmentState {
            module: module(ShaderType::Fragment)?,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(FORMAT.into())],
        }),
        primitive: wgpu::PrimitiveState {
            front_face: target.kind.front_face(wgpu::FrontFace::Ccw),
            cull_mode: Some(wgpu::Face::Back),
            ..Default::default()
        },
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    });

    let corners = common::buffer(&device, wgpu::BufferUsages::VERTEX, &[[-0.4_f32, -0.4], [0.4, -0.4], [0.0, 0.4]]);
    let view = common::attachment(&device, SIZE, FORMAT);
    let mut encoder = device.create_command_encoder(&Default::default());
    let mut own_pass = common::begin_pass(&mut encoder, Some(&view), None);
    let mut pass = gl.wrap_pass(&mut own_pass, target);
    pass.set_pipeline(&pipeline);
    pass.set_vertex_buffer(0, corners.slice(..));
    gl.use_program(program)?;
    for (shift, color) in [([-0.5, 0.5], [1.0, 0.0, 0.0]), ([0.5, -0.5], [0.0, 0.0, 1.0])] {
        gl.set_uniform(program, "shift", shift)?;
        gl.set_uniform(program, "color", color)?;
        pass.bind_program()?;
        pass.draw(0..3, 0..1);
    }
    drop(pass);
    drop(own_pass);
    queue.submit([encoder.finish()]);

    let picture = common::save(&gl, &view, "own-pipeline")?;
    assert_eq!(picture[(32, 32)].0, [255, 0, 0, 255], "the first draw is red, at the upper left");
    assert_eq!(picture[(96, 96)].0, [0, 0, 255, 255], "the second draw is blue, at the lower right");
    Ok(())
}
