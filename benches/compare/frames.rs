//! The gallery's full-screen shaders, against the same in WGSL.

use glshade::{Context, Draw, Offscreen, Primitive, ShaderType, Target, wgpu};
use wgpu::util::DeviceExt;

use crate::measure::{assert_alike, best_of, row, time};

const SIZE: [u32; 2] = [960, 540];
const VERTEX: &str = "#version 330
    void main() { gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0, 0.0, 1.0); }";
const MARBLES: &str = concat!(
    "#version 330\nuniform vec2 resolution; uniform float time;\n#define iResolution resolution\n#define iTime time\n",
    include_str!("../../shaders/gallery/marbles.frag"),
    "out vec4 color; void main() { mainImage(color, gl_FragCoord.xy); }"
);

pub fn pipeline(
    device: &wgpu::Device,
    layout: Option<&wgpu::PipelineLayout>,
    [vertex, fragment]: [&wgpu::ShaderModule; 2],
    entry_point: Option<&str>,
) -> wgpu::RenderPipeline {
    let targets = [Some(Offscreen::COLOR_FORMAT.into())];
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout,
        vertex: wgpu::VertexState {
            module: vertex,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module: fragment,
            entry_point,
            compilation_options: Default::default(),
            targets: &targets,
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}

pub fn begin_pass<'e>(encoder: &'e mut wgpu::CommandEncoder, target: &Offscreen<'_>) -> wgpu::RenderPass<'e> {
    let ops = wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store };
    let color = wgpu::RenderPassColorAttachment { view: target.view(), depth_slice: None, resolve_target: None, ops };
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments: &[Some(color)], ..Default::default() })
}

pub fn run(gl: &Context) {
    let device = gl.device().unwrap();
    let module = device.create_shader_module(wgpu::include_wgsl!("gallery.wgsl"));
    let (resolution, seconds) = (SIZE.map(|side| side as f32), 3.0_f32);
    let values = [resolution[0], resolution[1], seconds, 0.0];
    let uniforms = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: None,
        contents: bytemuck::cast_slice(&values),
        usage: wgpu::BufferUsages::UNIFORM,
    });
    let [ours, theirs] = [(); 2].map(|()| Offscreen::new(gl, Target::surface(SIZE[0], SIZE[1])).unwrap());
    let wait = || _ = device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    let shaders = [
        ("aurora", include_str!("../../shaders/gallery/aurora.frag")),
        ("stained_glass", concat!("#version 130\n", include_str!("../../shaders/gallery/stained_glass.frag"))),
        ("marbles", MARBLES),
    ];
    for (name, source) in shaders {
        let program = gl.build_program(&[(ShaderType::Vertex, VERTEX), (ShaderType::Fragment, source)]).unwrap();
        gl.use_program(program).unwrap();
        gl.set_uniform(program, "resolution", resolution).unwrap();
        gl.uniform_1_f32(gl.get_uniform_location(program, "time").unwrap(), seconds).unwrap();
        let pipeline = pipeline(device, None, [&module; 2], Some(name));
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &[wgpu::BindGroupEntry { binding: 0, resource: uniforms.as_entire_binding() }],
        });
        let glsl = || {
            ours.draw(&ours.render_state(), &Draw::arrays(Primitive::Triangles, 0..3)).unwrap();
            wait();
        };
        let wgsl = || {
            let mut encoder = device.create_command_encoder(&Default::default());
            let mut pass = begin_pass(&mut encoder, &theirs);
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, &group, &[]);
            pass.draw(0..3, 0..1);
            drop(pass);
            gl.queue().unwrap().submit([encoder.finish()]);
            wait();
        };
        row(&format!("a frame of `{name}`, against WGSL"), best_of(30, || time(glsl), || time(wgsl)));
        assert_alike(name, &ours.read_pixels().unwrap(), &theirs.read_pixels().unwrap());
    }
}
