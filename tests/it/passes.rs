//! Each draw of a pass keeps its own uniforms, in all three ways to draw.

pub mod cases;
mod own_objects;
pub mod paths;

use glshade::{Context, Draw, Error, Offscreen, Primitive, Program, ProgramPass, ShaderType, Target, wgpu};

use crate::support::*;

fn begin_pass<'e>(encoder: &'e mut wgpu::CommandEncoder, target: &Offscreen<'_>) -> wgpu::RenderPass<'e> {
    let color = wgpu::RenderPassColorAttachment {
        view: target.view(),
        depth_slice: None,
        resolve_target: None,
        ops: Default::default(),
    };
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments: &[Some(color)], ..Default::default() })
}

/// Enough to fill several chunks of the ring.
const DRAWS: u32 = 250;
const POINT: &str = "#version 330\nuniform float x; void main() { gl_Position = vec4(x, 0, 0, 1); }";
const SHADE: &str = "#version 330\nuniform int shade; out vec4 c; void main() { c = vec4(shade / 255.0); }";

fn centre_of(pixel: u32) -> f32 {
    (pixel as f32 + 0.5) / DRAWS as f32 * 2.0 - 1.0
}

fn aim_at_pixel(gl: &Context, program: Program, index: u32) -> glshade::Result<()> {
    gl.set_uniform(program, "x", centre_of(index))?;
    gl.set_uniform(program, "shade", index as i32 / 2)
}

fn point_pipeline(gl: &Context, program: Program) -> wgpu::RenderPipeline {
    let linked = gl.linked_program(program).unwrap();
    let module = |stage| linked.module(stage).unwrap();
    gl.device().unwrap().create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: linked.pipeline_layout(),
        vertex: wgpu::VertexState {
            module: module(ShaderType::Vertex),
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module: module(ShaderType::Fragment),
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(Offscreen::COLOR_FORMAT.into())],
        }),
        primitive: wgpu::PrimitiveState { topology: wgpu::PrimitiveTopology::PointList, ..Default::default() },
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}

/// Draws to a row of `width` pixels in a pass of the host's own, and gives them.
fn in_own_pass(
    gl: &Context,
    width: u32,
    draw: impl FnOnce(&mut ProgramPass<'_, '_>) -> glshade::Result<()>,
) -> Vec<[u8; 4]> {
    let size = Target::surface(width, 1);
    let target = Offscreen::new(gl, size).unwrap();
    gl.submit(|encoder| draw(&mut gl.wrap_pass(&mut begin_pass(encoder, &target), size))).unwrap();
    pixels(&target)
}

#[test]
fn each_draw_of_one_pass_keeps_its_own_uniforms() {
    let gl = gpu();
    let program = use_pair(&gl, POINT, SHADE);
    let target = Offscreen::new(&gl, Target::surface(DRAWS, 1)).unwrap();
    gl.submit(|encoder| {
        let mut draws = Vec::new();
        for index in 0..DRAWS {
            aim_at_pixel(&gl, program, index)?;
            draws.push(gl.prepare_draw(encoder, &target.render_state(), &Draw::arrays(Primitive::Points, 0..1))?);
        }
        let mut pass = begin_pass(encoder, &target);
        draws.iter().for_each(|draw| draw.record(&mut pass));
        Ok(())
    })
    .unwrap();
    assert_eq!(pixels(&target), (0..DRAWS).map(|index| [index as u8 / 2; 4]).collect::<Vec<_>>());
}

#[test]
fn a_pipeline_of_the_hosts_gets_the_uniforms_of_each_draw() {
    let gl = gpu();
    let programs = [(); 2].map(|()| use_pair(&gl, POINT, SHADE));
    let pipelines = programs.map(|program| point_pipeline(&gl, program));
    let drawn = in_own_pass(&gl, DRAWS, |pass| {
        for index in 0..DRAWS {
            let which = index as usize / 3 % 2;
            gl.use_program(programs[which])?;
            aim_at_pixel(&gl, programs[which], index)?;
            pass.set_pipeline(&pipelines[which]);
            pass.bind_program()?;
            pass.draw(0..1, 0..1);
        }
        Ok(())
    });
    assert_eq!(drawn, (0..DRAWS).map(|index| [index as u8 / 2; 4]).collect::<Vec<_>>());
}

#[test]
fn a_batch_draws_with_its_own_copy_of_the_uniforms() {
    let gl = gpu();
    let program = use_pair(&gl, POINT, SHADE);
    let other = Offscreen::new(&gl, Target::surface(DRAWS, 1)).unwrap();
    let [x, shade] = ["x", "shade"].map(|name| gl.get_uniform_location(program, name).unwrap());
    let drawn = in_own_pass(&gl, DRAWS, |pass| {
        pass.set_pipeline(&point_pipeline(&gl, program));
        let mut batch = pass.batch()?;
        for index in 0..DRAWS {
            batch.set_uniform(x, centre_of(index))?;
            if index % 2 == 0 {
                batch.set_uniform(shade, index as i32 / 2)?;
            }
            batch.draw(0..1, 0..1)?;
            // Other work on the context sends the ring to the queue while the batch has room in it.
            if index % 50 == 20 {
                aim_at_pixel(&gl, program, 200)?;
                other.draw(&other.render_state(), &Draw::arrays(Primitive::Points, 0..1))?;
            }
        }
        Ok(())
    });
    assert_eq!(drawn, (0..DRAWS).map(|index| [index as u8 / 2; 4]).collect::<Vec<_>>());
    assert_eq!((pixels(&other)[200], gl.get_uniform(program, shade.unwrap())), ([100; 4], Ok(vec![100])));
}

#[test]
fn a_batch_starts_from_the_programs_values_and_checks_what_is_set() {
    let gl = gpu();
    let fragment =
        "#version 330\nuniform mat2 m; uniform bool on[2]; uniform float red; uniform sampler2D s; out vec4 c;
        void main() { c = vec4(red, m[1][0], on[1], textureSize(s, 0).x); }";
    let program = use_pair(&gl, POINT, fragment);
    let at = |name| gl.get_uniform_location(program, name).unwrap();
    gl.set_uniform(program, "red", 1.0).unwrap();
    let drawn = in_own_pass(&gl, 1, |pass| {
        pass.set_pipeline(&point_pipeline(&gl, program));
        let mut batch = pass.batch()?;
        batch.set_uniform(at("m"), [[0.0, 0.0], [0.2, 0.0]])?;
        batch.set_uniform(at("on[1]"), 7)?;
        batch.set_uniform(None, 0.0)?;
        assert!(matches!(batch.set_uniform(at("s"), 1), Err(Error::InvalidOperation(_))));
        assert!(matches!(batch.set_uniform(at("red"), 0), Err(Error::InvalidOperation(_))));
        assert!(matches!(batch.set_uniform(at("m"), [0.0; 3]), Err(Error::InvalidValue(_))));
        batch.draw(0..1, 0..1)
    });
    assert_eq!(drawn, [[255, 51, 255, 255]]);
    assert!(matches!(gl.uniform_2_f32_slice(None, &[0.0; 3]), Err(Error::InvalidValue(_))), "even with no location");
}
