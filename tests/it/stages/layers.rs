//! `gl_Layer` and `gl_ViewportIndex`.

use glshade::ShaderType::{Fragment, Geometry, TessEvaluation, Vertex};
use glshade::wgpu::{self, BufferUsages as Usage};
use glshade::{Context, Draw, Error, Offscreen, Primitive, Target};

use super::{LAYERED, NUMBERED, TINTED};
use crate::support::*;

/// The one pixel of each of four layers, from one preparation.
fn draw_layers(gl: &Context, draw: &Draw<'_>) -> Vec<[u8; 4]> {
    let layers = [(); 4].map(|()| Offscreen::new(gl, Target::texture(1, 1)).unwrap());
    gl.submit(|encoder| {
        for (draw, layer) in gl.prepare_layered_draw(encoder, &layers[0].render_state(), draw, 4)?.iter().zip(&layers) {
            let color = wgpu::RenderPassColorAttachment {
                view: layer.view(),
                depth_slice: None,
                resolve_target: None,
                ops: Default::default(),
            };
            draw.record(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments: &[Some(color)],
                ..Default::default()
            }));
        }
        Ok(())
    })
    .unwrap();
    layers.iter().flat_map(pixels).collect()
}

#[test]
fn all_layers_come_from_one_run_of_the_geometry_shader() {
    let gl = gpu();
    let counting = LAYERED
        .replace("void main() {", "layout(binding = 0) buffer Runs { uint runs; }; void main() { atomicAdd(runs, 1u);");
    let program = use_stages(&gl, &[(Vertex, NUMBERED), (Geometry, &counting), (Fragment, TINTED)]);
    let (runs, point) =
        (buffer(&gl, Usage::STORAGE | Usage::COPY_SRC, &[0_u32]), Draw::arrays(Primitive::Points, 0..1));
    gl.bind_storage_buffer(0, runs.slice(..)).unwrap();
    assert_eq!(draw_layers(&gl, &point), [RED, GREEN, BLUE, NOTHING]);
    assert_eq!(words(&gl, &runs), [3]);

    let has_warning = || gl.get_program_info_log(program).unwrap().contains("was drawn with no layer named");
    assert!(!has_warning());
    let target = Offscreen::new(&gl, Target::surface(1, 1)).unwrap();
    target.draw(&target.render_state(), &point).unwrap();
    assert!(has_warning());
    let none = gl.submit(|encoder| gl.prepare_layered_draw(encoder, &target.render_state(), &point, 0).map(drop));
    assert!(matches!(none, Err(Error::InvalidValue(_))));
}

#[test]
fn any_stage_can_choose_the_layer_or_the_viewport() {
    let gl = gpu();
    let head = "#version 430\n#extension GL_ARB_shader_viewport_layer_array : require\n";
    let vertex = format!(
        "{head}void main() {{ CHOICE = gl_VertexID / 3 * 2; gl_Position = vec4(gl_VertexID % 3 == 1 ? 3 : -1, gl_VertexID % 3 == 2 ? 3 : -1, 0, 1); }}"
    );
    let evaluation = format!(
        "{head}layout(quads) in; void main() {{ CHOICE = gl_PrimitiveID * 2; gl_Position = vec4(gl_TessCoord.xy * 2 - 1, 0, 1); }}"
    );
    let fragment = "#version 430\nout vec4 c; void main() { c = vec4(CHOICE == 0, 0, CHOICE == 2, 1); }";
    let programs = [
        (Primitive::Triangles, vec![(Vertex, vertex.as_str()), (Fragment, fragment)]),
        (Primitive::Patches, vec![(Vertex, NUMBERED), (TessEvaluation, &evaluation), (Fragment, fragment)]),
    ];
    for (mode, sources) in programs {
        let use_with = |choice| {
            let sources: Vec<_> =
                sources.iter().map(|(kind, source)| (*kind, source.replace("CHOICE", choice))).collect();
            gl.use_program(gl.build_program(&sources).unwrap()).unwrap();
        };
        let draw = Draw::arrays(mode, 0..6);
        use_with("gl_Layer");
        assert_eq!(draw_layers(&gl, &draw), [RED, NOTHING, BLUE, NOTHING], "{mode:?}");
        use_with("gl_ViewportIndex");
        for (index, expected) in [(Some(0), RED), (Some(1), NOTHING), (None, BLUE)] {
            let target = Offscreen::new(&gl, Target::surface(1, 1)).unwrap();
            let mut state = target.render_state();
            state.viewport_index = index;
            target.draw(&state, &draw).unwrap();
            assert_eq!(pixels(&target), [expected], "{mode:?} {index:?}");
        }
    }
    use_pair(&gl, FULL_SCREEN, "void main() { gl_FragColor = vec4(0, 1, 0, 1); }");
    assert_eq!(draw_layers(&gl, &Draw::arrays(Primitive::Triangles, 0..3)), [GREEN, NOTHING, NOTHING, NOTHING]);
}

#[test]
fn a_large_layered_draw_keeps_the_order_within_each_layer() {
    let gl = gpu();
    // Points go to the layers from -1 to 4 but for layer 2, and the last ones are off the target.
    let geometry =
        "#version 430\nlayout(points) in; layout(triangle_strip, max_vertices = 7) out; in int id[]; out vec4 tint;
        void main() {
            int layer = id[0] % 6 - 1;
            for (int corner = 0; corner < (layer == 2 ? 2 : 4); corner++) {
                gl_Layer = layer;
                tint = vec4(id[0] / 256, id[0] % 256, 0, 255) / 255.0;
                gl_Position = vec4((corner & 1) * 3 + (id[0] < 2000 ? -2 : 2), (corner & 2) * 2 - 2, 0, 1);
                EmitVertex();
            }
        }";
    let fragment = "#version 430\nin vec4 tint; out vec4 c; void main() { c = tint; }";
    use_stages(&gl, &[(Vertex, NUMBERED), (Geometry, geometry), (Fragment, fragment)]);
    let tint = |id: u32| [(id / 256) as u8, id as u8, 0, 255];
    assert_eq!(
        draw_layers(&gl, &Draw::arrays(Primitive::Points, 0..2100)),
        [tint(1999), tint(1994), NOTHING, tint(1996)]
    );
    assert_eq!(draw_layers(&gl, &Draw::arrays(Primitive::Points, 0..1000)), [tint(997), tint(998), NOTHING, tint(994)]);
    assert_eq!(draw_layers(&gl, &Draw::arrays(Primitive::Points, 0..10)), [tint(7), tint(8), NOTHING, tint(4)]);
}
