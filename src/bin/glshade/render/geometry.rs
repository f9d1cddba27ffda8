//! What `render` draws: a rectangle over the whole picture, or vertices with no attributes.

use anyhow::Result;
use glshade::wgpu::util::DeviceExt;
use glshade::{ActiveAttribute, Context, Draw, Offscreen, Primitive, Program, ShaderType, VertexBuffer, gl, wgpu};

use crate::arguments::Render;

const TRIANGLES: [[f32; 2]; 6] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
const QUAD: [[f32; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];

/// An attribute's value at a corner, by what its name suggests.
fn value(attribute: &ActiveAttribute, is_position: bool, [u, v]: [f32; 2]) -> [f32; 4] {
    let name = attribute.name.to_lowercase();
    let has = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
    match () {
        () if is_position => [2.0 * u - 1.0, 2.0 * v - 1.0, 0.0, 1.0],
        () if has(&["col"]) => [1.0; 4],
        () if has(&["norm"]) => [0.0, 0.0, 1.0, 0.0],
        () if has(&["tex", "uv", "coord"]) => [u, v, 0.0, 1.0],
        () => [0.0, 0.0, 0.0, 1.0],
    }
}

pub fn draw(context: &Context, program: Program, target: &Offscreen<'_>, flags: &Render) -> Result<()> {
    const GL_QUADS: i32 = 7;
    let linked = context.linked_program(program)?;
    let mut state = target.render_state().with_depth(Offscreen::DEPTH_FORMAT);
    state.depth_stencil.iter_mut().for_each(|depth| depth.depth_compare = Some(wgpu::CompareFunction::LessEqual));
    let quads = context.get_program_iv(program, gl::TESS_GEN_MODE) == Ok(GL_QUADS);
    state.patch_vertices = if quads { 4 } else { 3 };
    let mode = match context.get_program_iv(program, gl::GEOMETRY_INPUT_TYPE) {
        _ if linked.stages().contains(&ShaderType::TessEvaluation) => Primitive::Patches,
        Ok(input) => [Primitive::Points, Primitive::Lines]
            .into_iter()
            .find(|&mode| mode as i32 == input)
            .unwrap_or(Primitive::Triangles),
        Err(_) => Primitive::Triangles,
    };
    if let Some(count) = flags.vertices {
        return Ok(target.draw(&state, &Draw::arrays(flags.mode.unwrap_or(mode), 0..count))?);
    }
    let is_vector = |attribute: &&ActiveAttribute| {
        attribute.ty.columns() == 1 && attribute.ty.component_type().to_string() == "float"
    };
    let fed: Vec<&ActiveAttribute> = linked.reflection().attributes.iter().filter(is_vector).collect();
    let position = fed
        .iter()
        .position(|attribute| {
            ["pos", "vertex"].iter().any(|part| attribute.name.to_lowercase().contains(part))
                && !attribute.name.to_lowercase().contains("colo")
        })
        .unwrap_or(0);
    let corners = if quads { &QUAD[..] } else { &TRIANGLES };
    let vertex = |&corner: &[f32; 2]| {
        fed.iter().enumerate().map(move |(index, attribute)| value(attribute, index == position, corner))
    };
    let data: Vec<[f32; 4]> = corners.iter().flat_map(vertex).collect();
    let attribute = |(attribute, index): (&&ActiveAttribute, u64)| wgpu::VertexAttribute {
        format: wgpu::VertexFormat::Float32x4,
        offset: 16 * index,
        shader_location: attribute.location,
    };
    let attributes: Vec<_> = fed.iter().zip(0..).map(attribute).collect();
    let descriptor = wgpu::util::BufferInitDescriptor {
        label: None,
        contents: bytemuck::cast_slice(&data),
        usage: wgpu::BufferUsages::VERTEX | wgpu::BufferUsages::STORAGE,
    };
    let buffer = context.device().filter(|_| !fed.is_empty()).map(|device| device.create_buffer_init(&descriptor));
    let buffers: Vec<_> =
        buffer.iter().map(|buffer| VertexBuffer::new(buffer, 16 * fed.len() as u64, &attributes)).collect();
    Ok(target.draw(&state, &Draw::arrays(mode, 0..corners.len() as u32).with_vertex_buffers(&buffers))?)
}
