//! The shadow map of a point light: one indexed mesh that a geometry shader sends to all six faces of a depth cube.
#![allow(
    clippy::undocumented_unsafe_blocks,
    reason = "each is OpenGL calls, with the context that `OpenGl` keeps current"
)]

use std::f32::consts::{FRAC_PI_2, TAU};

use glam::{Mat4, Quat, Vec3};
use glow::HasContext;
use glshade::ShaderType::{Fragment, Geometry, Vertex};
use glshade::{Context, Draw, Primitive, RenderState, Target, VertexBuffer, wgpu};
use wgpu::util::DeviceExt;

use crate::measure::{assert_alike, best_of, row, time};
use crate::opengl::OpenGl;
use crate::programs::Sources;

const SIDE: u32 = 512;
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
const RINGS: u32 = 48;
/// Each ring is a grid of quads with this many on a side.
const STEPS: u32 = 16;

const PLACE: &str = "#version 330 core
    layout(location = 0) in vec3 position;
    void main() { gl_Position = vec4(position, 1); }";
const SPREAD: &str = "#version 330 core
    layout(triangles) in; layout(triangle_strip, max_vertices = 18) out;
    uniform mat4 faces[6]; out vec3 from_light;
    void main() {
        for (int face = 0; face < 6; face++) {
            for (int corner = 0; corner < 3; corner++) {
                gl_Layer = face;
                from_light = gl_in[corner].gl_Position.xyz;
                gl_Position = faces[face] * gl_in[corner].gl_Position;
                EmitVertex();
            }
            EndPrimitive();
        }
    }";
const DISTANCE: &str = "#version 330 core
    in vec3 from_light;
    void main() { gl_FragDepth = length(from_light) / 10.0; }";

struct Scene {
    positions: Vec<[f32; 3]>,
    indices: Vec<u32>,
    faces: Vec<f32>,
}

/// Rings that are spread evenly around the light, at several distances.
fn scene() -> Scene {
    let (mut positions, mut indices) = (Vec::new(), Vec::new());
    for ring in 0..RINGS {
        let height = (2 * ring + 1) as f32 / RINGS as f32 - 1.0;
        let turn = Quat::from_rotation_y(2.4 * ring as f32) * Quat::from_rotation_x(height.asin());
        for (u, v) in (0..STEPS).flat_map(|u| (0..STEPS).map(move |v| (u, v))) {
            let [around, across] = [u, v].map(|step| TAU * step as f32 / STEPS as f32);
            let point = Quat::from_rotation_z(around) * Vec3::new(1.0 + 0.4 * across.cos(), 0.0, 0.4 * across.sin());
            positions.push((turn * (point + Vec3::Z * (4 + ring % 3) as f32)).to_array());
            let index = |(du, dv)| (ring * STEPS + (u + du) % STEPS) * STEPS + (v + dv) % STEPS;
            indices.extend([(0, 0), (1, 0), (0, 1), (0, 1), (1, 0), (1, 1)].map(index));
        }
    }
    let (x, y, z) = (Vec3::X, Vec3::Y, Vec3::Z);
    let face =
        |(ahead, up)| Mat4::perspective_rh_gl(FRAC_PI_2, 1.0, 0.1, 10.0) * Mat4::look_to_rh(Vec3::ZERO, ahead, up);
    let faces = [(x, -y), (-x, -y), (y, z), (-y, -z), (z, -y), (-z, -y)].map(face);
    Scene { positions, indices, faces: faces.iter().flat_map(Mat4::to_cols_array).collect() }
}

/// Binds the cube and the mesh.
fn set_up_mesa(mesa: &OpenGl, sources: &Sources, scene: &Scene) {
    let (gl, program, side) = (&mesa.gl, mesa.build(sources), SIDE as i32);
    mesa.use_program(program, &[]);
    unsafe {
        gl.uniform_matrix_4_f32_slice(gl.get_uniform_location(program, "faces").as_ref(), false, &scene.faces);
        let cube = gl.create_texture().ok();
        gl.bind_texture(glow::TEXTURE_CUBE_MAP, cube);
        gl.tex_storage_2d(glow::TEXTURE_CUBE_MAP, 1, glow::DEPTH_COMPONENT32F, side, side);
        gl.bind_framebuffer(glow::FRAMEBUFFER, gl.create_framebuffer().ok());
        gl.framebuffer_texture(glow::FRAMEBUFFER, glow::DEPTH_ATTACHMENT, cube, 0);
        gl.draw_buffer(glow::NONE);
        gl.viewport(0, 0, side, side);
        gl.enable(glow::DEPTH_TEST);
        let contents = [bytemuck::cast_slice(&scene.positions), bytemuck::cast_slice(&scene.indices)];
        for (kind, bytes) in [glow::ARRAY_BUFFER, glow::ELEMENT_ARRAY_BUFFER].into_iter().zip(contents) {
            gl.bind_buffer(kind, gl.create_buffer().ok());
            gl.buffer_data_u8_slice(kind, bytes, glow::STATIC_DRAW);
        }
        gl.vertex_attrib_pointer_f32(0, 3, glow::FLOAT, false, 12, 0);
        gl.enable_vertex_attrib_array(0);
    }
}

/// Gives the depths of all faces, and leaves the state as other sections expect it.
fn finish_mesa(OpenGl { gl, .. }: &OpenGl) -> Vec<u8> {
    let mut depths = vec![0; (6 * 4 * SIDE * SIDE) as usize];
    unsafe {
        for (bytes, face) in depths.chunks_mut((4 * SIDE * SIDE) as usize).zip(glow::TEXTURE_CUBE_MAP_POSITIVE_X..) {
            gl.get_tex_image(face, 0, glow::DEPTH_COMPONENT, glow::FLOAT, glow::PixelPackData::Slice(Some(bytes)));
        }
        gl.disable(glow::DEPTH_TEST);
        gl.disable_vertex_attrib_array(0);
        assert_eq!(gl.get_error(), glow::NO_ERROR);
    }
    depths
}

fn read_cube(gl: &Context, cube: &wgpu::Texture) -> Vec<u8> {
    let buffer = gl.device().unwrap().create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: (6 * 4 * SIDE * SIDE).into(),
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::COPY_SRC,
        mapped_at_creation: false,
    });
    let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(4 * SIDE), rows_per_image: Some(SIDE) };
    gl.submit(|encoder| {
        let to = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
        encoder.copy_texture_to_buffer(cube.as_image_copy(), to, cube.size());
        Ok(())
    })
    .unwrap();
    gl.read_buffer(&buffer).unwrap()
}

/// How near each texel is, as a byte.
fn nearness(depths: &[u8]) -> Vec<u8> {
    depths.chunks(4).map(|bytes| (255.0 * (1.0 - bytemuck::pod_read_unaligned::<f32>(bytes))) as u8).collect()
}

pub fn run(gl: &Context, mesa: &OpenGl) {
    let (device, scene) = (gl.device().unwrap(), scene());
    let sources: Sources =
        [(Vertex, PLACE), (Geometry, SPREAD), (Fragment, DISTANCE)].map(|(kind, text)| (kind, text.to_owned())).into();
    let program = gl.build_program(&sources).unwrap();
    gl.use_program(program).unwrap();
    gl.set_uniform(program, "faces", scene.faces.as_slice()).unwrap();
    let cube = device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: SIDE, height: SIDE, depth_or_array_layers: 6 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: FORMAT,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
        view_formats: &[],
        texture_binding_view_dimension: None,
    });
    let view = |base_array_layer| {
        let (dimension, array_layer_count) = (Some(wgpu::TextureViewDimension::D2), Some(1));
        cube.create_view(&wgpu::TextureViewDescriptor {
            dimension,
            base_array_layer,
            array_layer_count,
            ..Default::default()
        })
    };
    let views: Vec<_> = (0..6).map(view).collect();
    let [positions, indices] =
        [bytemuck::cast_slice(&scene.positions), bytemuck::cast_slice(&scene.indices)].map(|contents| {
            let usage = wgpu::BufferUsages::STORAGE;
            device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
        });
    let (attributes, count) = (wgpu::vertex_attr_array![0 => Float32x3], scene.indices.len() as u32);
    let buffers = [VertexBuffer::new(&positions, 12, &attributes)];
    let draw = Draw::elements(Primitive::Triangles, 0..count, &indices, wgpu::IndexFormat::Uint32)
        .with_vertex_buffers(&buffers);
    let state = RenderState::without_color(Target::texture(SIDE, SIDE)).with_depth(FORMAT);
    let ours = || {
        let mut encoder = device.create_command_encoder(&Default::default());
        for (layer, view) in gl.prepare_layered_draw(&mut encoder, &state, &draw, 6).unwrap().iter().zip(&views) {
            let depth_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Store });
            let depth_stencil_attachment =
                Some(wgpu::RenderPassDepthStencilAttachment { view, depth_ops, stencil_ops: None });
            let descriptor = wgpu::RenderPassDescriptor { depth_stencil_attachment, ..Default::default() };
            layer.record(&mut encoder.begin_render_pass(&descriptor));
        }
        gl.queue().unwrap().submit([encoder.finish()]);
        device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    };
    set_up_mesa(mesa, &sources, &scene);
    let peer = || unsafe {
        mesa.gl.clear(glow::DEPTH_BUFFER_BIT);
        mesa.gl.draw_elements(glow::TRIANGLES, count as i32, glow::UNSIGNED_INT, 0);
        mesa.gl.finish();
    };
    let name = format!("{} triangles into six layers of a cube shadow map, against Mesa", count / 3);
    row(&name, best_of(30, || time(ours), || time(peer)));
    assert_alike(&name, &nearness(&read_cube(gl, &cube)), &nearness(&finish_mesa(mesa)));
}
