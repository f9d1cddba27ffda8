//! The shadows of a lamp, from a cube map that one run of a geometry shader fills. The boxes are one indexed, instanced
//! draw, and the matrices are OpenGL's.

mod common;

use glam::{Mat4, Vec3, vec3};
use glshade::ShaderType::{Fragment, Geometry, Vertex};
use glshade::wgpu::{self, BufferUsages as Usage, TextureFormat, TextureUsages, TextureViewDimension};
use glshade::{Context, Draw, Primitive, RenderState, Target, VertexBuffer};

const SIZE: u32 = 512;
const DEPTH: TextureFormat = TextureFormat::Depth32Float;
const LAMP: Vec3 = vec3(0.0, 2.0, 0.0);
const REACH: f32 = 12.0;
/// They float at half the lamp's height. Each shadow is on another face of the cube map, and off its middle.
const BOXES: [Vec3; 5] =
    [vec3(1.6, 1.0, 0.7), vec3(-1.6, 1.0, -0.7), vec3(-0.7, 1.0, 1.6), vec3(0.7, 1.0, -1.6), vec3(0.5, 1.0, 0.6)];
/// Bits 0, 1 and 2 of a corner's number are its x, y and z.
const INDICES: [u16; 36] =
    [0, 2, 1, 1, 2, 3, 4, 5, 6, 6, 5, 7, 0, 1, 4, 4, 1, 5, 2, 6, 3, 3, 6, 7, 0, 4, 2, 2, 4, 6, 1, 3, 5, 5, 3, 7];

/// What each face of a cube map sees from the origin.
fn face_matrices() -> [[f32; 16]; 6] {
    let (x, y, z) = (Vec3::X, Vec3::Y, Vec3::Z);
    let lens = Mat4::perspective_rh_gl(std::f32::consts::FRAC_PI_2, 1.0, 0.1, REACH);
    [(x, -y), (-x, -y), (y, z), (-y, -z), (z, -y), (-z, -y)]
        .map(|(ahead, up)| (lens * Mat4::look_to_rh(Vec3::ZERO, ahead, up)).to_cols_array())
}

fn main() -> common::Result {
    let (device, queue) = common::device()?;
    let gl = Context::new(&device, &queue);
    let vertex = (Vertex, include_str!("point_shadows/boxes.vert"));
    let lit = gl.build_program(&[vertex, (Fragment, include_str!("point_shadows/lamp_lit.frag"))])?;
    let distances = gl.build_program(&[
        vertex,
        (Geometry, include_str!("point_shadows/cube_shadow.geom")),
        (Fragment, include_str!("point_shadows/cube_shadow.frag")),
    ])?;
    for program in [distances, lit] {
        gl.set_uniform(program, "lamp", LAMP.to_array())?;
        gl.set_uniform(program, "reach", REACH)?;
    }

    // A draw with a geometry shader reads its buffers as storage.
    let corners = (0..8).map(|number| [1, 2, 4].map(|bit| if number & bit == 0 { -1.0_f32 } else { 1.0 }));
    let floor = [[0.0, -0.1, 0.0], [4.5, 0.1, 4.5]];
    let boxes = BOXES.into_iter().map(|center| [center.to_array(), [0.15; 3]]).chain([floor]);
    let corners = common::buffer(&device, Usage::VERTEX | Usage::STORAGE, &Vec::from_iter(corners));
    let boxes = common::buffer(&device, Usage::VERTEX | Usage::STORAGE, &Vec::from_iter(boxes));
    let indices = common::buffer(&device, Usage::INDEX | Usage::STORAGE, &INDICES);
    let (per_corner, per_box) =
        (wgpu::vertex_attr_array![0 => Float32x3], wgpu::vertex_attr_array![1 => Float32x3, 2 => Float32x3]);
    let buffers =
        [VertexBuffer::new(&corners, 12, &per_corner), VertexBuffer::new(&boxes, 24, &per_box).per_instance()];
    let scene = Draw::elements(Primitive::Triangles, 0..36, &indices, wgpu::IndexFormat::Uint16)
        .with_instances(0..BOXES.len() as u32 + 1)
        .with_vertex_buffers(&buffers);

    let cube = device.create_texture(&wgpu::TextureDescriptor {
        size: wgpu::Extent3d { width: SIZE, height: SIZE, depth_or_array_layers: 6 },
        ..common::texture_descriptor(SIZE, DEPTH, TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING)
    });
    let view = |dimension, base_array_layer, layers| {
        let (dimension, array_layer_count) = (Some(dimension), Some(layers));
        cube.create_view(&wgpu::TextureViewDescriptor {
            dimension,
            base_array_layer,
            array_layer_count,
            ..Default::default()
        })
    };
    let mut encoder = device.create_command_encoder(&Default::default());
    gl.use_program(distances)?;
    gl.set_uniform(distances, "faces", face_matrices())?;
    let state = RenderState::without_color(Target::texture(SIZE, SIZE)).with_depth(DEPTH);
    for (draw, face) in gl.prepare_layered_draw(&mut encoder, &state, &scene, 6)?.iter().zip(0..) {
        draw.record(&mut common::begin_pass(&mut encoder, None, Some(&view(TextureViewDimension::D2, face, 1))));
    }

    let camera =
        Mat4::perspective_rh_gl(0.7, 1.0, 1.0, 30.0) * Mat4::look_at_rh(vec3(0.0, 13.0, 5.0), Vec3::ZERO, Vec3::Y);
    let linear = wgpu::FilterMode::Linear;
    let sampler = wgpu::SamplerDescriptor { mag_filter: linear, min_filter: linear, ..Default::default() };
    gl.use_program(lit)?;
    gl.set_uniform(lit, "camera", camera.to_cols_array())?;
    gl.bind_texture(0, TextureViewDimension::Cube, &view(TextureViewDimension::Cube, 0, 6), &sampler)?;
    let state = RenderState::new(Target::surface(SIZE, SIZE), TextureFormat::Rgba8Unorm).with_depth(DEPTH);
    let draw = gl.prepare_draw(&mut encoder, &state, &scene)?;
    let [screen, depth] = [TextureFormat::Rgba8Unorm, DEPTH].map(|format| common::attachment(&device, SIZE, format));
    draw.record(&mut common::begin_pass(&mut encoder, Some(&screen), Some(&depth)));
    queue.submit([encoder.finish()]);

    let picture = common::save(&gl, &screen, "point-shadows")?;
    let red_at = |world: Vec3| {
        let pixel = (camera.project_point3(world) * vec3(0.5, -0.5, 1.0) + 0.5) * SIZE as f32;
        picture[(pixel.x as u32, pixel.y as u32)][0]
    };
    for center in BOXES {
        // A face that was turned over would have its shadow at the mirrored place.
        let (shadow, mirrored) = (2.0 * center - LAMP, (2.0 * center - LAMP) * vec3(-1.0, 1.0, 1.0));
        assert!(red_at(shadow) < 40 && red_at(mirrored) > 140, "the box at {center} casts its shadow at {shadow}");
    }
    Ok(())
}
