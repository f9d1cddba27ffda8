//! A lit, textured model with a shadow map and a post-processing pass, in plain `#version 330 core`.
//! The matrices are OpenGL's, and nothing is flipped by hand.

mod common;

use glam::{Mat4, Vec3, vec3};
use glshade::wgpu::{self, TextureFormat, TextureViewDimension::D2, util::DeviceExt};
use glshade::{Context, Draw, PreparedDraw, Primitive, Program, RenderState, ShaderType, Target, VertexBuffer};

const SIZE: u32 = 512;
const SHADOW_SIZE: u32 = 1024;
const ATTRIBUTES: [wgpu::VertexAttribute; 3] = wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x2];

/// The six faces of a cube, as quads of position, normal and texture coordinate.
fn cube() -> Vec<[f32; 8]> {
    let axes = [Vec3::X, Vec3::Y, Vec3::Z];
    let faces = (0..3).flat_map(|axis| {
        [1.0, -1.0].map(|sign| (axes[axis] * sign, axes[(axis + 1) % 3] * sign, axes[(axis + 2) % 3]))
    });
    let corners = |(normal, across, up): (Vec3, Vec3, Vec3)| {
        [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)].map(|(u, v)| {
            let position = normal + across * (2.0 * u - 1.0) + up * (2.0 * v - 1.0);
            [position.x, position.y, position.z, normal.x, normal.y, normal.z, u, v]
        })
    };
    faces.flat_map(corners).collect()
}

fn checkerboard(device: &wgpu::Device, queue: &wgpu::Queue) -> wgpu::TextureView {
    let texels: Vec<u8> = (0..64).flat_map(|at| if (at + at / 8) % 2 == 0 { [255; 4] } else { [170; 4] }).collect();
    let descriptor = common::texture_descriptor(8, TextureFormat::Rgba8Unorm, wgpu::TextureUsages::TEXTURE_BINDING);
    device.create_texture_with_data(queue, &descriptor, Default::default(), &texels).create_view(&Default::default())
}

/// Prepares a draw of the floor and of the box, each with its own uniforms.
fn prepare_objects(
    gl: &Context,
    encoder: &mut wgpu::CommandEncoder,
    program: Program,
    state: &RenderState,
    cube: &wgpu::Buffer,
) -> common::Result<Vec<PreparedDraw>> {
    let floor = Mat4::from_translation(vec3(0.0, -0.1, 0.0)) * Mat4::from_scale(vec3(3.0, 0.1, 3.0));
    let block =
        Mat4::from_translation(vec3(0.0, 0.7, 0.0)) * Mat4::from_rotation_y(0.5) * Mat4::from_scale(Vec3::splat(0.7));
    let buffers = [VertexBuffer::new(cube, 32, &ATTRIBUTES)];
    gl.use_program(program)?;
    let mut draws = Vec::new();
    for (model, tint) in [(floor, [0.7, 0.7, 0.7]), (block, [1.0, 0.25, 0.08])] {
        gl.set_uniform(program, "model", model.to_cols_array())?;
        gl.uniform_3_f32_slice(gl.get_uniform_location(program, "material.tint")?, &tint)?;
        draws.push(gl.prepare_draw(
            encoder,
            state,
            &Draw::arrays(Primitive::Quads, 0..24).with_vertex_buffers(&buffers),
        )?);
    }
    Ok(draws)
}

fn record(mut pass: wgpu::RenderPass<'_>, draws: &[PreparedDraw]) {
    draws.iter().for_each(|draw| draw.record(&mut pass));
}

fn main() -> common::Result {
    let (device, queue) = common::device()?;
    let gl = Context::new(&device, &queue);
    let build = |vertex: &str, fragment: &str| {
        gl.build_program(&[(ShaderType::Vertex, vertex), (ShaderType::Fragment, fragment)])
    };
    let depth_only = build(include_str!("shaders/scene.vert"), include_str!("shaders/depth_only.frag"))?;
    let lit = build(include_str!("shaders/scene.vert"), include_str!("shaders/scene.frag"))?;
    let vignette = build(include_str!("shaders/screen.vert"), include_str!("shaders/vignette.frag"))?;

    let to_sun = vec3(-1.0, 1.0, 0.4).normalize();
    let light =
        Mat4::orthographic_rh_gl(-4.5, 4.5, -4.5, 4.5, 1.0, 12.0) * Mat4::look_at_rh(to_sun * 6.0, Vec3::ZERO, Vec3::Y);
    let camera =
        Mat4::perspective_rh_gl(0.8, 1.0, 0.5, 30.0) * Mat4::look_at_rh(vec3(0.0, 4.5, 6.0), Vec3::ZERO, Vec3::Y);
    let cube = common::buffer(&device, wgpu::BufferUsages::VERTEX, &cube());
    let shadow_map = common::attachment(&device, SHADOW_SIZE, TextureFormat::Depth32Float);
    let [scene, depth, screen] = [TextureFormat::Rgba16Float, TextureFormat::Depth32Float, TextureFormat::Rgba8Unorm]
        .map(|format| common::attachment(&device, SIZE, format));
    let mut encoder = device.create_command_encoder(&Default::default());

    // Targets that a later pass samples are textures; the one that is looked at is a surface.
    gl.set_uniform(depth_only, "camera", light.to_cols_array())?;
    let state =
        RenderState::without_color(Target::texture(SHADOW_SIZE, SHADOW_SIZE)).with_depth(TextureFormat::Depth32Float);
    let draws = prepare_objects(&gl, &mut encoder, depth_only, &state, &cube)?;
    record(common::begin_pass(&mut encoder, None, Some(&shadow_map)), &draws);

    let linear = wgpu::SamplerDescriptor {
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        ..Default::default()
    };
    gl.bind_texture(0, D2, &checkerboard(&device, &queue), &Default::default())?;
    gl.bind_texture(1, D2, &shadow_map, &linear)?;
    gl.set_uniform(lit, "shadows", 1)?;
    gl.set_uniform(lit, "camera", camera.to_cols_array())?;
    gl.set_uniform(lit, "light", light.to_cols_array())?;
    gl.set_uniform(lit, "to_sun", to_sun.to_array())?;
    let mut state = RenderState::new(Target::texture(SIZE, SIZE), TextureFormat::Rgba16Float)
        .with_depth(TextureFormat::Depth32Float);
    state.cull_mode = Some(wgpu::Face::Back);
    let draws = prepare_objects(&gl, &mut encoder, lit, &state, &cube)?;
    record(common::begin_pass(&mut encoder, Some(&scene), Some(&depth)), &draws);

    gl.use_program(vignette)?;
    gl.bind_texture(0, D2, &scene, &linear)?;
    let state = RenderState::new(Target::surface(SIZE, SIZE), TextureFormat::Rgba8Unorm);
    let draw = gl.prepare_draw(&mut encoder, &state, &Draw::arrays(Primitive::Triangles, 0..3))?;
    record(common::begin_pass(&mut encoder, Some(&screen), None), &[draw]);
    queue.submit([encoder.finish()]);

    let picture = common::save(&gl, &screen, "lit-scene")?;
    let seen_at = |world: Vec3| {
        let clip = camera.project_point3(world) * vec3(0.5, -0.5, 1.0) + 0.5;
        picture[((clip.x * SIZE as f32) as u32, (clip.y * SIZE as f32) as u32)].0
    };
    let [top, sunny, shaded] = [vec3(0.0, 1.4, 0.0), vec3(-1.5, 0.0, 0.0), vec3(1.5, 0.0, -0.3)].map(seen_at);
    assert!(top[0] > 180 && top[2] < 100, "the top of the box is orange: {top:?}");
    assert!(
        sunny[1] > 140 && (30..90).contains(&shaded[1]),
        "the shadow falls away from the sun: {sunny:?} {shaded:?}"
    );
    Ok(())
}
