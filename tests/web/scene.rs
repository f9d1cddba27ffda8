//! Draws any program with made-up inputs. The browser and the native reference both run this file, so their pictures
//! can be compared.

use glshade::wgpu::util::DeviceExt;
use glshade::{ActiveAttribute, ActiveUniform, Context, Draw, Offscreen, Primitive, Program, Result, ShaderType};
use glshade::{Target, VertexBuffer, wgpu};

const SIZE: u32 = 96;
const CORNERS: [[f32; 2]; 6] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 0.0], [1.0, 1.0], [0.0, 1.0]];

/// `sources` has a file name and a text for each shader. Gives RGBA pixels.
pub async fn draw(gl: &Context, sources: &[(String, String)], mode: &str, vertices: u32) -> Result<Vec<u8>> {
    let stages: Vec<_> = sources.iter().map(|(name, text)| (ShaderType::from_path(name).unwrap(), text)).collect();
    let program = gl.build_program_async(&stages).await?;
    gl.use_program(program)?;
    let linked = gl.linked_program(program)?;
    for uniform in &linked.reflection().uniforms {
        set_uniform(gl, program, uniform)?;
    }
    bind_gradient(gl)?;
    let (buffer, attributes) = rectangle(gl, &linked.reflection().attributes);
    let buffers = [VertexBuffer::new(&buffer, 16 * attributes.len() as u64, &attributes)];
    let mode = match mode {
        "points" => Primitive::Points,
        "quad patches" => Primitive::Patches,
        _ => Primitive::Triangles,
    };
    let target = Offscreen::new(gl, Target::surface(SIZE, SIZE))?;
    let mut state = target.render_state().with_depth(Offscreen::DEPTH_FORMAT);
    state.patch_vertices = 4;
    target.draw(&state, &Draw::arrays(mode, 0..vertices).with_vertex_buffers(&buffers[..attributes.len().min(1)]))?;
    gl.delete_program(program)?;
    target.read_pixels_async().await
}

fn set_uniform(gl: &Context, program: Program, uniform: &ActiveUniform) -> Result<()> {
    let (name, columns, rows) = (uniform.name.as_str(), uniform.ty.columns(), uniform.ty.rows());
    let count = (uniform.size * columns * rows) as usize;
    if uniform.ty.is_sampler() {
        // Two types of sampler cannot share a unit.
        let unit = i32::from(uniform.ty.to_string() != "sampler2D");
        return gl.set_uniform(program, name, &vec![unit; uniform.size as usize][..]);
    } else if uniform.ty.component_type().to_string() != "float" {
        return Ok(());
    }
    let seed = name.bytes().map(u32::from).sum::<u32>();
    let value = |at: u32| match name {
        _ if columns > 1 => f32::from(at / rows % columns == at % rows),
        "resolution" | "iResolution" => SIZE as f32,
        "alphaTest" | "fogDensity" => 0.05,
        _ => 0.4 + ((seed + 3 * at) % 7) as f32 / 12.0,
    };
    gl.set_uniform(program, name, &(0..).map(value).take(count).collect::<Vec<_>>()[..])
}

fn bind_gradient(gl: &Context) -> Result<()> {
    let (device, queue) = gl.device().zip(gl.queue()).unwrap();
    let texels: Vec<u8> = (0..64).flat_map(|at| [60 + 25 * (at % 8), 60 + 25 * (at / 8), 250 - 2 * at, 255]).collect();
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: 8, height: 8, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8Unorm,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
        texture_binding_view_dimension: None,
    };
    let texture = device.create_texture_with_data(queue, &descriptor, Default::default(), &texels);
    let linear = wgpu::FilterMode::Linear;
    let sampler = wgpu::SamplerDescriptor { mag_filter: linear, min_filter: linear, ..Default::default() };
    gl.bind_texture(0, wgpu::TextureViewDimension::D2, &texture.create_view(&Default::default()), &sampler)
}

/// Two triangles over most of the target, with four floats for each location.
fn rectangle(gl: &Context, attributes: &[ActiveAttribute]) -> (wgpu::Buffer, Vec<wgpu::VertexAttribute>) {
    let columns = attributes.iter().flat_map(|it| (0..it.ty.columns()).map(move |column| (it, column)));
    let value = |attribute: &ActiveAttribute, column: u32, [u, v]: [f32; 2]| match attribute.name.as_str() {
        "position" | "gl_Vertex" => [1.8 * u - 0.9, 1.8 * v - 0.9, -0.2 - 0.3 * u, 1.0],
        "normal" => [u - 0.5, v - 0.5, 1.0, 0.0],
        "color" => [1.0, 0.5 + 0.5 * u, 0.5 + 0.5 * v, 1.0],
        "skinWeight" => [1.0, 0.0, 0.0, 0.0],
        "skinIndex" => [0.0; 4],
        _ if attribute.ty.columns() > 1 => [0, 1, 2, 3].map(|row| f32::from(row == column)),
        _ => [u, v, 0.0, 1.0],
    };
    let vertex = |corner| columns.clone().flat_map(move |(attribute, column)| value(attribute, column, corner));
    let contents: Vec<u8> = CORNERS.into_iter().flat_map(vertex).flat_map(f32::to_le_bytes).collect();
    let usage = wgpu::BufferUsages::VERTEX | wgpu::BufferUsages::STORAGE;
    let descriptor = wgpu::util::BufferInitDescriptor { label: None, contents: &contents, usage };
    let layout = columns.zip(0..).map(|((attribute, column), index)| wgpu::VertexAttribute {
        format: wgpu::VertexFormat::Float32x4,
        offset: 16 * index,
        shader_location: attribute.location + column,
    });
    (gl.device().unwrap().create_buffer_init(&descriptor), layout.collect())
}
