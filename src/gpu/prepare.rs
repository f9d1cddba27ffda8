//! The first step of a draw, and dispatches: a context's state becomes a pipeline and bind groups.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::bindings::Resolution;
use super::executable::Built;
use super::pipeline::PipelineKey;
use super::prepared_draw::{Command, Groups, Recording};
use super::primitive::list_topology;
use super::uniform_upload::{self, Header};
use super::vertex_input::{self, Constants};
use super::{
    Bindings, Draw, Executable, Gpu, PreparedDraw, Primitive, ProvokingVertex, RenderState, Target, emulation,
};
use crate::Result;
use crate::error::ensure;
use crate::link::Variant;

/// The bind group of the last draw, with all that it was made from.
struct Bound {
    executable: Arc<Executable>,
    binding_changes: u64,
    resolution: Resolution,
    built: Arc<Built>,
    group: wgpu::BindGroup,
}

/// The drawing state of one context.
#[derive(Default)]
pub(crate) struct Drawer {
    pub bindings: Bindings,
    /// What `glVertexAttrib` has set, by location.
    pub constant_attributes: FxHashMap<u32, [u32; 4]>,
    bound: Option<Bound>,
}

/// Why a draw must run through compute passes, if it must.
fn emulation_reason(executable: &Executable, state: &RenderState, draw: &Draw<'_>) -> Option<&'static str> {
    let (needs, indexed) = (&executable.needs, draw.indices.is_some());
    let sized = state.point_size.map_or(needs.writes_point_size, |size| size != 1.0);
    let reasons = [
        (executable.linked.is_always_emulated(), "the program has a geometry or tessellation stage"),
        (draw.mode == Primitive::Points && (sized || needs.reads_point_coord), "the points have a size"),
        (needs.reads_primitive_id, "the fragment shader reads `gl_PrimitiveID`"),
        (indexed && draw.mode.native().is_none(), "wgpu lacks this primitive mode"),
        (
            indexed && moves_provoking_vertex(executable, state, draw),
            "flat varyings take the last vertex (see `RenderState::provoking_vertex`)",
        ),
    ];
    reasons.into_iter().find(|reason| reason.0).map(|reason| reason.1)
}

fn moves_provoking_vertex(executable: &Executable, state: &RenderState, draw: &Draw<'_>) -> bool {
    executable.needs.has_flat_varyings
        && state.provoking_vertex == ProvokingVertex::Last
        && draw.mode != Primitive::Points
}

impl Drawer {
    /// Must follow any change to `bindings`.
    pub fn forget_program(&mut self) {
        self.bound = None;
    }

    /// Uploads the uniforms and binds the resources. `extra` are the sizes of what `push_extra` will add to the ring.
    fn groups<T>(
        &mut self,
        gpu: &Gpu,
        executable: &Arc<Executable>,
        mut variant: Variant,
        header: Header,
        extra: impl Iterator<Item = u32>,
        push_extra: impl FnOnce(&super::ring::Chunk) -> Result<T>,
    ) -> Result<(Arc<Built>, Groups, T)> {
        let (linked, values) = (&executable.linked, &mut *executable.values.lock());
        let draw_state = |variant: &Variant| (variant.emulated, variant.further_targets, variant.clip_distances);
        let is_current = |bound: &Bound| {
            Arc::ptr_eq(&bound.executable, executable)
                && bound.binding_changes == values.binding_changes
                && draw_state(&bound.built.variant) == draw_state(&variant)
        };
        self.bound.take_if(|bound| !is_current(bound));
        let bound = match &mut self.bound {
            Some(bound) => bound,
            empty => {
                let resolution = self.bindings.resolve(gpu, linked, values)?;
                (variant.unfilterable, variant.image_formats) =
                    (resolution.unfilterable.clone(), resolution.image_formats.clone());
                let built = executable.built(gpu, &variant)?;
                let group = resolution.bind_group(gpu, &built.groups[1])?;
                empty.insert(Bound {
                    executable: executable.clone(),
                    binding_changes: values.binding_changes,
                    resolution,
                    built,
                    group,
                })
            }
        };
        for (stage, offset, words) in &bound.resolution.addressing {
            uniform_upload::set_words(values, *stage, *offset, words);
        }
        let mut ring = gpu.ring.lock();
        let chunk = ring.reserve(gpu, uniform_upload::block_sizes(linked).chain(extra))?;
        let (uniforms, offsets) = uniform_upload::upload(gpu, &chunk, linked, &bound.built, values, header)?;
        let pushed = push_extra(&chunk)?;
        Ok((bound.built.clone(), Groups { chunk, uniforms, offsets, resources: bound.group.clone() }, pushed))
    }

    pub fn prepare(
        &mut self,
        gpu: &Gpu,
        executable: &Arc<Executable>,
        encoder: &mut wgpu::CommandEncoder,
        state: &RenderState,
        draw: &Draw<'_>,
    ) -> Result<PreparedDraw> {
        let (linked, needs) = (&executable.linked, &executable.needs);
        emulation::check_mode(linked, state, draw.mode)?;
        if draw.instances.is_empty() || draw.mode.count(draw.vertex_count(), state.patch_vertices) == 0 {
            return Ok(PreparedDraw(None));
        }
        let reason = emulation_reason(executable, state, draw);
        vertex_input::check_buffers(draw, reason)?;
        let variant = Variant {
            emulated: reason.is_some(),
            further_targets: if needs.broadcasts_color { state.colors.len().saturating_sub(1) as u32 } else { 0 },
            clip_distances: if needs.writes_clip_distances { state.clip_distances } else { 0 },
            ..Variant::default()
        };
        let header = Header::new(state.target, draw.base_vertex(), draw.instances.start);
        let constants = vertex_input::constants(linked, draw, &self.constant_attributes);
        let recording = if variant.emulated {
            let plan = emulation::Plan::new(gpu, linked, state, draw, &constants)?;
            let (built, groups, offsets) =
                self.groups(gpu, executable, variant, header, plan.ring_sizes(), |chunk| Ok(plan.push(chunk)))?;
            plan.run(gpu, &built, groups, &offsets, encoder)?
        } else {
            let push =
                |chunk: &super::ring::Chunk| Ok((!constants.words.is_empty()).then(|| chunk.push(&constants.words)));
            let (built, groups, offset) =
                self.groups(gpu, executable, variant, header, std::iter::once(4 * constants.words.len() as u32), push)?;
            native_draw(gpu, executable, &built, groups, (state, draw), offset.map(|offset| (&constants, offset)))?
        };
        Ok(PreparedDraw(Some(recording)))
    }

    pub fn bind(
        &mut self,
        gpu: &Gpu,
        executable: &Arc<Executable>,
        pass: &mut wgpu::RenderPass<'_>,
        target: Target,
    ) -> Result<()> {
        ensure!(
            executable.linked.stages.len() == 2,
            InvalidOperation,
            "only a program with just vertex and fragment stages can be bound to a pipeline of the host's"
        );
        let (built, groups, ()) = self.groups(
            gpu,
            executable,
            Variant::default(),
            Header::new(target, 0, 0),
            std::iter::empty(),
            |_| Ok(()),
        )?;
        ensure!(
            built.variant == Variant::default(),
            InvalidOperation,
            "a bound texture cannot be filtered, or an image has another format, so the program's layouts do not fit; use `prepare_draw`"
        );
        groups.set_for_render(pass);
        Ok(())
    }

    /// Opens a compute pass in which all is set but the dispatch itself.
    pub fn begin_dispatch<'e>(
        &mut self,
        gpu: &Gpu,
        executable: &Arc<Executable>,
        encoder: &'e mut wgpu::CommandEncoder,
    ) -> Result<wgpu::ComputePass<'e>> {
        ensure!(
            executable.linked.reflection.work_group_size.is_some(),
            InvalidOperation,
            "the current program has no compute shader"
        );
        let (built, groups, ()) =
            self.groups(gpu, executable, Variant::default(), Header::default(), std::iter::empty(), |_| Ok(()))?;
        let pipeline = &built.kernels(gpu)?[0].1;
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(pipeline);
        groups.set_for_compute(&mut pass);
        Ok(pass)
    }
}

fn native_draw(
    gpu: &Gpu,
    executable: &Executable,
    built: &Built,
    groups: Groups,
    (state, draw): (&RenderState, &Draw<'_>),
    constants: Option<(&Constants, u32)>,
) -> Result<Recording> {
    let mut layouts: SmallVec<[_; 4]> = draw.vertex_buffers.iter().map(|source| source.layout.clone()).collect();
    let mut vertex_buffers: SmallVec<_> =
        draw.vertex_buffers.iter().map(|source| (source.buffer.clone(), source.offset)).collect();
    if let Some((constants, offset)) = constants {
        layouts.push(wgpu::VertexBufferLayout {
            array_stride: 0,
            step_mode: wgpu::VertexStepMode::Instance,
            attributes: &constants.attributes,
        });
        vertex_buffers.push((groups.chunk.buffer.clone(), offset.into()));
    }
    let native = draw.mode.native().filter(|_| !moves_provoking_vertex(executable, state, draw));
    let mut key = PipelineKey::new(state, &layouts, native.unwrap_or(list_topology(draw.mode.corners())));
    let (range, instances) = (draw.range.clone(), draw.instances.clone());
    let command = match (&draw.indices, native) {
        (Some(indices), _) => {
            key.primitive.strip_index_format = key.primitive.topology.is_strip().then_some(indices.format);
            Command::Indexed {
                buffer: indices.buffer.clone(),
                format: indices.format,
                indices: range,
                base_vertex: indices.base_vertex,
                instances,
            }
        }
        (None, Some(_)) => Command::Arrays { vertices: range, instances },
        (None, None) => {
            let buffer = gpu.index_list(
                draw.mode,
                draw.vertex_count(),
                executable.needs.has_flat_varyings.then_some(state.provoking_vertex),
            )?;
            Command::Indexed {
                indices: 0..(buffer.size() / 4) as u32,
                buffer,
                format: wgpu::IndexFormat::Uint32,
                base_vertex: range.start as i32,
                instances,
            }
        }
    };
    Ok(Recording { pipeline: built.pipeline(gpu, &executable.linked, &key)?, groups, vertex_buffers, command })
}
