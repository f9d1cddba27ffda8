//! The CPU time of setting four uniforms and drawing, against wgpu with dynamic offsets.

use glshade::{Context, Draw, Offscreen, Primitive, ShaderType, Target, wgpu};

use crate::frames::{begin_pass, pipeline};
use crate::heap;
use crate::measure::{best_of, row, time};

const DRAWS: u32 = 10_000;
const STRIDE: u32 = 256;
const VERTEX: &str = "#version 330
    uniform vec4 a, b; void main() { gl_Position = a + b * gl_VertexID; }";
const FRAGMENT: &str = "#version 330
    uniform vec4 c, d; out vec4 color; void main() { color = c * d; }";
const WGSL: &str = "
    struct Values { a: vec4f, b: vec4f, c: vec4f, d: vec4f }
    @group(0) @binding(0) var<uniform> u: Values;
    @vertex fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f { return u.a + u.b * f32(index); }
    @fragment fn fragment() -> @location(0) vec4f { return u.c * u.d; }";

type Frame<'f> = Box<dyn FnMut(&mut wgpu::CommandEncoder) + 'f>;

fn by_hand<'f>(gl: &'f Context, target: &'f Offscreen<'_>) -> Frame<'f> {
    let device = gl.device().unwrap();
    let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(WGSL.into()),
    });
    let size = wgpu::BufferSize::new(64);
    let ty = wgpu::BindingType::Buffer {
        ty: wgpu::BufferBindingType::Uniform,
        has_dynamic_offset: true,
        min_binding_size: size,
    };
    let entries =
        [wgpu::BindGroupLayoutEntry { binding: 0, visibility: wgpu::ShaderStages::VERTEX_FRAGMENT, ty, count: None }];
    let group_layout =
        device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries });
    let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        bind_group_layouts: &[Some(&group_layout)],
        ..Default::default()
    });
    let pipeline = pipeline(device, Some(&layout), [&module; 2], None);
    let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
    let buffer = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: (DRAWS * STRIDE).into(),
        usage,
        mapped_at_creation: false,
    });
    let resource = wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer: &buffer, offset: 0, size });
    let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &group_layout,
        entries: &[wgpu::BindGroupEntry { binding: 0, resource }],
    });
    let mut values = vec![[0.0_f32; STRIDE as usize / 4]; DRAWS as usize];
    Box::new(move |encoder| {
        let mut pass = begin_pass(encoder, target);
        pass.set_pipeline(&pipeline);
        for (draw, values) in (0..).zip(&mut values) {
            values[..16].fill(draw as f32);
            pass.set_bind_group(0, &group, &[draw * STRIDE]);
            pass.draw(0..3, 0..1);
        }
        gl.queue().unwrap().write_buffer(&buffer, 0, bytemuck::cast_slice(&values));
    })
}

/// The least that wgpu can do on a device with immediates.
fn by_hand_with_immediates<'f>(gl: &'f Context, target: &'f Offscreen<'_>) -> Frame<'f> {
    let device = gl.device().unwrap();
    let wgsl = WGSL.replace("@group(0) @binding(0) var<uniform>", "var<immediate>");
    let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(wgsl.into()),
    });
    let layout =
        device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor { immediate_size: 64, ..Default::default() });
    let pipeline = pipeline(device, Some(&layout), [&module; 2], None);
    Box::new(move |encoder| {
        let mut pass = begin_pass(encoder, target);
        pass.set_pipeline(&pipeline);
        for draw in 0..DRAWS {
            pass.set_immediates(0, bytemuck::cast_slice(&[draw as f32; 16]));
            pass.draw(0..3, 0..1);
        }
    })
}

/// The second device lacks immediates, so its uniforms take the way of all that are too many for immediates.
pub fn run(gl: &Context) {
    compare(gl, "");
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
        // wgpu's OpenGL back end would take the current context from Mesa's side of the other sections.
        backends: gl.device().unwrap().adapter_info().backend.into(),
        flags: wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL,
        ..wgpu::InstanceDescriptor::new_without_display_handle_from_env()
    });
    let adapter = pollster::block_on(wgpu::util::initialize_adapter_from_env_or_default(&instance, None)).unwrap();
    let mut descriptor = glshade::device_descriptor(&adapter);
    descriptor.required_features.remove(wgpu::Features::IMMEDIATES);
    let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).unwrap();
    compare(&Context::new(&device, &queue), " and no immediates");
}

fn compare(gl: &Context, condition: &str) {
    let (device, queue, size) = (gl.device().unwrap(), gl.queue().unwrap(), Target::surface(1, 1));
    let target = Offscreen::new(gl, size).unwrap();
    let program = gl.build_program(&[(ShaderType::Vertex, VERTEX), (ShaderType::Fragment, FRAGMENT)]).unwrap();
    gl.use_program(program).unwrap();
    let locations = ["a", "b", "c", "d"].map(|name| gl.get_uniform_location(program, name).unwrap());
    let set_uniforms =
        |draw: u32| locations.iter().for_each(|&location| gl.uniform_4_f32_slice(location, &[draw as f32; 4]).unwrap());
    let variant = gl.program_variant(&target.render_state(), Primitive::Triangles).unwrap();
    let modules = [ShaderType::Vertex, ShaderType::Fragment].map(|stage| variant.module(stage).unwrap());
    let own = pipeline(device, Some(variant.pipeline_layout()), modules, None);
    let bound: Frame<'_> = Box::new(|encoder| {
        let mut pass = begin_pass(encoder, &target);
        let mut pass = gl.wrap_pass(&mut pass, size);
        pass.use_variant(&variant);
        pass.set_pipeline(&own);
        for draw in 0..DRAWS {
            set_uniforms(draw);
            pass.bind_program().unwrap();
            pass.draw(0..3, 0..1);
        }
    });
    let batched: Frame<'_> = Box::new(|encoder| {
        let mut pass = begin_pass(encoder, &target);
        let mut pass = gl.wrap_pass(&mut pass, size);
        pass.use_variant(&variant);
        pass.set_pipeline(&own);
        let mut batch = pass.batch().unwrap();
        for draw in 0..DRAWS {
            locations.iter().for_each(|&location| batch.set_uniform(location, [draw as f32; 4]).unwrap());
            batch.draw(0..3, 0..1).unwrap();
        }
    });
    let (state, mut draws) = (target.render_state(), Vec::new());
    let prepared: Frame<'_> = Box::new(|encoder| {
        for draw in 0..DRAWS {
            set_uniforms(draw);
            draws.push(gl.prepare_draw(encoder, &state, &Draw::arrays(Primitive::Triangles, 0..3)).unwrap());
        }
        let mut pass = begin_pass(encoder, &target);
        draws.drain(..).for_each(|draw| draw.record(&mut pass));
    });
    // Up to and including the submit, but not the wait for the GPU.
    let frame = |record: &mut Frame<'_>| {
        let mut encoder = device.create_command_encoder(&Default::default());
        let elapsed = time(|| {
            record(&mut encoder);
            queue.submit([encoder.finish()]);
        });
        device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        elapsed
    };
    let mut peer = by_hand(gl, &target);
    for (name, mut ours) in [("DrawBatch", batched), ("bind_program", bound), ("prepare_draw", prepared)] {
        row(
            &format!("{DRAWS} draws with `{name}`{condition}, against wgpu by hand"),
            best_of(30, || frame(&mut ours), || frame(&mut peer)),
        );
        let [ours, peer] = [&mut ours, &mut peer].map(|record| heap::usage_of(|| _ = frame(record)).allocations);
        println!("| the same: allocations, with wgpu's own | {ours} | {peer} | |");
    }
    if device.features().contains(wgpu::Features::IMMEDIATES) {
        let mut control = by_hand_with_immediates(gl, &target);
        row(
            "control: wgpu by hand with immediates, against the same",
            best_of(30, || frame(&mut control), || frame(&mut peer)),
        );
    }
}
