//! Texture units, and the kinds of texture that wgpu treats differently from OpenGL.

use glshade::wgpu::{self, TextureFormat, TextureViewDimension as Dimension, util::DeviceExt};
use glshade::{Context, Draw, Offscreen, Primitive, Target};

use crate::support::*;

pub fn texture(
    gl: &Context,
    format: TextureFormat,
    dimension: Dimension,
    [width, height, layers]: [u32; 3],
    data: &[u8],
) -> wgpu::TextureView {
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: layers },
        mip_level_count: 1,
        sample_count: 1,
        dimension: dimension.compatible_texture_dimension(),
        format,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
        texture_binding_view_dimension: Some(dimension),
    };
    let texture =
        gl.device().unwrap().create_texture_with_data(gl.queue().unwrap(), &descriptor, Default::default(), data);
    texture.create_view(&wgpu::TextureViewDescriptor { dimension: Some(dimension), ..Default::default() })
}

#[track_caller]
fn assert_reads(gl: &Context, sampler: &str, condition: &str) {
    use_pair(
        gl,
        FULL_SCREEN,
        &format!("#version 450\nuniform {sampler} s; out vec4 c; void main() {{ c = vec4(0, {condition}, 0, 1); }}"),
    );
    assert_eq!(one_pixel(gl), GREEN, "{sampler}: {condition}");
}

#[test]
fn an_empty_unit_reads_opaque_black() {
    let gl = gpu();
    for (sampler, at) in [
        ("sampler1D", "0.5"),
        ("sampler2D", "vec2(0)"),
        ("sampler3D", "vec3(0)"),
        ("samplerCube", "vec3(1)"),
        ("usampler2DArray", "vec3(0)"),
    ] {
        assert_reads(&gl, sampler, &format!("texture(s, {at}) == vec4(0, 0, 0, 1)"));
    }
    assert_reads(&gl, "sampler2DShadow", "texture(s, vec3(0)) == 0.0");
    assert_reads(&gl, "sampler2DMS", "texelFetch(s, ivec2(0), 0) == vec4(0, 0, 0, 1) && textureSamples(s) == 4");
}

#[test]
fn integer_textures_are_sampled_with_their_address_modes() {
    let gl = gpu();
    let view = texture(&gl, TextureFormat::R8Uint, Dimension::D2, [4, 1, 1], &[10, 20, 30, 40]);
    let modes = [
        (wgpu::AddressMode::ClampToEdge, [10, 40]),
        (wgpu::AddressMode::Repeat, [30, 10]),
        (wgpu::AddressMode::MirrorRepeat, [20, 40]),
    ];
    for (address_mode_u, [below, above]) in modes {
        gl.bind_texture(0, Dimension::D2, &view, &wgpu::SamplerDescriptor { address_mode_u, ..Default::default() })
            .unwrap();
        assert_reads(
            &gl,
            "usampler2D",
            &format!("texture(s, vec2(-0.4, 0)).r == {below}u && texture(s, vec2(1.1, 0)).r == {above}u"),
        );
    }
    assert_reads(&gl, "usampler1D", "textureOffset(s, 0.3, 1).r == 30u");
}

#[test]
fn integer_cube_maps_give_the_nearest_texel() {
    let gl = gpu();
    let texels: Vec<u8> = (0..24).collect();
    gl.bind_texture(
        0,
        Dimension::Cube,
        &texture(&gl, TextureFormat::R8Sint, Dimension::Cube, [2, 2, 6], &texels),
        &Default::default(),
    )
    .unwrap();
    assert_reads(
        &gl,
        "isamplerCube",
        "texture(s, vec3(1, 0.3, -0.3)).r == 1 && texture(s, vec3(-0.3, -1, -0.3)).r == 14 && texture(s, vec3(-0.3, -0.3, -1)).r == 23",
    );
}

#[test]
fn rectangle_buffer_and_array_textures_use_their_own_coordinates() {
    let gl = gpu();
    gl.bind_texture(
        0,
        Dimension::D2,
        &texture(&gl, TextureFormat::R8Unorm, Dimension::D2, [2, 2, 1], &[0, 0, 255, 0]),
        &Default::default(),
    )
    .unwrap();
    assert_reads(&gl, "sampler2DRect", "texture(s, vec2(0.7, 1.5)).r == 1.0 && textureProj(s, vec3(3, 3, 2)).r == 0.0");
    assert_reads(&gl, "samplerBuffer", "textureSize(s) == 4 && texelFetch(s, 2).r == 1.0");
    assert_reads(
        &gl,
        "sampler2D",
        "textureGather(s, vec2(0.5)) == vec4(1, 0, 0, 0) && texelFetchOffset(s, ivec2(1, 0), 0, ivec2(-1, 1)).r == 1.0",
    );
    gl.bind_texture(
        0,
        Dimension::D2Array,
        &texture(&gl, TextureFormat::R8Unorm, Dimension::D2Array, [1, 1, 3], &[0, 255, 0]),
        &Default::default(),
    )
    .unwrap();
    assert_reads(&gl, "sampler2DArray", "texture(s, vec3(0, 0, 0.6)).r == 1.0 && texture(s, vec3(0, 0, 1.6)).r == 0.0");
    assert_reads(&gl, "sampler1DArray", "textureSize(s, 0) == ivec2(1, 3)");
}

#[test]
fn a_depth_texture_can_be_read_or_compared_but_not_filtered() {
    let gl = gpu();
    let target = Offscreen::new(&gl, Target::texture(1, 1)).unwrap();
    use_pair(&gl, FULL_SCREEN, "void main() { gl_FragDepth = 0.25; }");
    target
        .draw(&target.render_state().with_depth(Offscreen::DEPTH_FORMAT), &Draw::arrays(Primitive::Triangles, 0..3))
        .unwrap();
    gl.bind_texture(0, Dimension::D2, target.depth_view(), &Default::default()).unwrap();
    assert_reads(&gl, "sampler2DShadow", "texture(s, vec3(0, 0, 0.2)) == 1.0 && texture(s, vec3(0, 0, 0.3)) == 0.0");
    assert_reads(&gl, "sampler2D", "texture(s, vec2(0)).r == 0.25");
    gl.bind_texture(
        0,
        Dimension::D2,
        target.depth_view(),
        &wgpu::SamplerDescriptor { mag_filter: wgpu::FilterMode::Linear, ..Default::default() },
    )
    .unwrap();
    let error = target.draw(&target.render_state(), &Draw::arrays(Primitive::Triangles, 0..3)).unwrap_err();
    assert!(error.to_string().contains("cannot filter the Depth32Float texture of `s`"), "{error}");
}
