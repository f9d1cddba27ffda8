//! Draws whose stages before the rasterizer run as compute passes. All work stays on the GPU.

mod fetch;
mod regions;

use self::fetch::{Fetch, Source};
use self::regions::{GROUP_SIZE, INDEXED_DRAW, INDEXED_DRAW_WORDS, Part, Whole, scratch_limit};
use super::device::BufferKernel;
use super::drawer::Uploaded;
use super::feedback::{ActiveFeedback, FeedbackTarget};
use super::groups::DrawValues;
use super::pipeline::PipelineKey;
use super::prepared_draw::{Replay, ReplayedVertices};
use super::primitive::list_topology;
use super::ring::{Pending, Ring};
use super::vertex_input::Constants;
use super::{Draw, Executable, Gpu, Primitive, ProvokingVertex, RenderState};
use crate::glsl::tree::Topology;
use crate::link::{DrawState, Emulation, Linked, ReplayKind, SourceKernel};
use crate::{Error, Result};

const GROUPS_IN_A_ROW: u64 = 4096;

/// Vertices in each primitive that reaches the rasterizer.
pub(super) fn drawn_corners(linked: &Linked, mode: Primitive) -> u32 {
    linked.generated_topology().map_or(mode.corners(), Topology::vertices)
}

/// The stride and the attributes of the records, if the final draw takes them as a vertex buffer.
pub(super) fn record_attributes(linked: &Linked) -> Option<(u64, Vec<wgpu::VertexAttribute>)> {
    use wgpu::VertexFormat::*;
    let emulation = linked.emulations.last().filter(|last| last.replay != ReplayKind::Loaded)?;
    let attributes = emulation.fetched_words().map(|(shader_location, words)| wgpu::VertexAttribute {
        format: [Uint32, Uint32x2, Uint32x3, Uint32x4][words.len() - 1],
        offset: 4 * u64::from(words.start),
        shader_location,
    });
    Some((4 * u64::from(emulation.record.stride), attributes.collect()))
}

pub(super) fn pipeline_key<'k>(executable: &Executable, state: &'k RenderState, mode: Primitive) -> PipelineKey<'k> {
    let (corners, rows) = (drawn_corners(&executable.linked, mode), executable.needs.row_order(state));
    let mut key = PipelineKey::new(state, rows, &[], list_topology(corners));
    if corners == 1 {
        // A point always faces the front, and is filled.
        key.primitive =
            wgpu::PrimitiveState { front_face: rows.front_face(wgpu::FrontFace::Ccw), ..Default::default() };
    }
    key
}

/// A shader's number for a layer or a viewport, where a negative one stands for all.
fn chosen(number: Option<u32>) -> i32 {
    number.map_or(-1, |number| number.min(i32::MAX as u32) as i32)
}

fn draw_state(executable: &Executable, state: &RenderState, draw: &Draw<'_>, draw_id: u32) -> DrawState {
    let Executable { linked, needs, .. } = executable;
    let corners = drawn_corners(linked, draw.mode);
    DrawState {
        clip_planes: state.clip_planes,
        outer_levels: state.patch_outer_levels,
        inner_levels: state.patch_inner_levels,
        viewport: state.viewport_size.unwrap_or([state.target.width as f32, state.target.height as f32]),
        most_level: state.max_tessellation_level.clamp(1, 64) as f32,
        point_size: state.point_size.map_or(0.0, |size| size.max(1.0)),
        y_sign: needs.row_order(state).y_sign(),
        viewport_index: chosen(state.viewport_index),
        mode: draw.mode as u32,
        patch_size: state.patch_vertices,
        corners,
        is_filled: (corners == 1 || (corners == 3 && state.polygon_mode == wgpu::PolygonMode::Fill)).into(),
        stores_numbers: draw.indices.is_some().into(),
        provoking_first: (needs.provoking_vertex(state) == ProvokingVertex::First).into(),
        first_vertex: if draw.indices.is_some() { draw.base_vertex() } else { draw.range.start as i32 },
        first_instance: draw.instances.start,
        draw_vertices: draw.vertex_count(),
        draw_id,
        destination_stride: linked.emulations[0].input_stride,
        ..DrawState::default()
    }
}

/// One emulated draw, sized but not yet recorded.
pub(super) struct Plan<'p> {
    pub parts: Vec<Part>,
    fetches: Vec<Fetch<'p>>,
    constants: &'p [u32],
    feedback: Option<&'p ActiveFeedback>,
}

/// Where the copies of a part's state are in the ring.
pub(super) struct StateOffsets {
    fetches: Vec<u32>,
    targets: Vec<u32>,
    /// The stages use the first.
    pub layers: Vec<u32>,
}

fn dispatch(pass: &mut wgpu::ComputePass<'_>, invocations: u64) {
    let groups = invocations.div_ceil(GROUP_SIZE);
    pass.dispatch_workgroups(groups.min(GROUPS_IN_A_ROW) as u32, groups.div_ceil(GROUPS_IN_A_ROW) as u32, 1);
}

/// One dispatch of a kernel that works on a buffer of the host's.
struct BufferStep<'k> {
    pipeline: &'k wgpu::ComputePipeline,
    group: wgpu::BindGroup,
    state_offset: u32,
    invocations: u64,
}

impl<'k> BufferStep<'k> {
    fn new(
        gpu: &Gpu,
        kernel: &'k BufferKernel,
        buffer: wgpu::BufferBinding<'_>,
        state_offset: u32,
        invocations: u64,
    ) -> Result<Self> {
        Ok(Self { pipeline: &kernel.pipeline, group: kernel.group(gpu, buffer)?, state_offset, invocations })
    }

    fn run(&self, pass: &mut wgpu::ComputePass<'_>, state: &wgpu::BindGroup) {
        pass.set_pipeline(self.pipeline);
        pass.set_bind_group(SourceKernel::SOURCE_GROUP, &self.group, &[]);
        pass.set_bind_group(SourceKernel::STATE_GROUP, state, &[self.state_offset]);
        dispatch(pass, self.invocations);
    }
}

impl<'p> Plan<'p> {
    pub fn new(
        gpu: &Gpu,
        executable: &Executable,
        state: &RenderState,
        (draw, draw_id): (&Draw<'p>, u32),
        (constants, feedback): (&'p Constants, Option<&'p ActiveFeedback>),
        layers: u32,
    ) -> Result<Self> {
        let whole = Whole {
            linked: &executable.linked,
            state: DrawState {
                capacities: feedback.map_or([0; 4], |feedback| feedback.capacities),
                device_provokes_last: (gpu.provoking_vertex() == ProvokingVertex::Last).into(),
                ..draw_state(executable, state, draw, draw_id)
            },
            captures: feedback.is_some(),
            layers,
            spare_bytes: if gpu.scratch.is_crowded() { 0 } else { scratch_limit(gpu) },
            mode: draw.mode,
            instances: draw.instances.len() as u32,
            restarts: draw.indices.is_some() && draw.mode.can_restart(),
        };
        let parts = whole.split(gpu)?;
        Ok(Self {
            parts,
            fetches: fetch::plan(gpu, whole.linked, draw, constants)?,
            constants: &constants.words,
            feedback,
        })
    }

    fn targets(&self) -> &[FeedbackTarget] {
        self.feedback.map_or(&[], |feedback| &feedback.targets)
    }

    /// What [`push`](Self::push) takes of the ring.
    pub fn room(&self, gpu: &Gpu, layers: usize) -> u32 {
        let states = std::iter::repeat_n(DrawState::SIZE, self.fetches.len() + self.targets().len() + layers);
        Ring::room_for(gpu, states.chain([4 * self.constants.len() as u32]))
    }

    pub fn push(&self, part: &Part, pending: &mut Pending, layers: &[Option<u32>]) -> StateOffsets {
        let constants = pending.push(self.constants);
        let mut push = |state: DrawState| pending.push(bytemuck::cast_slice(&[state]));
        let for_target = |FeedbackTarget { layout, start, .. }: &FeedbackTarget| DrawState {
            destination: layout.binding,
            source_kind: layout.stream,
            source_start: *start,
            source_stride: layout.stride / 4,
            ..part.state
        };
        StateOffsets {
            targets: self.targets().iter().map(|target| push(for_target(target))).collect(),
            fetches: self.fetches.iter().map(|fetch| push(fetch.state(part.state, constants))).collect(),
            layers: layers.iter().map(|&layer| push(DrawState { layer: chosen(layer), ..part.state })).collect(),
        }
    }

    /// The steps that fill the attribute records. `ring` has the constant attributes.
    fn reads<'g>(
        &self,
        gpu: &'g Gpu,
        part: &Part,
        offsets: &StateOffsets,
        ring: &wgpu::Buffer,
    ) -> Result<Vec<BufferStep<'g>>> {
        let (mut steps, vertices) = (Vec::new(), part.invocations[0].1);
        for (index, (fetch, &offset)) in self.fetches.iter().zip(&offsets.fetches).enumerate() {
            let source = match &fetch.source {
                Source::Host(binding) => binding.clone(),
                Source::Ring => ring.as_entire_buffer_binding(),
            };
            let runs: &[_] = match index {
                0 => &[
                    (SourceKernel::SumRestarts, part.restart_chunks),
                    (SourceKernel::ListRestarts, part.restart_chunks),
                    (SourceKernel::VertexNumbers, vertices * u64::from(part.state.stores_numbers)),
                ],
                _ => &[(SourceKernel::Attribute, vertices)],
            };
            for &(kind, invocations) in runs.iter().filter(|run| run.1 > 0) {
                steps.push(BufferStep::new(gpu, gpu.source_kernel(kind)?, source.clone(), offset, invocations)?);
            }
        }
        Ok(steps)
    }

    /// The steps of transform feedback.
    fn writes<'e>(
        &self,
        gpu: &Gpu,
        executable: &'e Executable,
        part: &Part,
        offsets: &StateOffsets,
    ) -> Result<Vec<BufferStep<'e>>> {
        let Some(feedback) = self.feedback else { return Ok(Vec::new()) };
        let (kernels, counts) =
            (executable.feedback_kernels(gpu)?, feedback.counts.buffer().as_entire_buffer_binding());
        let counting = [(&kernels[0], part.rank_chunks), (&kernels[1], 4)]
            .map(|(kernel, invocations)| BufferStep::new(gpu, kernel, counts.clone(), offsets.layers[0], invocations));
        let targets = feedback.targets.iter().zip(&offsets.targets);
        let captures = targets
            .map(|(target, &offset)| BufferStep::new(gpu, &kernels[2], target.binding.binding(), offset, part.places));
        counting.into_iter().chain(captures).collect()
    }

    /// Puts the compute passes of one part on the encoder.
    pub fn run(
        &self,
        (gpu, executable): (&Gpu, &Executable),
        (part, offsets): (&Part, &StateOffsets),
        (Uploaded { built, groups, .. }, values): (&Uploaded<'_>, &DrawValues),
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<Replay> {
        let layouts = built.layouts.emulation.as_ref();
        let layouts =
            layouts.ok_or_else(|| Error::InvalidOperation("the program is not built for compute passes".to_owned()))?;
        let kernels = built.kernels(gpu)?;
        let scratch = gpu.scratch.lend(executable.serial, (part.bytes, scratch_limit(gpu)), |size| {
            use wgpu::BufferUsages as Usage;
            gpu.buffer("glshade scratch", size, Usage::STORAGE | Usage::INDIRECT | Usage::INDEX | Usage::VERTEX)
        })?;
        let entries = [(0, groups.chunk.binding(DrawState::SIZE)), (1, scratch.buffer.as_entire_binding())]
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource });
        let (compute_group, render_group) =
            (gpu.bind_group(&layouts.compute_group, &entries)?, gpu.bind_group(&layouts.render_group, &entries)?);
        let (reads, writes) =
            (self.reads(gpu, part, offsets, &groups.chunk.buffer)?, self.writes(gpu, executable, part, offsets)?);

        let mut pass = encoder
            .begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some("glshade stages"), timestamp_writes: None });
        reads.iter().for_each(|step| step.run(&mut pass, &compute_group));
        let state_group = built.layouts.state_group();
        pass.set_bind_group(state_group, &compute_group, &offsets.layers[..1]);
        for (role, kernel) in kernels {
            if let Some(&(_, invocations @ 1..)) = part.invocations.iter().find(|entry| entry.0 == *role) {
                groups.set_for_compute(&mut pass, kernel, values);
                dispatch(&mut pass, invocations);
            }
        }
        writes.iter().for_each(|step| step.run(&mut pass, &compute_group));
        let last = executable.linked.emulations.last();
        let is_fetched = last.is_some_and(|last| last.replay != ReplayKind::Loaded);
        let records = is_fetched.then_some(4 * u64::from(part.state.geometry_records));
        Ok(Replay {
            scratch,
            group: (state_group, render_group),
            records,
            vertices: replayed_vertices(executable, part),
        })
    }
}

fn replayed_vertices(
    Executable { linked, .. }: &Executable,
    Part { state, most_drawn, .. }: &Part,
) -> ReplayedVertices {
    let is_vertex_stage = |last: &Emulation| last.runs_as_vertex(linked.last_vertex_stage().kind);
    if state.layer_count != 0 {
        ReplayedVertices::Sorted { first: 4 * state.layer_draws, stride: 4 * INDEXED_DRAW_WORDS }
    } else if state.mode != Primitive::Patches as u32 {
        ReplayedVertices::Known(*most_drawn as u32)
    } else {
        let may_be_indexed = state.index_capacity > 0 && linked.emulations.last().is_some_and(is_vertex_stage);
        ReplayedVertices::Tessellated { indexed: may_be_indexed.then_some(INDEXED_DRAW) }
    }
}
