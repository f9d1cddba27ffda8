//! OpenGL's pixels: coordinates, primitive modes and attributes.

mod clipping;
mod limits;

use glshade::wgpu::{self, BufferUsages as Usage};
use glshade::{Context, Draw, Offscreen, Primitive, ProvokingVertex, Target, VertexBuffer};

use crate::support::*;

#[test]
fn render_to_texture_comes_out_upright() {
    let gl = gpu();
    use_pair(
        &gl,
        FULL_SCREEN,
        "#version 330\nin vec2 uv; out vec4 c; void main() { c = uv.y > 0.5 ? vec4(1, 0, 0, 1) : vec4(0, 0, 1, 1); }",
    );
    let first = Offscreen::new(&gl, Target::texture(1, 2)).unwrap();
    first.draw(&first.render_state(), &Draw::arrays(Primitive::Triangles, 0..3)).unwrap();
    assert_eq!(pixels(&first), [BLUE, RED], "a texture has OpenGL's row order");
    use_pair(
        &gl,
        FULL_SCREEN,
        "#version 330\nuniform sampler2D first; in vec2 uv; out vec4 c; void main() { c = texture(first, uv); }",
    );
    gl.bind_texture(0, wgpu::TextureViewDimension::D2, first.view(), &Default::default()).unwrap();
    assert_eq!(draw_screen(&gl, Target::surface(1, 2)), [RED, BLUE], "a surface has the top row first");
}

#[test]
fn window_coordinates_and_facing_are_opengls_on_both_kinds_of_target() {
    let gl = gpu();
    let fragment = "#version 330\nin vec2 uv; out vec4 c;
        void main() { c = vec4(gl_FragCoord.y == 1.5, dFdy(uv.y) > 0.0, gl_FrontFacing, gl_FragCoord.z == 0.5); }";
    use_pair(&gl, FULL_SCREEN, fragment);
    let (bottom, top) = ([0, 255, 255, 255], [255; 4]);
    for (target, rows) in [(Target::surface(1, 2), [top, bottom]), (Target::texture(1, 2), [bottom, top])] {
        assert_eq!(draw_screen(&gl, target), rows);
        let target = Offscreen::new(&gl, target).unwrap();
        let mut state = target.render_state();
        state.cull_mode = Some(wgpu::Face::Front);
        target.draw(&state, &Draw::arrays(Primitive::Triangles, 0..3)).unwrap();
        assert_eq!(pixels(&target), [NOTHING; 2]);
    }
}

#[test]
fn clip_space_depth_runs_from_minus_w_to_w() {
    let gl = gpu();
    let vertex = "#version 330\nvoid main() { vec2 p = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0; gl_Position = vec4(p, 2.0 * p.x, 1); }";
    use_pair(&gl, vertex, "#version 330\nout vec4 c; void main() { c = vec4(gl_FragCoord.z); }");
    assert_eq!(draw_screen(&gl, Target::surface(4, 1)), [0, 64, 191, 0].map(|depth| [depth; 4]));
}

#[test]
fn clip_distances_count_only_when_enabled() {
    let gl = gpu();
    use_pair(
        &gl,
        &FULL_SCREEN.replace("gl_Position =", "gl_ClipDistance[1] = uv.x - 0.5; gl_Position ="),
        "#version 330\nout vec4 c; void main() { c = vec4(0, 1, 0, 1); }",
    );
    for (mask, expected) in [(0b01, [GREEN, GREEN]), (0b10, [NOTHING, GREEN])] {
        let target = Offscreen::new(&gl, Target::surface(2, 1)).unwrap();
        let mut state = target.render_state();
        state.clip_distances = mask;
        target.draw(&state, &Draw::arrays(Primitive::Triangles, 0..3)).unwrap();
        assert_eq!(pixels(&target), expected);
    }
}

/// Draws a square as `corners` says, and gives the provoking vertex near its left edge and near its right.
fn provoking_vertices(
    gl: &Context,
    mode: Primitive,
    corners: &[u8],
    convention: ProvokingVertex,
    indexed: bool,
) -> [u8; 2] {
    let positions: Vec<[f32; 2]> =
        corners.iter().map(|corner| [f32::from(corner & 1) * 2.0 - 1.0, f32::from(corner >> 1) * 2.0 - 1.0]).collect();
    let (vertices, indices) = (
        buffer(gl, Usage::VERTEX | Usage::STORAGE, &positions),
        buffer(gl, Usage::INDEX | Usage::STORAGE, &[7_u16, 0, 1, 2, 3, 4, 5, 6, 7, 0]),
    );
    let attributes = wgpu::vertex_attr_array![0 => Float32x2];
    let (buffers, count) = ([VertexBuffer::new(&vertices, 8, &attributes)], corners.len() as u32);
    let draw = if indexed {
        Draw::elements(mode, 1..count + 1, &indices, wgpu::IndexFormat::Uint16)
    } else {
        Draw::arrays(mode, 0..count)
    };
    let target = Offscreen::new(gl, Target::surface(4, 1)).unwrap();
    let mut state = target.render_state();
    (state.provoking_vertex, state.cull_mode) = (convention, Some(wgpu::Face::Back));
    target.draw(&state, &draw.with_vertex_buffers(&buffers)).unwrap();
    let seen = pixels(&target);
    assert!(seen.iter().all(|pixel| pixel[3] == 255), "{mode:?} keeps the winding");
    [seen[0][0], seen[3][0]]
}

#[test]
fn flat_varyings_take_opengls_provoking_vertex_in_every_mode() {
    let gl = gpu();
    let vertex = "#version 330\nin vec4 p; flat out int id; void main() { id = gl_VertexID; gl_Position = p; }";
    use_pair(&gl, vertex, "#version 330\nflat in int id; out vec4 c; void main() { c = vec4(id / 255.0, 0, 0, 1); }");
    let cases: [(_, &[u8], _, _); 6] = [
        (Primitive::Triangles, &[0, 1, 2, 2, 1, 3], [2, 5], Some([0, 3])),
        (Primitive::TriangleStrip, &[0, 1, 2, 3], [2, 3], Some([0, 1])),
        (Primitive::TriangleFan, &[0, 1, 3, 2], [3, 2], Some([2, 1])),
        (Primitive::Quads, &[0, 1, 3, 2], [3, 3], None),
        (Primitive::QuadStrip, &[0, 1, 2, 3], [3, 3], None),
        (Primitive::TriangleStripAdjacency, &[0, 0, 1, 0, 2, 0, 3, 0], [4, 6], Some([0, 2])),
    ];
    for ((mode, corners, last, first), indexed) in cases.into_iter().flat_map(|case| [(case, false), (case, true)]) {
        assert_eq!(provoking_vertices(&gl, mode, corners, ProvokingVertex::Last, indexed), last, "{mode:?} {indexed}");
        if let Some(first) = first {
            assert_eq!(
                provoking_vertices(&gl, mode, corners, ProvokingVertex::First, indexed),
                first,
                "{mode:?} {indexed}"
            );
        }
    }
}

#[test]
fn an_attribute_with_no_buffer_takes_its_constant() {
    let gl = gpu();
    let vertex = FULL_SCREEN
        .replace("core", "compatibility")
        .replace("out vec2", "out vec4 tint; layout(location = 5) in vec4 given; out vec2");
    use_pair(
        &gl,
        &vertex.replace("gl_Position =", "tint = given * gl_Color; gl_Position ="),
        "#version 330\nin vec4 tint; out vec4 c; void main() { c = tint; }",
    );
    assert_eq!(one_pixel(&gl), [0, 0, 0, 255]);
    gl.vertex_attrib(5, [0.0, 0.0, 1.0, 1.0]).unwrap();
    assert_eq!(one_pixel(&gl), BLUE);
}

#[test]
fn frag_color_goes_to_every_attachment_and_an_unwritten_one_is_left_alone() {
    let gl = gpu();
    for (statement, expected) in [("gl_FragColor", [GREEN, GREEN]), ("gl_FragData[0]", [GREEN, NOTHING])] {
        use_pair(&gl, FULL_SCREEN, &format!("void main() {{ {statement} = vec4(0, 1, 0, 1); }}"));
        let targets = [(); 2].map(|()| Offscreen::new(&gl, Target::texture(1, 1)).unwrap());
        let mut state = targets[0].render_state();
        state.colors.push(Some(Offscreen::COLOR_FORMAT.into()));
        gl.submit(|encoder| {
            let draw = gl.prepare_draw(encoder, &state, &Draw::arrays(Primitive::Triangles, 0..3))?;
            let colors = targets.each_ref().map(|target| {
                Some(wgpu::RenderPassColorAttachment {
                    view: target.view(),
                    depth_slice: None,
                    resolve_target: None,
                    ops: Default::default(),
                })
            });
            draw.record(
                &mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                    color_attachments: &colors,
                    ..Default::default()
                }),
            );
            Ok(())
        })
        .unwrap();
        assert_eq!(targets.each_ref().map(|target| pixels(target)[0]), expected);
    }
}

#[test]
fn a_draw_that_cannot_work_is_an_error_of_ours() {
    let gl = gpu();
    let target = Offscreen::new(&gl, Target::surface(1, 1)).unwrap();
    let refusal = |draw: Draw<'_>| {
        gl.submit(|encoder| gl.prepare_draw(encoder, &target.render_state(), &draw).map(drop)).unwrap_err().to_string()
    };
    assert_eq!(refusal(Draw::arrays(Primitive::Triangles, 0..3)), "no program is current");
    use_pair(
        &gl,
        "#version 330\nin vec4 p; uniform Block { vec4 a, b; }; void main() { gl_Position = p + b; gl_PointSize = 2.0; }",
        "void main() {}",
    );
    let (small, attributes) =
        (buffer(&gl, Usage::VERTEX | Usage::UNIFORM, &[0_u32; 4]), wgpu::vertex_attr_array![0 => Float32x4]);
    let buffers = [VertexBuffer::new(&small, 16, &attributes)];
    assert!(
        refusal(Draw::arrays(Primitive::Triangles, 0..3).with_vertex_buffers(&buffers))
            .contains("48 bytes of vertex buffer 0")
    );
    assert!(refusal(Draw::arrays(Primitive::Points, 0..1).with_vertex_buffers(&buffers)).contains("STORAGE"));
    assert!(refusal(Draw::arrays(Primitive::Patches, 0..3)).contains("tessellation"));
    assert!(refusal(Draw::arrays(Primitive::Triangles, 0..3)).contains("no buffer is bound"));
    gl.bind_uniform_buffer(0, small.slice(..)).unwrap();
    assert!(refusal(Draw::arrays(Primitive::Triangles, 0..3)).contains("there must be 32"));
}

#[test]
fn varyings_are_packed_and_limits_are_named_on_a_default_device() {
    let gl = gpu_with_limits(wgpu::Limits::default());
    let pair = |count: u32| {
        let fill = format!("out float v[{count}]; void main() {{ for (int i = 0; i < {count}; i++) v[i] = float(i);");
        let check = format!(
            "#version 330\nin float v[{count}]; out vec4 c; void main() {{ c = vec4(0, 1, 0, 1); for (int i = 0; i < {count}; i++) if (abs(v[i] - i) > 0.01) c.r = 1.0; }}"
        );
        gl.build_program(&[
            (glshade::ShaderType::Vertex, FULL_SCREEN.replace("void main() {", &fill)),
            (glshade::ShaderType::Fragment, check),
        ])
    };
    gl.use_program(pair(60).unwrap()).unwrap();
    assert_eq!(one_pixel(&gl), GREEN);
    assert!(pair(68).unwrap_err().to_string().contains("`max_inter_stage_shader_variables` is 16"));
    let many =
        "#version 400\nuniform sampler2D s[17]; uniform int i; out vec4 c; void main() { c = texture(s[i], vec2(0)); }";
    let error = gl.build_program(&[(glshade::ShaderType::Fragment, many)]).unwrap_err();
    assert!(error.to_string().contains("`max_sampled_textures_per_shader_stage` is 16"), "{error}");
    let large = "#version 430\nbuffer B { float a[40000000]; }; out vec4 c; void main() { c = vec4(a[1]); }";
    let error = gl.build_program(&[(glshade::ShaderType::Fragment, large)]).unwrap_err();
    assert!(error.to_string().contains("`max_storage_buffer_binding_size` is"), "{error}");
}

#[test]
fn uniforms_keep_their_values_between_immediates_and_the_uniform_buffer() {
    let vertex = "#version 330\nuniform mat3 turn; out vec3 tint;
        void main() {
            tint = turn[1];
            gl_Position = vec4(gl_VertexID == 1 ? 3 : 0, gl_VertexID == 2 ? 3 : 0, 0, 1) - vec4(0.2, 0.2, 0, 0);
        }";
    let fragment =
        "#version 330\nuniform float alpha; in vec3 tint; out vec4 c; void main() { c = vec4(tint, alpha); }";
    for gl in [gpu(), gpu_with_limits(wgpu::Limits::default())] {
        let program = use_pair(&gl, vertex, fragment);
        let target = Offscreen::new(&gl, Target::surface(1, 1)).unwrap();
        let mut state = target.render_state();
        let device = gl.device().unwrap();
        let has_immediates = device.features().contains(wgpu::Features::IMMEDIATES)
            && device.adapter_info().backend == wgpu::Backend::Vulkan;
        let size = gl.program_variant(&state, Primitive::Triangles).unwrap().immediate_size();
        assert_eq!(size, if has_immediates { 96 } else { 0 });
        // A sized point runs in compute passes, which read the buffer.
        state.point_size = Some(4.0);
        for step in 1..4_u8 {
            let shade = f32::from(step) / 255.0;
            gl.set_uniform(program, "turn", [[0.0; 3], [shade, 0.0, 1.0], [0.0; 3]]).unwrap();
            gl.set_uniform(program, "alpha", 2.0 * shade).unwrap();
            for (mode, count) in [(Primitive::Triangles, 3), (Primitive::Points, 1)] {
                target.clear(wgpu::Color::TRANSPARENT).unwrap();
                target.draw(&state, &Draw::arrays(mode, 0..count)).unwrap();
                assert_eq!(pixels(&target), [[step, 0, 255, 2 * step]], "{mode:?}");
            }
        }
    }
}
