//! Draws whose stages before the rasterizer run as compute passes. All work stays on the GPU.

mod fetch;
mod regions;

use self::fetch::{Fetch, Source};
use self::regions::{GROUP_SIZE, Part, Whole, scratch_limit};
use super::drawer::Uploaded;
use super::groups::DrawValues;
use super::pipeline::PipelineKey;
use super::prepared_draw::Replay;
use super::primitive::list_topology;
use super::ring::{Pending, Ring};
use super::vertex_input::Constants;
use super::{Draw, Executable, Gpu, Primitive, ProvokingVertex, RenderState};
use crate::glsl::tree::Topology;
use crate::link::{DrawState, Linked, Role, SourceKernel};
use crate::{Error, Result};

const GROUPS_IN_A_ROW: u64 = 4096;

/// Vertices in each primitive that reaches the rasterizer.
fn drawn_corners(linked: &Linked, mode: Primitive) -> u32 {
    linked.generated_topology().map_or(mode.corners(), Topology::vertices)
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
        corners: drawn_corners(linked, draw.mode),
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
}

/// Where the copies of a part's state are in the ring.
pub(super) struct StateOffsets {
    fetches: Vec<u32>,
    /// The stages use the first.
    pub layers: Vec<u32>,
}

fn dispatch(pass: &mut wgpu::ComputePass<'_>, invocations: u64) {
    let groups = invocations.div_ceil(GROUP_SIZE);
    pass.dispatch_workgroups(groups.min(GROUPS_IN_A_ROW) as u32, groups.div_ceil(GROUPS_IN_A_ROW) as u32, 1);
}

impl<'p> Plan<'p> {
    pub fn new(
        gpu: &Gpu,
        executable: &Executable,
        state: &RenderState,
        (draw, draw_id): (&Draw<'p>, u32),
        constants: &'p Constants,
    ) -> Result<Self> {
        let whole = Whole {
            linked: &executable.linked,
            state: draw_state(executable, state, draw, draw_id),
            mode: draw.mode,
            instances: draw.instances.len() as u32,
            restarts: draw.indices.is_some() && draw.mode.can_restart(),
        };
        let parts = whole.split(gpu)?;
        Ok(Self { parts, fetches: fetch::plan(gpu, whole.linked, draw, constants)?, constants: &constants.words })
    }

    /// What [`push`](Self::push) takes of the ring.
    pub fn room(&self, gpu: &Gpu, layers: usize) -> u32 {
        let states = std::iter::repeat_n(DrawState::SIZE, self.fetches.len() + layers);
        Ring::room_for(gpu, states.chain([4 * self.constants.len() as u32]))
    }

    pub fn push(&self, part: &Part, pending: &mut Pending, layers: &[Option<u32>]) -> StateOffsets {
        let constants = pending.push(self.constants);
        let mut push = |state: DrawState| pending.push(bytemuck::cast_slice(&[state]));
        StateOffsets {
            fetches: self.fetches.iter().map(|fetch| push(fetch.state(part.state, constants))).collect(),
            layers: layers.iter().map(|&layer| push(DrawState { layer: chosen(layer), ..part.state })).collect(),
        }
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
            gpu.buffer("glshade scratch", size, wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::INDIRECT)
        })?;
        let entries = [(0, groups.chunk.binding(DrawState::SIZE)), (1, scratch.buffer.as_entire_binding())]
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource });
        let (compute_group, render_group) =
            (gpu.bind_group(&layouts.compute_group, &entries)?, gpu.bind_group(&layouts.render_group, &entries)?);
        let mut reads = Vec::new();
        for (index, (fetch, &offset)) in self.fetches.iter().zip(&offsets.fetches).enumerate() {
            let source = match &fetch.source {
                Source::Host(binding) => binding.clone(),
                Source::Ring => groups.chunk.buffer.as_entire_buffer_binding(),
            };
            let vertices = part.invocations[0].1;
            let runs: &[_] = match index {
                0 => &[
                    (SourceKernel::SumRestarts, part.restart_chunks),
                    (SourceKernel::ListRestarts, part.restart_chunks),
                    (SourceKernel::VertexNumbers, vertices),
                ],
                _ => &[(SourceKernel::Attribute, vertices)],
            };
            for &(kind, invocations) in runs.iter().filter(|run| run.1 > 0) {
                let kernel = gpu.source_kernel(kind)?;
                reads.push((&kernel.pipeline, kernel.group(gpu, source.clone())?, offset, invocations));
            }
        }

        let mut pass = encoder
            .begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some("glshade stages"), timestamp_writes: None });
        for (pipeline, source, offset, invocations) in reads {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(SourceKernel::SOURCE_GROUP, &source, &[]);
            pass.set_bind_group(SourceKernel::STATE_GROUP, &compute_group, &[offset]);
            dispatch(&mut pass, invocations);
        }
        let state_group = built.layouts.state_group();
        pass.set_bind_group(state_group, &compute_group, &offsets.layers[..1]);
        for (role, kernel) in kernels {
            groups.set_for_compute(&mut pass, kernel, values);
            let stage = part.invocations.iter().find(|entry| *role == Role::Stage(entry.0));
            dispatch(&mut pass, stage.map_or(1, |entry| entry.1));
        }
        let vertices = (part.state.mode != Primitive::Patches as u32).then_some(part.most_drawn as u32);
        Ok(Replay { scratch, group: (state_group, render_group), vertices })
    }
}
