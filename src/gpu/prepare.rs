//! The first step of a draw, and dispatches: a context's state becomes a pipeline and bind groups.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::bindings::Resolution;
use super::executable::Built;
use super::pipeline::PipelineKey;
use super::prepared_draw::{Command, Groups, Recording, SharedGroups};
use super::primitive::list_topology;
use super::ring::{Pending, Ring};
use super::uniform_upload::{self, Header, Offsets};
use super::vertex_input::{self, Constants};
use super::{Bindings, Draw, Executable, Gpu, PreparedDraw, Primitive, RenderState, emulation};
use crate::Result;
use crate::error::ensure;
use crate::link::{UniformValues, Variant};

/// The bind group of the last draw, with all that it was made from.
pub(super) struct Bound {
    executable: Arc<Executable>,
    binding_changes: u64,
    resolution: Resolution,
    built: Arc<Built>,
    group: wgpu::BindGroup,
    shared: Option<Arc<SharedGroups>>,
}

impl Bound {
    pub fn set_addressing(&self, values: &mut UniformValues) {
        for (stage, offset, words) in &self.resolution.addressing {
            uniform_upload::set_words(values, *stage, *offset, words);
        }
    }
}

/// The variant that fits the bindings, and where its uniforms now are.
pub(super) struct Uploaded<'d> {
    pub built: &'d Built,
    pub shared: &'d Arc<SharedGroups>,
    pub offsets: Offsets,
}

impl Uploaded<'_> {
    fn groups(&self) -> Groups {
        Groups { shared: self.shared.clone(), offsets: self.offsets.clone() }
    }
}

/// The drawing state of one context.
#[derive(Default)]
pub(crate) struct Drawer {
    pub bindings: Bindings,
    /// What `glVertexAttrib` has set, by location.
    pub constant_attributes: FxHashMap<u32, [u32; 4]>,
    pub(super) bound: Option<Bound>,
    pub(super) ring: Ring,
}

/// Why a draw must run through compute passes, if it must.
fn emulation_reason(gpu: &Gpu, executable: &Executable, state: &RenderState, draw: &Draw<'_>) -> Option<&'static str> {
    let (needs, indexed) = (&executable.needs, draw.indices.is_some());
    let sized = state.point_size.map_or(needs.writes_point_size, |size| size != 1.0);
    let reasons = [
        (executable.linked.is_always_emulated(), "the program has a geometry or tessellation stage"),
        (draw.mode == Primitive::Points && (sized || needs.reads_point_coord), "the points have a size"),
        (needs.reads_primitive_id, "the fragment shader reads `gl_PrimitiveID`"),
        (indexed && draw.mode.native().is_none(), "wgpu lacks this primitive mode"),
        (
            indexed && moves_provoking_vertex(gpu, executable, state, draw),
            "flat varyings take another vertex than the device's own (see `RenderState::provoking_vertex`)",
        ),
    ];
    reasons.into_iter().find(|reason| reason.0).map(|reason| reason.1)
}

fn moves_provoking_vertex(gpu: &Gpu, executable: &Executable, state: &RenderState, draw: &Draw<'_>) -> bool {
    executable.needs.has_flat_varyings
        && state.provoking_vertex != gpu.provoking_vertex()
        && draw.mode != Primitive::Points
}

impl Drawer {
    /// Must follow any change to `bindings`.
    pub fn forget_program(&mut self) {
        self.bound = None;
    }

    /// Uploads the uniforms and binds the resources. `extra` are the sizes of what `push_extra` will add to the ring.
    pub(super) fn upload<T>(
        &mut self,
        gpu: &Gpu,
        executable: &Arc<Executable>,
        mut variant: Variant,
        header: Header,
        extra: impl Iterator<Item = u32>,
        push_extra: impl FnOnce(&mut Pending) -> T,
    ) -> Result<(Uploaded<'_>, T)> {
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
                variant.unfilterable.clone_from(&resolution.unfilterable);
                variant.image_formats.clone_from(&resolution.image_formats);
                variant.widened_access.clone_from(&resolution.widened_access);
                let built = executable.built(gpu, &variant)?;
                let group = resolution.bind_group(gpu, &built.groups[1])?;
                empty.insert(Bound {
                    executable: executable.clone(),
                    binding_changes: values.binding_changes,
                    resolution,
                    built,
                    group,
                    shared: None,
                })
            }
        };
        bound.set_addressing(values);
        let chunk = self.ring.reserve(gpu, uniform_upload::block_sizes(linked).chain(extra))?;
        bound.shared.take_if(|shared| !Arc::ptr_eq(&shared.chunk, chunk));
        let shared = match &mut bound.shared {
            Some(shared) => shared,
            empty => {
                let uniforms = uniform_upload::bind_group(gpu, chunk, linked, &bound.built)?;
                empty.insert(Arc::new(SharedGroups { chunk: chunk.clone(), uniforms, resources: bound.group.clone() }))
            }
        };
        let pending = &mut *chunk.pending();
        let offsets = uniform_upload::upload(chunk, pending, values, header);
        Ok((Uploaded { built: &bound.built, shared, offsets }, push_extra(pending)))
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
        let reason = emulation_reason(gpu, executable, state, draw);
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
            let (uploaded, offsets) =
                self.upload(gpu, executable, variant, header, plan.ring_sizes(), |pending| plan.push(pending))?;
            plan.run(gpu, uploaded.built, uploaded.groups(), &offsets, encoder)?
        } else {
            let push = |pending: &mut Pending| (!constants.words.is_empty()).then(|| pending.push(&constants.words));
            let (uploaded, offset) =
                self.upload(gpu, executable, variant, header, std::iter::once(4 * constants.words.len() as u32), push)?;
            let constants = offset.map(|offset| (&constants, offset));
            native_draw(gpu, executable, uploaded.built, uploaded.groups(), (state, draw), constants)?
        };
        Ok(PreparedDraw(Some(recording)))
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
        let (uploaded, ()) =
            self.upload(gpu, executable, Variant::default(), Header::default(), std::iter::empty(), |_| ())?;
        let pipeline = &uploaded.built.kernels(gpu)?[0].1;
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(pipeline);
        uploaded.groups().set_for_compute(&mut pass);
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
        vertex_buffers.push((groups.shared.chunk.buffer.clone(), offset.into()));
    }
    let native = draw.mode.native().filter(|_| !moves_provoking_vertex(gpu, executable, state, draw));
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
