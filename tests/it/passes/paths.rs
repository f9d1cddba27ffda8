//! The table of cases, on every way to draw. A path gives OpenGL's pixels, or an error that names what it lacks.

use glshade::wgpu::util::{DeviceExt, RenderEncoder};
use glshade::wgpu::{self, BufferUsages as Usage};
use glshade::{
    Context, Draw, DrawPart, Offscreen, ProgramPass, ProgramVariant, RenderState, Result, ShaderType, Target,
};

use super::cases::{self, Case, INDICES, Part, TEXEL, Texture, WIDTH};
use crate::support::*;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Way {
    Prepared,
    Bound,
    Batch,
}

#[derive(Clone, Copy, Debug)]
struct Path {
    way: Way,
    indirect: bool,
    bundled: bool,
}

impl Path {
    fn all() -> impl Iterator<Item = Self> {
        let choices = [(false, false), (false, true), (true, false), (true, true)];
        let ways = [Way::Prepared, Way::Bound, Way::Batch].into_iter();
        ways.flat_map(move |way| choices.map(|(indirect, bundled)| Self { way, indirect, bundled }))
    }

    fn has_multiple_draws(self) -> bool {
        self.way == Way::Prepared || (self.way == Way::Bound && self.indirect && !self.bundled)
    }
}

pub fn one_texel(gl: &Context, format: wgpu::TextureFormat) -> wgpu::TextureView {
    let mut descriptor = wgpu::TextureDescriptor {
        label: None,
        size: Default::default(),
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
        texture_binding_view_dimension: None,
    };
    let device = gl.device().unwrap();
    if !format.has_depth_aspect() {
        let texture =
            device.create_texture_with_data(gl.queue().unwrap(), &descriptor, Default::default(), &TEXEL.to_le_bytes());
        return texture.create_view(&Default::default());
    }
    descriptor.usage |= wgpu::TextureUsages::RENDER_ATTACHMENT;
    let view = device.create_texture(&descriptor).create_view(&Default::default());
    let depth_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(TEXEL), store: wgpu::StoreOp::Store });
    let depth_stencil_attachment =
        Some(wgpu::RenderPassDepthStencilAttachment { view: &view, depth_ops, stencil_ops: None });
    let clear = wgpu::RenderPassDescriptor { depth_stencil_attachment, ..Default::default() };
    gl.submit(|encoder| {
        encoder.begin_render_pass(&clear);
        Ok(())
    })
    .unwrap();
    view
}

pub fn pipeline_of(
    gl: &Context,
    variant: &ProgramVariant,
    state: &RenderState,
    topology: wgpu::PrimitiveTopology,
) -> wgpu::RenderPipeline {
    gl.device().unwrap().create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: Some(variant.pipeline_layout()),
        vertex: wgpu::VertexState {
            module: variant.module(ShaderType::Vertex).unwrap(),
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module: variant.module(ShaderType::Fragment).unwrap(),
            entry_point: None,
            compilation_options: Default::default(),
            targets: &state.colors,
        }),
        primitive: wgpu::PrimitiveState { topology, ..Default::default() },
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}

pub fn bundle_encoder<'g>(gl: &'g Context, attachments: usize) -> wgpu::RenderBundleEncoder<'g> {
    gl.device().unwrap().create_render_bundle_encoder(&wgpu::RenderBundleEncoderDescriptor {
        color_formats: &vec![Some(Offscreen::COLOR_FORMAT); attachments],
        sample_count: 1,
        ..Default::default()
    })
}

/// The words of a case's indirect buffer, which are the same in OpenGL.
pub fn indirect_words(case: &Case) -> Vec<u32> {
    let words = |Part { range, base_vertex, instances }: &Part| {
        let bases = case.indexed.then_some(*base_vertex as u32).into_iter().chain([instances.start]);
        [range.len() as u32, instances.len() as u32, range.start].into_iter().chain(bases)
    };
    case.parts.iter().flat_map(words).collect()
}

struct Scene<'s> {
    gl: &'s Context,
    case: &'s Case,
    path: Path,
    state: RenderState,
    targets: Vec<Offscreen<'s>>,
    indices: wgpu::Buffer,
    arguments: wgpu::Buffer,
}

impl Scene<'_> {
    fn begin_pass<'e>(&self, encoder: &'e mut wgpu::CommandEncoder) -> wgpu::RenderPass<'e> {
        let colors = self.targets.iter().map(|target| {
            Some(wgpu::RenderPassColorAttachment {
                view: target.view(),
                depth_slice: None,
                resolve_target: None,
                ops: Default::default(),
            })
        });
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &colors.collect::<Vec<_>>(),
            ..Default::default()
        })
    }

    fn draw_prepared(&self, encoder: &mut wgpu::CommandEncoder) -> Result<()> {
        let Self { gl, case, path, .. } = *self;
        let part = |part: &Part| {
            DrawPart::new(part.range.clone()).with_instances(part.instances.clone()).with_base_vertex(part.base_vertex)
        };
        let (parts, first) = (case.parts.iter().map(part).collect::<Vec<_>>(), case.parts[0].clone());
        let draw = match case.indexed {
            true => Draw::elements(case.mode, first.range, &self.indices, wgpu::IndexFormat::Uint32),
            false => Draw::arrays(case.mode, first.range),
        };
        let draw = match parts.len() {
            count if path.indirect => draw.with_indirect(&self.arguments, 0, count as u32),
            1 => draw.with_instances(first.instances).with_base_vertex(first.base_vertex),
            _ => draw.with_parts(&parts),
        };
        let prepared = gl.prepare_draw(encoder, &self.state, &draw)?;
        if path.bundled {
            let mut bundle = bundle_encoder(gl, case.attachments);
            prepared.record_bundle(&mut bundle);
            self.begin_pass(encoder).execute_bundles([&bundle.finish(&Default::default())]);
        } else {
            prepared.record(&mut self.begin_pass(encoder));
        }
        Ok(())
    }

    fn bind_in<'e, E: RenderEncoder<'e>>(&self, pass: &mut ProgramPass<'_, 'e, E>) -> Result<()> {
        let variant = self.gl.program_variant(&self.state, self.case.mode)?;
        let is_points = self.case.mode == glshade::Primitive::Points;
        let topology = if is_points { wgpu::PrimitiveTopology::PointList } else { Default::default() };
        pass.set_pipeline(&pipeline_of(self.gl, &variant, &self.state, topology));
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.use_variant(&variant);
        pass.bind_program()
    }

    fn draw_in<'e, E: RenderEncoder<'e>>(&self, pass: &mut ProgramPass<'_, 'e, E>) -> Result<()> {
        self.bind_in(pass)?;
        let Part { range, base_vertex, instances } = self.case.parts[0].clone();
        match (self.path.way, self.path.indirect, self.case.indexed) {
            (Way::Batch, false, false) => pass.batch()?.draw(range, instances)?,
            (Way::Batch, false, true) => pass.batch()?.draw_indexed(range, base_vertex, instances)?,
            (Way::Batch, true, false) => pass.batch()?.draw_indirect(&self.arguments, 0)?,
            (Way::Batch, true, true) => pass.batch()?.draw_indexed_indirect(&self.arguments, 0)?,
            (_, false, false) => pass.draw(range, instances),
            (_, false, true) => pass.draw_indexed(range, base_vertex, instances),
            (_, true, false) => pass.draw_indirect(&self.arguments, 0),
            (_, true, true) => pass.draw_indexed_indirect(&self.arguments, 0),
        }
        Ok(())
    }

    fn draw(&self, encoder: &mut wgpu::CommandEncoder) -> Result<()> {
        let Self { gl, case, path, .. } = *self;
        if path.way == Way::Prepared {
            return self.draw_prepared(encoder);
        }
        let mut own_pass = self.begin_pass(encoder);
        if path.bundled {
            let mut bundle = bundle_encoder(gl, case.attachments);
            self.draw_in(&mut gl.wrap_bundle(&mut bundle, self.state.target))?;
            own_pass.execute_bundles([&bundle.finish(&Default::default())]);
            return Ok(());
        }
        let mut pass = gl.wrap_pass(&mut own_pass, self.state.target);
        match case.parts.len() as u32 {
            1 => self.draw_in(&mut pass),
            count if case.indexed => {
                self.bind_in(&mut pass).map(|()| pass.multi_draw_indexed_indirect(&self.arguments, 0, count))
            }
            count => self.bind_in(&mut pass).map(|()| pass.multi_draw_indirect(&self.arguments, 0, count)),
        }
    }
}

/// Gives the cases that some path refused.
fn run_table(gl: &Context) -> Vec<&'static str> {
    let has_first_instance = gl.device().unwrap().features().contains(wgpu::Features::INDIRECT_FIRST_INSTANCE);
    let (mut refused, size) = (Vec::new(), Target::texture(WIDTH, 1));
    for case in &cases::all() {
        use_pair(gl, &case.vertex_source(), &case.fragment_source());
        if case.texture != Texture::None {
            let format = if case.texture == Texture::Depth {
                wgpu::TextureFormat::Depth32Float
            } else {
                wgpu::TextureFormat::R32Float
            };
            gl.bind_texture(0, wgpu::TextureViewDimension::D2, &one_texel(gl, format), &Default::default()).unwrap();
        }
        let is_possible = |path: &Path| {
            (case.parts.len() == 1 || path.has_multiple_draws())
                && (!path.indirect || has_first_instance || case.parts.iter().all(|part| part.instances.start == 0))
        };
        for path in Path::all().filter(is_possible) {
            let counter = buffer(gl, Usage::STORAGE | Usage::COPY_SRC, &[0_u32]);
            gl.bind_storage_buffer(0, counter.slice(..)).unwrap();
            let mut state = RenderState::without_color(size);
            state.colors = vec![Some(Offscreen::COLOR_FORMAT.into()); case.attachments];
            state.clip_distances = case.clip_distances;
            let scene = Scene {
                gl,
                case,
                path,
                state,
                targets: (0..case.attachments).map(|_| Offscreen::new(gl, size).unwrap()).collect(),
                indices: buffer(gl, Usage::INDEX | Usage::STORAGE, &INDICES),
                arguments: buffer(gl, Usage::INDIRECT | Usage::COPY_SRC, &indirect_words(case)),
            };
            let Err(error) = gl.submit(|encoder| scene.draw(encoder)) else {
                scene
                    .targets
                    .iter()
                    .for_each(|target| assert_eq!(pixels(target), case.pixels, "{}, {path:?}", case.name));
                assert_eq!(words(gl, &counter), [case.count], "{}, {path:?}", case.name);
                continue;
            };
            let (message, way_out) =
                (error.to_string(), if path.way == Way::Prepared { "with_parts" } else { "prepare_draw" });
            let is_named =
                case.obstacles.iter().any(|obstacle| message.contains(obstacle)) && message.contains(way_out);
            assert!(is_named && (path.way != Way::Prepared || path.indirect), "{}, {path:?}: {message}", case.name);
            assert!(path.indirect || !message.contains("indirect"), "{}, {path:?}: {message}", case.name);
            refused.push(case.name);
        }
    }
    refused.dedup();
    refused
}

fn gpu_with(required_features: wgpu::Features) -> Option<Context> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(wgpu::util::initialize_adapter_from_env_or_default(&instance, None)).unwrap();
    let descriptor = wgpu::DeviceDescriptor { required_features, ..Default::default() };
    pollster::block_on(adapter.request_device(&descriptor)).ok().map(|(device, queue)| Context::new(&device, &queue))
}

#[test]
fn a_draw_means_the_same_on_every_path_with_all_features() {
    let gl = gpu();
    let (refused, device) = (run_table(&gl), gl.device().unwrap());
    let native = wgpu::Features::SHADER_DRAW_INDEX | wgpu::Features::PRIMITIVE_INDEX;
    if device.adapter_info().backend == wgpu::Backend::Vulkan && device.features().contains(native) {
        assert_eq!(refused, ["the bases of sized points", "flat varyings from the last vertex"]);
    }
}

#[test]
fn a_draw_means_the_same_on_every_path_with_no_features() {
    assert!(run_table(&gpu_with(wgpu::Features::empty()).unwrap()).contains(&"gl_PrimitiveID in each instance"));
}

#[test]
fn a_draw_means_the_same_on_every_path_where_shaders_are_not_told_the_bases() {
    match gpu_with(wgpu::Features::INDIRECT_FIRST_INSTANCE) {
        Some(gl) => assert!(run_table(&gl).contains(&"instances from 0")),
        None => eprintln!("skipped: the adapter's indirect draws have no first instance"),
    }
}
