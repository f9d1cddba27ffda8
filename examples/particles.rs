//! A WebGL 2 particle system: transform feedback moves the particles from one buffer to the other, and nothing is read
//! back between the steps.

mod common;

use glam::{Vec2, vec2};
use glshade::wgpu::{self, BufferUsages as Usage};
use glshade::{Context, Draw, FeedbackMode, Primitive, RenderState, ShaderType, Target, VertexBuffer};

const SIZE: u32 = 512;
const COUNT: u32 = 2000;
const STEPS: u32 = 60;
const SECONDS: f32 = 1.0 / 60.0;
const START: Vec2 = vec2(0.0, -0.8);
const ATTRIBUTES: [wgpu::VertexAttribute; 2] = wgpu::vertex_attr_array![0 => Float32x2, 1 => Float32x2];

/// The speeds of a fountain, on a spiral around straight up.
fn first_speed(number: u32) -> Vec2 {
    vec2(0.0, 1.8) + Vec2::from_angle(number as f32 * 2.4) * 0.7 * (number as f32 / COUNT as f32).sqrt()
}

fn main() -> common::Result {
    let (device, queue) = common::device()?;
    let gl = Context::new(&device, &queue);
    let build = |vertex: &str, fragment: &str| {
        gl.build_program(&[(ShaderType::Vertex, vertex), (ShaderType::Fragment, fragment)])
    };
    let show = build(include_str!("particles/show.vert"), include_str!("particles/show.frag"))?;
    let step = build(include_str!("particles/move.vert"), "#version 300 es\nvoid main() {}")?;
    // As in OpenGL, the names count from the next link.
    gl.transform_feedback_varyings(step, &["next_place", "next_speed"], FeedbackMode::Interleaved)?;
    gl.link_program(step)?;

    // Captures and sized points run in compute passes, which take the buffers as storage.
    let particles: Vec<_> = (0..COUNT).map(|number| [START.to_array(), first_speed(number).to_array()]).collect();
    let [mut now, mut next] = [(); 2].map(|()| common::buffer(&device, Usage::STORAGE | Usage::COPY_SRC, &particles));
    let mut state = RenderState::new(Target::surface(SIZE, SIZE), wgpu::TextureFormat::Rgba8Unorm);
    let mut encoder = device.create_command_encoder(&Default::default());
    let mut prepare = |state: &RenderState, from: &wgpu::Buffer| {
        let buffers = [VertexBuffer::new(from, 16, &ATTRIBUTES)];
        gl.prepare_draw(&mut encoder, state, &Draw::arrays(Primitive::Points, 0..COUNT).with_vertex_buffers(&buffers))
    };

    gl.use_program(step)?;
    gl.set_uniform(step, "seconds", SECONDS)?;
    state.rasterizer_discard = true;
    for _ in 0..STEPS {
        gl.bind_transform_feedback_buffer(0, next.slice(..))?;
        gl.begin_transform_feedback(Primitive::Points)?;
        // The capture is on the encoder now, so there is nothing to record.
        drop(prepare(&state, &now)?);
        gl.end_transform_feedback()?;
        std::mem::swap(&mut now, &mut next);
    }

    gl.use_program(show)?;
    state.rasterizer_discard = false;
    let draw = prepare(&state, &now)?;
    let screen = common::attachment(&device, SIZE, wgpu::TextureFormat::Rgba8Unorm);
    draw.record(&mut common::begin_pass(&mut encoder, Some(&screen), None));
    queue.submit([encoder.finish()]);

    let (picture, moved) = (common::save(&gl, &screen, "particles")?, gl.read_buffer(&now)?);
    let fall = vec2(0.0, -SECONDS * SECONDS * (STEPS * (STEPS + 1)) as f32);
    for (particle, number) in moved.chunks(16).zip(0..) {
        let place = Vec2::from(bytemuck::pod_read_unaligned::<[f32; 2]>(&particle[..8]));
        let expected = START + first_speed(number) * SECONDS * STEPS as f32 + fall;
        assert!(place.abs_diff_eq(expected, 1e-4), "particle {number} is at {place}, not {expected}");
        let pixel = ((place * vec2(0.5, -0.5) + 0.5) * SIZE as f32).as_uvec2();
        assert_eq!(picture[(pixel.x, pixel.y)][0], 255, "particle {number} is drawn");
    }
    assert_eq!(picture[(0, 0)].0, [0, 0, 0, 255]);
    Ok(())
}
