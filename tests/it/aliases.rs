//! One buffer or texture behind several resources of a program.

use glshade::wgpu::{self, BufferUsages as Usage};
use glshade::{Context, Error, Result, ShaderType};

use crate::support::*;

fn dispatch(gl: &Context, declarations: &str, body: &str) -> Result<()> {
    let source = format!("#version 430\nlayout(local_size_x = 1) in;\n{declarations}\nvoid main() {{ {body} }}");
    use_stages(gl, &[(ShaderType::Compute, &source)]);
    gl.submit(|encoder| gl.dispatch_compute(encoder, [1; 3]))
}

fn assert_refused(result: Result<()>, start: &str) {
    assert!(matches!(&result, Err(Error::InvalidOperation(message)) if message.starts_with(start)), "{result:?}");
}

#[test]
fn one_buffer_can_be_read_and_written_through_two_storage_blocks() {
    let gl = gpu();
    let data = buffer(&gl, Usage::STORAGE | Usage::UNIFORM | Usage::COPY_SRC, &[20_u32; 128]);
    gl.bind_storage_buffer(0, data.slice(..256)).unwrap();
    gl.bind_uniform_buffer(0, data.slice(..256)).unwrap();
    gl.bind_storage_buffer(1, data.slice(256..)).unwrap();
    let blocks = |reader| format!("{reader} From {{ uint from; }}; layout(binding = 1) buffer To {{ uint to; }};");
    dispatch(&gl, &blocks("readonly buffer"), "to = from + 1u;").unwrap();
    assert_eq!(words(&gl, &data)[63..66], [20, 21, 20]);
    assert_refused(dispatch(&gl, &blocks("uniform"), "to = from;"), "`From` reads what `To` writes");
}

#[test]
fn one_texture_can_be_read_and_written_through_two_images() {
    let gl = gpu();
    let texture = gl.device().unwrap().create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: Default::default(),
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::R32Float,
        usage: wgpu::TextureUsages::STORAGE_BINDING
            | wgpu::TextureUsages::TEXTURE_BINDING
            | wgpu::TextureUsages::COPY_SRC,
        view_formats: &[],
        texture_binding_view_dimension: None,
    });
    let view = || texture.create_view(&Default::default());
    gl.bind_image_texture(0, &view()).unwrap();
    gl.bind_texture(0, wgpu::TextureViewDimension::D2, &view(), &Default::default()).unwrap();
    let uniforms = "layout(r32f) uniform image2D from, to; uniform sampler2D sampled;";
    for _ in 0..2 {
        dispatch(&gl, uniforms, "imageStore(to, ivec2(0), imageLoad(from, ivec2(0)) + 1.5);").unwrap();
    }
    assert_eq!(gl.read_texture(&texture).unwrap(), 3.0_f32.to_le_bytes());
    let copy = "imageStore(to, ivec2(0), texelFetch(sampled, ivec2(0), 0));";
    assert_refused(dispatch(&gl, uniforms, copy), "`sampled` reads what `to` writes");
}
