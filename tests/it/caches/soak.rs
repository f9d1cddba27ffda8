//! A long-running host: memory follows what the recent frames need.

use glshade::ShaderType::{Fragment, Geometry, Vertex};
use glshade::{Context, Draw, MemoryUsage, Offscreen, Primitive, Program, RenderState, Target, wgpu};

use crate::support::*;

const MIB: u64 = 1 << 20;
const HIDDEN: &str =
    "#version 330\nuniform float x; void main() { gl_Position = vec4(x + 9.0, gl_VertexID & 1, 0, 1); }";
const SIX_FACES: &str = "#version 330
    layout(triangles) in; layout(triangle_strip, max_vertices = 18) out; out vec4 place;
    void main() {
        if (gl_in[0].gl_Position.x > 1.0) return;
        for (int i = 0; i < 18; i++) { place = gl_Position = gl_in[i % 3].gl_Position; EmitVertex(); }
    }";
const PLACE: &str = "#version 330\nin vec4 place; out vec4 c; void main() { c = place; }";
const SAMPLE: &str = "#version 330\nuniform sampler2D s; out vec4 c; void main() { c = texture(s, vec2(0.5)); }";

/// One pass with these draws, and the wait for it.
fn frame(gl: &Context, target: &Offscreen<'_>, draws: impl IntoIterator<Item = (Program, RenderState, Draw<'static>)>) {
    gl.submit(|encoder| {
        let prepare =
            |(program, state, draw)| gl.use_program(program).and_then(|()| gl.prepare_draw(encoder, &state, &draw));
        let prepared = draws.into_iter().map(prepare).collect::<glshade::Result<Vec<_>>>()?;
        let color = wgpu::RenderPassColorAttachment {
            view: target.view(),
            depth_slice: None,
            resolve_target: None,
            ops: Default::default(),
        };
        let depth_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Store });
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(color)],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: target.depth_view(),
                depth_ops,
                stencil_ops: None,
            }),
            ..Default::default()
        });
        prepared.iter().for_each(|draw| draw.record(&mut pass));
        Ok(())
    })
    .unwrap();
    gl.device().unwrap().poll(wgpu::PollType::wait_indefinitely()).unwrap();
}

fn biased(target: &Offscreen<'_>, bias: u32) -> RenderState {
    let mut state = target.render_state().with_depth(Offscreen::DEPTH_FORMAT);
    state.depth_stencil.as_mut().unwrap().bias.constant = bias as i32;
    state
}

fn triangles(count: u32) -> Draw<'static> {
    Draw::arrays(Primitive::Triangles, 0..3 * count)
}

/// A figure of this process in MiB, where Linux gives it: `VmRSS` is resident now, and `VmHWM` the most so far.
fn resident(field: &str) -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find(|line| line.starts_with(field))?;
    Some(line.split_whitespace().nth(1)?.parse::<u64>().ok()? >> 10)
}

/// Runs the calling test again in a process of its own, so that no other test counts in its memory.
fn alone(test: impl FnOnce(&Context, &Offscreen<'_>)) {
    const IS_ALONE: &str = "GLSHADE_TEST_IS_ALONE";
    if std::env::var_os(IS_ALONE).is_some() {
        let gl = gpu();
        test(&gl, &Offscreen::new(&gl, Target::surface(2, 2)).unwrap());
        let peak = resident("VmHWM");
        println!("at most {peak:?} MiB were resident");
        return assert!(peak.is_none_or(|peak| peak < 400));
    }
    let mut again = std::process::Command::new(std::env::current_exe().unwrap());
    again.args(["--exact", "--nocapture", std::thread::current().name().unwrap()]).env(IS_ALONE, "1");
    let output = again.output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
    println!("{printed}");
    assert!(printed.contains("1 passed"));
}

#[test]
fn small_draws_do_not_take_the_large_scratch_buffer() {
    alone(|gl, target| {
        let program = use_stages(gl, &[(Vertex, HIDDEN), (Geometry, SIX_FACES), (Fragment, PLACE)]);
        for number in 0..50 {
            let sizes = std::iter::repeat_n(1, number).chain([72_000]);
            frame(gl, target, sizes.map(|size| (program, biased(target, 0), triangles(size))));
            assert!(gl.memory_usage().scratch_bytes <= 66 * MIB);
        }
        gl.use_program(None).and(gl.delete_program(program)).unwrap();
        let MemoryUsage { scratch_bytes, pipelines, .. } = gl.memory_usage();
        assert_eq!((scratch_bytes, pipelines), (0, 0), "a deleted program takes its own with it");
    });
}

#[test]
fn a_state_that_changes_in_each_frame_does_not_pile_up_pipelines() {
    alone(|gl, target| {
        let program = use_pair(gl, HIDDEN, "void main() {}");
        let frames = std::env::var("GLSHADE_SOAK_FRAMES").map_or(600, |frames| frames.parse().unwrap());
        (0..frames).for_each(|number| frame(gl, target, [(program, biased(target, number), triangles(1))]));
        assert_eq!(gl.memory_usage().pipelines, 256);
    });
}

#[test]
fn memory_levels_off_and_comes_back() {
    alone(|gl, target| {
        let staged = use_stages(gl, &[(Vertex, HIDDEN), (Geometry, SIX_FACES), (Fragment, PLACE)]);
        let plain = use_pair(gl, HIDDEN, SAMPLE);
        let busy_frame = |number: u32| {
            let scattered = number.wrapping_mul(2_654_435_761) >> 8;
            let texture = Offscreen::new(gl, Target::texture(64 + scattered % 200, 256)).unwrap();
            let view = if number.is_multiple_of(3) { texture.depth_view() } else { texture.view() };
            let sampler = wgpu::SamplerDescriptor { lod_max_clamp: number as f32, ..Default::default() };
            gl.bind_texture(0, wgpu::TextureViewDimension::D2, view, &sampler).unwrap();
            gl.set_uniform(plain, "x", number as f32).unwrap();
            let draws = [
                (staged, biased(target, 0), triangles(1 + scattered % (1 << (number % 13)))),
                (plain, biased(target, number), triangles(1)),
                (plain, biased(target, 0), Draw::arrays(Primitive::LineLoop, 0..2 + scattered % 5000)),
            ];
            frame(gl, target, draws);
        };
        (0..350).for_each(busy_frame);
        let (full, settled) = (gl.memory_usage(), resident("VmRSS"));
        (350..700).for_each(busy_frame);
        let (later, grown) =
            (gl.memory_usage(), resident("VmRSS").zip(settled).map(|(now, then)| now.saturating_sub(then)));
        println!("{full:?} and {settled:?} MiB, then {later:?} and {grown:?} MiB more");
        assert_eq!((full.pipelines, full.samplers), (257, 256));
        assert_eq!((later.pipelines, later.samplers, later.variants), (full.pipelines, full.samplers, full.variants));
        assert!(later.scratch_bytes <= 16 * MIB && later.index_bytes <= 3 * MIB && later.uniform_bytes <= MIB);
        assert!(grown.is_none_or(|grown| grown < 20));

        (0..1100).for_each(|_| frame(gl, target, [(plain, biased(target, 0), triangles(1))]));
        let idle = gl.memory_usage();
        assert_eq!((idle.scratch_bytes, idle.index_bytes, idle.compiled_shaders, idle.pipelines), (0, 0, 0, 17));
        assert!(idle.samplers <= 1);

        busy_frame(0);
        gl.trim_memory();
        assert_eq!(gl.memory_usage(), MemoryUsage::default());
        busy_frame(1);
    });
}
