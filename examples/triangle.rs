//! A host with its own device and render pass draws with a `#version 330 core` pair.

mod common;

use glshade::{Context, Draw, Primitive, RenderState, ShaderType, Target, VertexBuffer, wgpu};

const SIZE: u32 = 256;
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
/// x, y, red, green, blue
const VERTICES: [[f32; 5]; 3] = [[0.0, 1.0, 1.0, 0.0, 0.0], [-1.0, -1.0, 0.0, 1.0, 0.0], [1.0, -1.0, 0.0, 0.0, 1.0]];

fn main() -> common::Result {
    let (device, queue) = common::device()?;
    let gl = Context::new(&device, &queue);

    // The same steps as in OpenGL. `build_program` does them in one call.
    let program = gl.create_program()?;
    let sources = [
        (ShaderType::Vertex, include_str!("shaders/triangle.vert")),
        (ShaderType::Fragment, include_str!("shaders/triangle.frag")),
    ];
    for (kind, source) in sources {
        let shader = gl.create_shader(kind)?;
        gl.shader_source(shader, source)?;
        gl.compile_shader(shader)?;
        if !gl.get_shader_compile_status(shader)? {
            return Err(gl.get_shader_info_log(shader)?.into());
        }
        gl.attach_shader(program, shader)?;
        gl.delete_shader(shader)?;
    }
    gl.link_program(program)?;
    if !gl.get_program_link_status(program)? {
        return Err(gl.get_program_info_log(program)?.into());
    }
    gl.use_program(program)?;
    gl.uniform_1_f32(gl.get_uniform_location(program, "scale")?, 0.9)?;

    let buffer = common::buffer(&device, wgpu::BufferUsages::VERTEX, &VERTICES);
    let attributes = wgpu::vertex_attr_array![0 => Float32x2, 1 => Float32x3];
    let buffers = [VertexBuffer::new(&buffer, 20, &attributes)];
    let view = common::attachment(&device, SIZE, FORMAT);

    // A draw is prepared on the encoder, and then recorded in the pass.
    let mut encoder = device.create_command_encoder(&Default::default());
    let state = RenderState::new(Target::surface(SIZE, SIZE), FORMAT);
    let draw =
        gl.prepare_draw(&mut encoder, &state, &Draw::arrays(Primitive::Triangles, 0..3).with_vertex_buffers(&buffers))?;
    draw.record(&mut common::begin_pass(&mut encoder, Some(&view), None));
    queue.submit([encoder.finish()]);

    let picture = common::save(&gl, &view, "triangle")?;
    assert!(picture[(128, 24)][0] > 230, "the red corner is at the top");
    assert!(picture[(24, 238)][1] > 230, "the green corner is at the lower left");
    assert_eq!(picture[(10, 10)].0, [0, 0, 0, 255], "the background is black");
    Ok(())
}
