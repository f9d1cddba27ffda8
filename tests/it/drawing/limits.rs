//! A program that links can be drawn; otherwise the link names the limit.

use glshade::ShaderType::{Fragment, Vertex};
use glshade::{Context, Draw, Offscreen, Primitive, Program, Result, Target, wgpu};

use crate::support::*;

/// A program with so many vectors of varyings. `extra` are a statement of each stage.
fn with_varyings(gl: &Context, vectors: u32, extra: [&str; 2]) -> Result<Program> {
    let vertex = format!(
        "#version 400\nout vec4 v[{vectors}]; void main() {{
            for (int i = 0; i < {vectors}; i++) v[i] = vec4(i);
            gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1) * vec4(vec2(gl_VertexID < 3), 1, 1); {} }}",
        extra[0]
    );
    let fragment = format!(
        "#version 400\nin vec4 v[{vectors}]; out vec4 c; void main() {{
            c = vec4(0, 1, 0, 1); for (int i = 0; i < {vectors}; i++) if (abs(v[i].w - i) > 0.01) c.r = 1.0; {} }}",
        extra[1]
    );
    gl.build_program(&[(Vertex, vertex), (Fragment, fragment)])
}

#[test]
fn built_in_inputs_and_clip_distances_count_as_varyings() {
    for gl in [gpu(), gpu_with_limits(wgpu::Limits::default())] {
        let limit = gl.device().unwrap().limits().max_inter_stage_shader_variables;
        let extras = [
            (0, ["", ""]),
            (1, ["", "c.g *= float(gl_FrontFacing);"]),
            (2, ["", "c.b = float(gl_SampleID + gl_PrimitiveID);"]),
            (1, ["gl_ClipDistance[3] = gl_ClipDistance[2] = gl_ClipDistance[1] = gl_ClipDistance[0] = 1.0;", ""]),
        ];
        for (taken, extra) in extras {
            let error = with_varyings(&gl, limit - taken + 1, extra).unwrap_err();
            assert!(error.to_string().contains("max_inter_stage_shader_variables"), "{error}");
            gl.use_program(with_varyings(&gl, limit - taken, extra).unwrap()).unwrap();
            for draw in [Draw::arrays(Primitive::Triangles, 0..3), Draw::arrays(Primitive::Points, 3..4)] {
                let target = Offscreen::new(&gl, Target::surface(1, 1)).unwrap();
                let mut state = target.render_state();
                state.clip_distances = u8::MAX;
                target.draw(&state, &draw).unwrap();
                assert_eq!(pixels(&target), [GREEN], "{extra:?} {:?}", draw.mode);
            }
        }
    }
}

#[test]
fn an_array_of_multisample_textures_needs_its_feature() {
    let fragment = "#version 400\nuniform sampler2DMSArray s; out vec4 c;
        void main() { c = vec4(texelFetch(s, ivec3(0, 0, 1), 2).rg, textureSize(s).z == 2, 1); }";
    let error = gpu_with_limits(wgpu::Limits::default())
        .build_program(&[(Vertex, FULL_SCREEN), (Fragment, fragment)])
        .unwrap_err();
    assert!(error.to_string().contains("MULTISAMPLE_ARRAY"), "{error}");
    let gl = gpu();
    let device = gl.device().unwrap();
    if !device.features().contains(wgpu::Features::MULTISAMPLE_ARRAY) {
        return eprintln!("skipped: the adapter has no multisample arrays");
    }
    use_pair(&gl, FULL_SCREEN, fragment);
    assert_eq!(one_pixel(&gl)[2], 0, "an empty unit can be drawn with");
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: 1, height: 1, depth_or_array_layers: 2 },
        mip_level_count: 1,
        sample_count: 4,
        dimension: wgpu::TextureDimension::D2,
        format: Offscreen::COLOR_FORMAT,
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::RENDER_ATTACHMENT,
        view_formats: &[],
        texture_binding_view_dimension: None,
    });
    let (dimension, array_layer_count) = (Some(wgpu::TextureViewDimension::D2), Some(1));
    let second = texture.create_view(&wgpu::TextureViewDescriptor {
        dimension,
        base_array_layer: 1,
        array_layer_count,
        ..Default::default()
    });
    gl.submit(|encoder| {
        let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::RED), store: wgpu::StoreOp::Store };
        let color = wgpu::RenderPassColorAttachment { view: &second, depth_slice: None, resolve_target: None, ops };
        encoder
            .begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments: &[Some(color)], ..Default::default() });
        Ok(())
    })
    .unwrap();
    gl.bind_texture(
        0,
        wgpu::TextureViewDimension::D2Array,
        &texture.create_view(&Default::default()),
        &Default::default(),
    )
    .unwrap();
    assert_eq!(one_pixel(&gl), [255, 0, 255, 255]);
}
