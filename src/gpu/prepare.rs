//! The first step of a draw: a context's state becomes pipelines, bind groups and commands.

use std::sync::Arc;

use smallvec::SmallVec;

use super::draw::{Ranges, indirect_stride};
use super::drawer::{Choice, Drawer, Request};
use super::feedback::ActiveFeedback;
use super::needs::{StateVariant, WRITES_LAYER};
use super::pipeline::PipelineKey;
use super::prepared_draw::{Buffers, Command, Recording};
use super::primitive::list_topology;
use super::ring::Ring;
use super::uniform_upload::DrawParameters;
use super::vertex_input::{self, Constants};
use super::{Draw, Executable, Gpu, PreparedDraw, RenderState, emulation};
use crate::error::ensure;
use crate::link::{SourceKernel, UniformValues};
use crate::lower::HeaderField;
use crate::{Error, Result};

/// What all parts of a draw have in common.
struct Preparation<'p> {
    gpu: &'p Gpu,
    executable: &'p Executable,
    state: &'p RenderState,
    /// Why the draw runs in compute passes, if it does.
    emulation: Option<&'static str>,
    /// Why it is drawn through a list of indices, if it is.
    reordering: Option<&'static str>,
    variant: StateVariant,
    constants: &'p Constants,
    feedback: Option<Arc<ActiveFeedback>>,
}

impl<'p> Preparation<'p> {
    #[inline(always)]
    fn new(
        drawer: &Drawer,
        gpu: &'p Gpu,
        executable: &'p Executable,
        state: &'p RenderState,
        draw: &Draw<'_>,
        is_layered: bool,
        constants: &'p mut Constants,
    ) -> Result<Self> {
        constants.add_missing(&executable.linked, draw, &drawer.constant_attributes);
        let needs = &executable.needs;
        needs.check_mode(state, draw.mode)?;
        let feedback = drawer.capturing().cloned();
        if let Some(feedback) = &feedback {
            feedback.check_draw(executable, emulation::drawn_corners(&executable.linked, draw.mode))?;
        }
        let emulation = needs
            .emulation_reason(gpu, state, draw.mode, draw.indices.is_some())
            .or((is_layered && needs.writes_layer).then_some(WRITES_LAYER))
            .or(feedback.as_ref().map(|_| "transform feedback is active"));
        Ok(Self {
            gpu,
            executable,
            state,
            emulation,
            reordering: needs.reordering_reason(gpu, state, draw.mode),
            variant: needs.state_variant(state, emulation.is_some()),
            constants,
            feedback,
        })
    }

    #[inline(always)]
    fn begin(&self, encoder: &mut wgpu::CommandEncoder, is_layered: bool) {
        if let Some(round) = self.gpu.memory.begin_round() {
            encoder.on_submitted_work_done(round.ending());
        }
        if !is_layered && self.state.layer.is_none() {
            self.executable.note_draw_without_layer();
        }
    }

    #[inline(always)]
    fn is_empty(&self, draw: &Draw<'_>) -> bool {
        draw.instances.is_empty() || draw.mode.count(draw.vertex_count(), self.state.patch_vertices) == 0
    }

    /// The constant attributes are one more buffer, whose one element serves all vertices.
    #[inline(always)]
    fn with_pipeline_key<T>(&self, draw: &Draw<'_>, work: impl FnOnce(&PipelineKey<'_>) -> T) -> T {
        let mut layouts = SmallVec::<[_; 4]>::new();
        for source in draw.vertex_buffers {
            layouts.push(source.layout.clone());
        }
        if !self.constants.attributes.is_empty() {
            let (step_mode, attributes) = (wgpu::VertexStepMode::Instance, &self.constants.attributes);
            layouts.push(wgpu::VertexBufferLayout { array_stride: 0, step_mode, attributes });
        }
        work(&self.pipeline_key(draw, &layouts))
    }

    #[inline(always)]
    fn pipeline_key<'k>(&'k self, draw: &Draw<'_>, layouts: &'k [wgpu::VertexBufferLayout<'k>]) -> PipelineKey<'k> {
        if self.emulation.is_some() {
            return emulation::pipeline_key(self.executable, self.state, draw.mode);
        }
        let native = draw.mode.native().filter(|_| self.reordering.is_none());
        let mut key = PipelineKey::new(
            self.state,
            self.executable.needs.row_order(self.state),
            layouts,
            native.unwrap_or_else(|| list_topology(draw.mode.corners())),
        );
        if key.primitive.topology.is_strip() {
            key.primitive.strip_index_format = draw.indices.as_ref().map(|indices| indices.format);
        }
        key
    }

    #[inline(always)]
    fn request(&self, draw: &Draw<'_>, draw_id: u32, extra_room: u32) -> Request<'static> {
        let parameters = DrawParameters {
            base_vertex: draw.indices.as_ref().map(|indices| indices.base_vertex),
            base_instance: draw.instances.start,
            draw_id,
        };
        Request { choice: Choice::Fitted(self.variant), target: self.state.target, parameters, extra_room }
    }

    /// One draw of wgpu's own, with the ranges that `draw` has itself.
    #[inline(always)]
    fn native(
        &self,
        drawer: &mut Drawer,
        values: &mut UniformValues,
        draw: &Draw<'_>,
        draw_id: u32,
    ) -> Result<Recording> {
        let Self { gpu, executable, state, .. } = *self;
        ensure!(
            draw_id == 0 || !executable.needs.reads_wgpus_draw_id,
            InvalidOperation,
            "in Vulkan's GLSL, `gl_DrawID` counts only the draws of wgpu's own `multi_draw_indirect`; use `wrap_pass` for that"
        );
        let words = &self.constants.words;
        let request = self.request(draw, draw_id, Ring::room_for(gpu, std::iter::once(4 * words.len() as u32)));
        let mut uploaded = drawer.upload(gpu, (executable, values), request)?;
        let constants = (!words.is_empty()).then(|| uploaded.groups.chunk.pending().push(words));
        let constants = constants.map(|offset| (&uploaded.groups.chunk.buffer, offset.into()));
        let vertices = draw.vertex_buffers.iter().map(|source| (source.buffer, source.offset)).chain(constants);
        let list;
        let (indices, range, base_vertex) = match (&draw.indices, self.reordering) {
            (Some(indices), _) => (Some((indices.buffer, indices.format)), draw.range.clone(), indices.base_vertex),
            (None, None) => (None, draw.range.clone(), 0),
            (None, Some(_)) => {
                let provoking = executable.needs.has_flat_varyings.then(|| executable.needs.provoking_vertex(state));
                list = gpu.index_list(draw.mode, draw.vertex_count(), provoking)?;
                let length = draw.mode.corners() * draw.mode.count(draw.vertex_count(), 1);
                (Some((&list, wgpu::IndexFormat::Uint32)), 0..length, draw.range.start as i32)
            }
        };
        Ok(Recording {
            buffers: Buffers::share(uploaded.last_buffers, vertices, indices),
            setup: self.with_pipeline_key(draw, |key| uploaded.setup(gpu, executable, key))?,
            values: uploaded.draw_values(values),
            command: Command::Direct { range, base_vertex, instances: draw.instances.clone() },
        })
    }

    /// [`native`](Self::native), out of line.
    #[inline(never)]
    fn one_of_several(
        &self,
        drawer: &mut Drawer,
        values: &mut UniformValues,
        draw: &Draw<'_>,
        draw_id: u32,
    ) -> Result<Recording> {
        self.native(drawer, values, draw, draw_id)
    }

    /// Adds the recordings of one direct draw to those of each layer.
    #[inline]
    fn direct(
        &self,
        (drawer, values): (&mut Drawer, &mut UniformValues),
        encoder: &mut wgpu::CommandEncoder,
        (draw, draw_id): (&Draw<'_>, u32),
        layers: &mut Layers<'_>,
    ) -> Result<()> {
        if self.is_empty(draw) {
            return Ok(());
        }
        vertex_input::check_buffers(draw, self.emulation)?;
        if self.emulation.is_some() {
            return self.emulated((drawer, values), encoder, (draw, draw_id), layers);
        }
        layers.draws[0].0.push(self.one_of_several(drawer, values, draw, draw_id)?);
        Ok(())
    }

    #[inline(never)]
    fn emulated(
        &self,
        (drawer, values): (&mut Drawer, &mut UniformValues),
        encoder: &mut wgpu::CommandEncoder,
        (draw, draw_id): (&Draw<'_>, u32),
        layers: &mut Layers<'_>,
    ) -> Result<()> {
        let Self { gpu, executable, state, .. } = *self;
        // A program that does not write `gl_Layer` draws into the first layer.
        let numbers: Vec<_> = match (layers.is_layered, executable.needs.writes_layer) {
            (true, true) => (0..layers.draws.len() as u32).map(Some).collect(),
            _ => vec![state.layer],
        };
        let sources = (self.constants, self.feedback.as_deref());
        let plan = emulation::Plan::new(gpu, executable, state, (draw, draw_id), sources, numbers.len() as u32)?;
        for part in &plan.parts {
            let request = self.request(draw, draw_id, plan.room(gpu, numbers.len()));
            let mut uploaded = drawer.upload(gpu, (executable, values), request)?;
            let offsets = plan.push(part, &mut uploaded.groups.chunk.pending(), &numbers);
            let draws = !state.rasterizer_discard;
            let setup = draws.then(|| uploaded.setup(gpu, executable, &self.pipeline_key(draw, &[]))).transpose()?;
            let values = uploaded.draw_values(values);
            let replay = Arc::new(plan.run((gpu, executable), (part, &offsets), (&uploaded, &values), encoder)?);
            let Some(setup) = setup else { continue };
            for ((prepared, &state_offset), layer) in layers.draws.iter_mut().zip(&offsets.layers).zip(0..) {
                prepared.0.push(Recording {
                    setup: setup.clone(),
                    values: values.clone(),
                    buffers: None,
                    command: Command::Replay { replay: replay.clone(), state_offset, layer },
                });
            }
        }
        Ok(())
    }

    /// `offset` is where the arguments of this one draw are.
    fn indirect(
        &self,
        (drawer, values): (&mut Drawer, &mut UniformValues),
        encoder: &mut wgpu::CommandEncoder,
        (draw, draw_id): (&Draw<'_>, u32),
        (buffer, offset): (&wgpu::Buffer, u64),
    ) -> Result<Recording> {
        let indexed = draw.indices.is_some();
        let hidden = self.executable.needs.parameters.hidden_by_indirect(self.gpu, indexed);
        if let Some(builtin) = hidden {
            ensure!(
                buffer.usage().contains(wgpu::BufferUsages::COPY_SRC),
                InvalidOperation,
                "the indirect buffer needs `BufferUsages::COPY_SRC` on this device, because the shader reads `{builtin}`"
            );
            // The GPU will write to this copy of the vertex stage's block, so no other draw may share it.
            values.changed_stages |= 1;
        }
        let recording = self.one_of_several(drawer, values, draw, draw_id)?;
        if hidden.is_some() {
            values.changed_stages |= 1;
            let (ring, block) = (&recording.setup.groups.chunk, recording.values.offsets.as_slice()[0]);
            // The queue must write the block first, even if the draw is never recorded.
            ring.flush();
            // The base instance is the last word of the arguments, and the base vertex the one before.
            let end = offset + indirect_stride(indexed);
            let words = [(end - 4, HeaderField::BaseInstance), (end - 8, HeaderField::BaseVertex)];
            for &(from, to) in &words[..1 + usize::from(indexed)] {
                encoder.copy_buffer_to_buffer(buffer, from, &ring.buffer, (block + 4 * to as u32).into(), 4);
            }
        }
        Ok(Recording { command: Command::Indirect { buffer: Box::new(buffer.clone()), offset }, ..recording })
    }
}

/// Where a preparation puts its result. There is at least one draw.
pub(crate) struct Layers<'l> {
    draws: &'l mut [PreparedDraw],
    is_layered: bool,
}

impl Drawer {
    #[inline(always)]
    pub fn prepare(
        &mut self,
        gpu: &Gpu,
        executable: &Executable,
        encoder: &mut wgpu::CommandEncoder,
        state: &RenderState,
        draw: &Draw<'_>,
    ) -> Result<PreparedDraw> {
        // Most draws are one of wgpu's own. Made here, such a draw is never copied on its way out.
        if matches!(draw.ranges, Ranges::Own) && executable.linked.wide_attributes.is_empty() {
            let constants = &mut Constants::default();
            let preparation = Preparation::new(self, gpu, executable, state, draw, false, constants)?;
            if preparation.emulation.is_none() && !preparation.is_empty(draw) {
                preparation.begin(encoder, false);
                vertex_input::check_buffers(draw, None)?;
                let recording = preparation.native(self, &mut executable.values.lock(), draw, 0)?;
                return Ok(PreparedDraw(SmallVec::from_buf([recording])));
            }
        }
        let mut prepared = PreparedDraw(SmallVec::new());
        let layers = Layers { draws: std::slice::from_mut(&mut prepared), is_layered: false };
        vertex_input::with_words(&executable.linked, draw, |draw| {
            self.prepare_into(gpu, executable, encoder, (state, draw), layers)
        })?;
        Ok(prepared)
    }

    pub fn prepare_layers(
        &mut self,
        gpu: &Gpu,
        executable: &Executable,
        encoder: &mut wgpu::CommandEncoder,
        (state, draw): (&RenderState, &Draw<'_>),
        count: u32,
    ) -> Result<Vec<PreparedDraw>> {
        let limits = &gpu.profile.limits;
        let most = limits.max_texture_array_layers.max(limits.max_texture_dimension_3d);
        ensure!((1..=most).contains(&count), InvalidValue, "the number of layers must be from 1 to {most}");
        ensure!(state.layer.is_none(), InvalidOperation, "a layered draw has all layers, so `layer` must be `None`");
        let mut draws: Vec<_> = (0..count).map(|_| PreparedDraw(SmallVec::new())).collect();
        let layers = Layers { draws: &mut draws, is_layered: true };
        vertex_input::with_words(&executable.linked, draw, |draw| {
            self.prepare_into(gpu, executable, encoder, (state, draw), layers)
        })?;
        Ok(draws)
    }

    #[inline(never)]
    fn prepare_into(
        &mut self,
        gpu: &Gpu,
        executable: &Executable,
        encoder: &mut wgpu::CommandEncoder,
        (state, draw): (&RenderState, &Draw<'_>),
        mut layers: Layers<'_>,
    ) -> Result<()> {
        let constants = &mut Constants::default();
        let preparation = Preparation::new(self, gpu, executable, state, draw, layers.is_layered, constants)?;
        preparation.begin(encoder, layers.is_layered);
        let values = &mut *executable.values.lock();
        match draw.ranges {
            Ranges::Own => preparation.direct((self, values), encoder, (draw, 0), &mut layers),
            Ranges::Parts(parts) => parts.iter().zip(0..).try_for_each(|(part, draw_id)| {
                preparation.direct((self, values), encoder, (&draw.part(part), draw_id), &mut layers)
            }),
            Ranges::Indirect { buffer, offset, count } => {
                if let Some(reason) = preparation.emulation.or(preparation.reordering) {
                    return Err(Error::InvalidOperation(format!(
                        "this draw cannot be indirect, because {reason}; give its ranges with `Draw::with_parts`"
                    )));
                }
                vertex_input::check_buffers(draw, None)?;
                for draw_id in 0..count {
                    let at = offset + u64::from(draw_id) * indirect_stride(draw.indices.is_some());
                    layers.draws[0].0.push(preparation.indirect(
                        (self, values),
                        encoder,
                        (draw, draw_id),
                        (buffer, at),
                    )?);
                }
                Ok(())
            }
        }
    }

    /// Finds the pipelines that a draw will need, and gives the work of creating them.
    pub fn plan_pipelines(
        &self,
        gpu: &Arc<Gpu>,
        executable: &Arc<Executable>,
        state: &RenderState,
        draw: &Draw<'_>,
    ) -> Result<impl FnOnce() -> Result<()> + use<>> {
        let (built, slot) = vertex_input::with_words(&executable.linked, draw, |draw| -> Result<_> {
            let constants = &mut Constants::default();
            let preparation = Preparation::new(self, gpu, executable, state, draw, false, constants)?;
            let built = self.fitted(gpu, executable, preparation.variant)?;
            let slot = preparation.with_pipeline_key(draw, |key| executable.pipeline_slot(gpu, &built, key));
            Ok((built, slot))
        })?;
        let (gpu, executable, draws) = (gpu.clone(), executable.clone(), !state.rasterizer_discard);
        Ok(move || {
            if built.variant.emulated {
                built.kernels(&gpu)?;
                gpu.source_kernel(SourceKernel::VertexNumbers)?;
                gpu.source_kernel(SourceKernel::Attribute)?;
            }
            if built.variant.emulated && !executable.linked.reflection.feedback_buffers.is_empty() {
                executable.feedback_kernels(&gpu)?;
            }
            if draws { slot.pipeline(&gpu, &executable.linked, &built).map(drop) } else { Ok(()) }
        })
    }
}
