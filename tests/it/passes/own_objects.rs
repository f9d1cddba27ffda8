//! The host's own samplers, bind groups and bundles.

use glshade::wgpu::{self, BufferUsages as Usage, util::DeviceExt};
use glshade::{BindingKind, CompileOptions, Dialect, Draw, Error, Offscreen, Primitive, ShaderType, Target};

use super::paths::{bundle_encoder, one_texel};
use super::{POINT, begin_pass, in_own_pass, point_pipeline};
use crate::support::*;

const D2: wgpu::TextureViewDimension = wgpu::TextureViewDimension::D2;

#[test]
fn a_sampler_of_the_hosts_takes_the_place_of_the_descriptor() {
    let gl = gpu();
    use_pair(
        &gl,
        FULL_SCREEN,
        "void main() { gl_FragColor = vec4(gl_FragCoord.x < 1.0, 0, gl_FragCoord.x > 1.0, 1); }",
    );
    let red_blue = Offscreen::new(&gl, Target::texture(2, 1)).unwrap();
    red_blue.draw(&red_blue.render_state(), &Draw::arrays(Primitive::Triangles, 0..3)).unwrap();
    use_pair(
        &gl,
        FULL_SCREEN,
        "uniform sampler2D picture; void main() { gl_FragColor = texture2D(picture, vec2(1.25)); }",
    );
    gl.bind_texture(0, D2, red_blue.view(), &Default::default()).unwrap();
    let sampler = |descriptor| gl.device().unwrap().create_sampler(&descriptor);
    gl.bind_sampler(
        0,
        &sampler(wgpu::SamplerDescriptor { address_mode_u: wgpu::AddressMode::Repeat, ..Default::default() }),
    )
    .unwrap();
    assert_eq!(one_pixel(&gl), RED);
    gl.bind_sampler(0, None).unwrap();
    assert_eq!(one_pixel(&gl), BLUE);

    gl.bind_sampler(
        0,
        &sampler(wgpu::SamplerDescriptor { compare: Some(wgpu::CompareFunction::Less), ..Default::default() }),
    )
    .unwrap();
    let target = Offscreen::new(&gl, Target::surface(1, 1)).unwrap();
    let error = target.draw(&target.render_state(), &Draw::arrays(Primitive::Triangles, 0..3)).unwrap_err();
    assert!(error.to_string().contains("`picture`, at binding 1, takes a Filtering sampler"), "{error}");
    assert!(matches!(gl.bind_sampler(u32::MAX, None), Err(Error::InvalidValue(_))));
}

#[test]
fn a_binding_that_does_not_fit_the_hosts_pipeline_is_named() {
    let gl = gpu();
    let program =
        use_pair(&gl, POINT, "uniform sampler2D depths; void main() { gl_FragColor = texture2D(depths, vec2(0)); }");
    gl.bind_texture(0, D2, &one_texel(&gl, wgpu::TextureFormat::Depth32Float), &Default::default()).unwrap();
    let target = Offscreen::new(&gl, Target::surface(1, 1)).unwrap();
    let variant = gl.program_variant(&target.render_state(), Primitive::Points).unwrap();
    assert_ne!(variant.bindings(), gl.linked_program(program).unwrap().reflection().bindings);
    in_own_pass(&gl, 1, |pass| {
        for error in [pass.bind_program().unwrap_err(), pass.batch().unwrap_err()].map(|error| error.to_string()) {
            assert!(
                error.starts_with("`depths` has a texture that cannot") && error.contains("program_variant"),
                "{error}"
            );
        }
        pass.use_variant(&variant);
        pass.bind_program()?;
        // A texture that could be filtered fits those layouts too, but not with a sampler that does filter.
        gl.bind_texture(0, D2, target.view(), &Default::default())?;
        pass.bind_program()?;
        gl.bind_texture(
            0,
            D2,
            target.view(),
            &wgpu::SamplerDescriptor { mag_filter: wgpu::FilterMode::Linear, ..Default::default() },
        )?;
        assert!(pass.bind_program().unwrap_err().to_string().contains("do not filter `depths`"));
        Ok(())
    });
}

#[test]
fn reflection_is_enough_to_make_a_bind_group() {
    let gl = gpu();
    let fragment =
        "#version 330\nuniform sampler2D picture; uniform Tint { vec4 tint; }; uniform float alpha; out vec4 c;
        void main() { c = vec4(tint.rg, texture(picture, vec2(0)).r, alpha); }";
    let program = use_pair(&gl, POINT, fragment);
    gl.set_uniform(program, "alpha", 1.0).unwrap();
    let (linked, device) = (gl.linked_program(program).unwrap(), gl.device().unwrap());
    let (loose, resources) = linked.reflection().bindings.split_at(2);
    assert!(loose.iter().all(|binding| (binding.kind, binding.group) == (BindingKind::LooseUniforms, 0)));
    assert!(resources.iter().all(|binding| binding.group == 1 && binding.stages == [ShaderType::Fragment]));

    let picture = Offscreen::new(&gl, Target::texture(1, 1)).unwrap();
    picture.clear(wgpu::Color::RED).unwrap();
    let (sampler, tint) =
        (device.create_sampler(&Default::default()), buffer(&gl, Usage::UNIFORM, &[0.2_f32, 0.4, 0.0, 0.0]));
    let entries = resources.iter().map(|binding| wgpu::BindGroupEntry {
        binding: binding.binding,
        resource: match (binding.name.as_str(), binding.kind) {
            ("picture", BindingKind::Texture) => wgpu::BindingResource::TextureView(picture.view()),
            ("picture", BindingKind::Sampler) => wgpu::BindingResource::Sampler(&sampler),
            ("Tint", BindingKind::UniformBlock) => tint.as_entire_binding(),
            other => panic!("{other:?}"),
        },
    });
    let layout_entries: Vec<_> = resources.iter().map(|binding| binding.layout_entry()).collect();
    let layout =
        device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &layout_entries });
    let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &layout,
        entries: &entries.collect::<Vec<_>>(),
    });
    let drawn = in_own_pass(&gl, 1, |pass| {
        pass.set_pipeline(&point_pipeline(&gl, program));
        pass.set_bind_group(1, &group, &[]);
        assert!(pass.bind_program().unwrap_err().to_string().contains("uniform block `Tint`"));
        pass.use_own_resources(true);
        pass.bind_program().map(|()| pass.draw(0..1, 0..1))
    });
    assert_eq!(drawn, [[51, 102, 255, 255]]);
}

#[test]
fn a_bundle_keeps_its_uniforms_and_what_compute_passes_made_for_it() {
    let gl = gpu();
    let vertex = "#version 330\nuniform vec4 tint; out vec4 v; void main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 2.0; v = tint; }";
    let program = use_pair(
        &gl,
        vertex,
        "#version 330\nin vec4 v; uniform float alpha; out vec4 c; void main() { c = vec4(v.rgb, alpha); }",
    );
    let (target, point) = (Offscreen::new(&gl, Target::surface(1, 1)).unwrap(), Draw::arrays(Primitive::Points, 0..1));
    let paint =
        |tint: [f32; 4]| gl.set_uniform(program, "tint", tint).and(gl.set_uniform(program, "alpha", tint[3])).unwrap();
    paint([0.0, 1.0, 0.0, 1.0]);
    let mut bundle = bundle_encoder(&gl, 1);
    gl.submit(|encoder| {
        gl.prepare_draw(encoder, &target.render_state(), &point).map(|draw| draw.record_bundle(&mut bundle))
    })
    .unwrap();
    let bundle = bundle.finish(&Default::default());
    paint([0.2; 4]);
    target.draw(&target.render_state(), &point).unwrap();
    assert_eq!(pixels(&target), [[51; 4]]);
    gl.submit(|encoder| {
        begin_pass(encoder, &target).execute_bundles([&bundle]);
        Ok(())
    })
    .unwrap();
    assert_eq!(pixels(&target), [GREEN]);
}

#[test]
fn a_draw_keeps_the_uniforms_of_its_bind_program_when_its_bases_change() {
    let gl = gpu_with_limits(wgpu::Limits::default());
    let vertex = "#version 460\nuniform float shade; out float v;
        void main() { gl_Position = vec4(gl_BaseInstance - 0.5, 0, 0, 1); v = shade; }";
    let program = use_pair(&gl, vertex, "#version 460\nin float v; out vec4 c; void main() { c = vec4(v); }");
    let drawn = in_own_pass(&gl, 2, |pass| {
        pass.set_pipeline(&point_pipeline(&gl, program));
        for shade in [0.8, 0.2] {
            gl.set_uniform(program, "shade", shade)?;
            pass.bind_program()?;
            gl.set_uniform(program, "shade", 1.0)?;
            pass.draw(0..1, 1..2);
            pass.draw(0..1, 0..1);
        }
        Ok(())
    });
    assert_eq!(drawn, [[51; 4]; 2]);
}

#[test]
fn an_indirect_buffer_is_checked() {
    let gl = gpu();
    use_pair(&gl, FULL_SCREEN, "void main() {}");
    let target = Offscreen::new(&gl, Target::surface(1, 1)).unwrap();
    let refusal = |usage, offset, count| {
        let arguments = buffer(&gl, usage, &[0_u32; 8]);
        let draw = Draw::arrays(Primitive::Triangles, 0..0).with_indirect(&arguments, offset, count);
        target.draw(&target.render_state(), &draw).unwrap_err().to_string()
    };
    assert!(refusal(Usage::VERTEX, 0, 1).contains("INDIRECT"));
    assert!(refusal(Usage::INDIRECT, 2, 1).contains("multiple of 4"));
    assert!(refusal(Usage::INDIRECT, 4, 2).contains("36 bytes of the indirect buffer"));
}

/// wgpu's validation of indirect calls does this, and Direct3D needs it for `gl_NumWorkGroups`.
#[test]
fn a_headless_context_drops_an_indirect_dispatch_that_is_over_the_limit() {
    let gl = gpu();
    let compute = "#version 430\nlayout(local_size_x = 1) in; buffer Seen { uint groups; };
        void main() { groups = gl_NumWorkGroups.y; }";
    use_stages(&gl, &[(ShaderType::Compute, compute)]);
    let seen = buffer(&gl, Usage::STORAGE | Usage::COPY_SRC, &[0_u32]);
    gl.bind_storage_buffer(0, seen.slice(..)).unwrap();
    let too_many = gl.device().unwrap().limits().max_compute_workgroups_per_dimension + 1;
    let counts = buffer(&gl, Usage::INDIRECT, &[1, 3, 1, 1, too_many, 1]);
    for offset in [0, 12] {
        gl.submit(|encoder| gl.dispatch_compute_indirect(encoder, &counts, offset)).unwrap();
        assert_eq!(words(&gl, &seen), [3]);
    }
}

#[test]
fn vulkans_glsl_takes_a_1d_texture_and_a_group_of_the_hosts() {
    let gl = gpu();
    let (device, d1) = (gl.device().unwrap(), wgpu::TextureViewDimension::D1);
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: 2, height: 1, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D1,
        format: wgpu::TextureFormat::Rgba8Unorm,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
        texture_binding_view_dimension: None,
    };
    let row =
        device.create_texture_with_data(gl.queue().unwrap(), &descriptor, Default::default(), &[RED, GREEN].concat());
    gl.bind_texture(0, d1, &row.create_view(&Default::default()), &Default::default()).unwrap();
    use_pair(&gl, FULL_SCREEN, "uniform sampler1D row; void main() { gl_FragColor = texture1D(row, 0.75); }");
    let target = Offscreen::new(&gl, Target::surface(1, 1)).unwrap();
    let error = target.draw(&target.render_state(), &Draw::arrays(Primitive::Triangles, 0..3)).unwrap_err();
    assert!(error.to_string().contains("`row` finds only a 1D view"), "{error}");

    gl.set_compile_options(CompileOptions::default().with_dialect(Dialect::Vulkan));
    let vertex = "#version 450\nvoid main() { gl_Position = vec4(vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4 - 1, 0, 1); }";
    let fragment = "#version 450\nlayout(set = 0, binding = 0) uniform sampler1D row;
        layout(set = 1, binding = 3) uniform Place { float place; }; layout(location = 0) out vec4 c;
        void main() { c = texture(row, place); }";
    let program = use_pair(&gl, vertex, fragment);
    gl.uniform_block_binding(program, 0, 0).unwrap();
    gl.bind_uniform_buffer(0, buffer(&gl, Usage::UNIFORM, &[0.75_f32; 4]).slice(..)).unwrap();
    assert_eq!(one_pixel(&gl), GREEN);
    let (linked, left) = (gl.linked_program(program).unwrap(), buffer(&gl, Usage::UNIFORM, &[0.25_f32; 4]));
    let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &linked.bind_group_layouts().unwrap()[1],
        entries: &[wgpu::BindGroupEntry { binding: 3, resource: left.as_entire_binding() }],
    });
    gl.bind_group(1, &group).unwrap();
    assert_eq!(one_pixel(&gl), RED);
    gl.bind_group(1, None).unwrap();
    assert_eq!(one_pixel(&gl), GREEN);
}
