//! Draws whose stages before the rasterizer run as compute passes. All work stays on the GPU.
//!
//! One scratch buffer holds every intermediate result, each in a region that is sized for the worst case.

mod fetch;

use self::fetch::{Fetch, Source};
use super::draw_state::DrawState;
use super::drawer::Uploaded;
use super::groups::DrawValues;
use super::pipeline::PipelineKey;
use super::prepared_draw::Replay;
use super::primitive::list_topology;
use super::ring::{Pending, Ring};
use super::vertex_input::Constants;
use super::{Draw, Executable, Gpu, Primitive, RenderState};
use crate::error::ensure;
use crate::glsl::ShaderType;
use crate::glsl::tree::{Spacing, StageLayout, Topology};
use crate::link::{Linked, Role};
use crate::{Error, Result};

/// Invocations in a work group, as `shaders/stages/invocation.glsl` has it.
const GROUP_SIZE: u64 = 64;
const GROUPS_IN_A_ROW: u64 = 4096;
/// The indirect draw and the count of tessellated primitives.
const HEADER_WORDS: u64 = 8;

fn scratch_limit(gpu: &Gpu) -> u64 {
    let limits = &gpu.profile.limits;
    limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(1 << 31) & !3
}

/// Vertices in each primitive that reaches the rasterizer.
fn drawn_corners(linked: &Linked, mode: Primitive) -> u32 {
    linked.generated_topology().map_or(mode.corners(), Topology::vertices)
}

pub(super) fn pipeline_key<'k>(linked: &Linked, state: &'k RenderState, mode: Primitive) -> PipelineKey<'k> {
    let corners = drawn_corners(linked, mode);
    let mut key = PipelineKey::new(state, &[], list_topology(corners));
    if corners == 1 {
        // A point always faces the front, and is filled.
        let front_face = state.target.kind.front_face(wgpu::FrontFace::Ccw);
        key.primitive = wgpu::PrimitiveState { front_face, ..Default::default() };
    }
    key
}

pub(super) fn plan<'p>(
    gpu: &Gpu,
    linked: &Linked,
    state: &RenderState,
    draw: &Draw<'p>,
    constants: &'p Constants,
) -> Result<Vec<Plan<'p>>> {
    Ok(vec![Plan::new(gpu, linked, state, draw, constants)?])
}

/// Where the copies of a draw's state are in the ring.
pub(super) struct StateOffsets {
    fetches: Vec<u32>,
    /// The stages use the first.
    pub layers: Vec<u32>,
}

/// The most primitives that one patch can become.
fn most_primitives(layout: &StageLayout, level: f32) -> u64 {
    let segments = match (level.ceil().max(2.0) as u64, layout.spacing) {
        (whole, Some(Spacing::FractionalEven)) => whole.next_multiple_of(2),
        (whole, Some(Spacing::FractionalOdd)) => (whole | 1).min(63),
        (whole, _) => whole,
    };
    match (layout.tessellated_topology(), layout.input) {
        (Topology::Triangles, Some(Topology::Quads)) => 2 * segments * segments,
        (Topology::Triangles, _) => 3 * segments * segments / 2 + 1,
        _ => (segments + 2) * (segments + 1),
    }
}

/// One emulated draw, sized but not yet recorded.
pub(super) struct Plan<'p> {
    state: DrawState,
    fetches: Vec<Fetch<'p>>,
    constants: &'p [u32],
    /// Work groups for each stage.
    groups: Vec<(ShaderType, u64)>,
    scratch_words: u64,
    /// `None` when only the GPU knows.
    drawn_vertices: Option<u32>,
}

impl<'p> Plan<'p> {
    pub fn new(
        gpu: &Gpu,
        linked: &Linked,
        render_state: &RenderState,
        draw: &Draw<'p>,
        constants: &'p Constants,
    ) -> Result<Self> {
        let corners = drawn_corners(linked, draw.mode);
        let mut state = DrawState::new(render_state, draw, corners);
        let instances = u64::from(state.instance_count);
        let (vertices, mut primitives) =
            (u64::from(state.vertex_count) * instances, u64::from(state.primitives_per_instance) * instances);
        let mut end = HEADER_WORDS;
        let mut region = |count: u64, stride: u32| {
            let start = end;
            end = end.saturating_add(count.saturating_mul(stride.into()));
            start as u32
        };
        let mut groups = Vec::new();
        for (compiled, emulation) in linked.stages.iter().zip(&linked.emulations) {
            let (layout, stride) = (&compiled.stage.layout, emulation.record.stride);
            let invocations = match compiled.stage.kind {
                ShaderType::TessControl => {
                    state.control_records =
                        region(primitives.saturating_mul(layout.patch_vertices.unwrap_or(1).into()), stride);
                    state.patch_records = region(primitives, emulation.patch_stride);
                    primitives.saturating_mul(GROUP_SIZE)
                }
                ShaderType::TessEvaluation => {
                    state.primitive_sums = region(primitives, 1);
                    let level = if emulation.patch_vertices.is_some() {
                        state.most_level
                    } else {
                        state.highest_default_level()
                    };
                    primitives = primitives.saturating_mul(most_primitives(layout, level));
                    let corners = primitives.saturating_mul(layout.tessellated_topology().vertices().into());
                    state.evaluation_records = region(if emulation.is_last { 0 } else { corners }, stride);
                    corners
                }
                ShaderType::Geometry => {
                    let invocations = primitives.saturating_mul(layout.invocations.unwrap_or(1).into());
                    state.geometry_records =
                        region(invocations.saturating_mul(layout.max_vertices.unwrap_or(0).into()), stride);
                    invocations
                }
                _ => {
                    state.attribute_records = region(vertices, emulation.input_stride);
                    state.vertex_records = region(vertices, stride);
                    vertices
                }
            };
            groups.push((compiled.stage.kind, invocations.div_ceil(GROUP_SIZE)));
        }
        let tessellates = draw.mode == Primitive::Patches;
        let advice = if tessellates {
            "draw fewer patches at once, or lower `RenderState::max_tessellation_level`"
        } else {
            "draw fewer primitives at once"
        };
        let (bytes, limit) = (end.saturating_mul(4), scratch_limit(gpu));
        ensure!(
            bytes <= limit,
            OutOfMemory,
            "this draw can need {bytes} bytes of scratch memory, but the device's \
             `max_storage_buffer_binding_size` allows {limit}; {advice}"
        );
        let most_drawn = primitives.saturating_mul(linked.vertices_per_input_primitive(corners).into());
        ensure!(
            most_drawn <= i32::MAX as u64,
            OutOfMemory,
            "this draw can make {most_drawn} vertices, but the limit is {}; {advice}",
            i32::MAX
        );
        state.destination_stride = linked.emulations[0].input_stride;
        let fetches = fetch::plan(gpu, linked, draw, constants)?;
        let drawn_vertices = (!tessellates).then_some(most_drawn as u32);
        Ok(Self { state, fetches, constants: &constants.words, groups, scratch_words: end, drawn_vertices })
    }

    /// What [`push`](Self::push) takes of the ring.
    pub fn room(&self, gpu: &Gpu, layers: usize) -> u32 {
        let states = std::iter::repeat_n(DrawState::SIZE, self.fetches.len() + layers);
        Ring::room_for(gpu, states.chain([4 * self.constants.len() as u32]))
    }

    pub fn push(&self, pending: &mut Pending, layers: &[Option<u32>]) -> StateOffsets {
        let constants = pending.push(self.constants);
        let mut push = |state: DrawState| pending.push(bytemuck::cast_slice(&[state]));
        StateOffsets {
            fetches: self.fetches.iter().map(|fetch| push(fetch.state(self.state, constants))).collect(),
            layers: layers.iter().map(|&layer| push(self.state.for_layer(layer))).collect(),
        }
    }

    /// Puts the compute passes on the encoder.
    pub fn run(
        &self,
        gpu: &Gpu,
        executable: &Executable,
        (Uploaded { built, groups, .. }, values): (&Uploaded<'_>, &DrawValues),
        offsets: &StateOffsets,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<Replay> {
        let layouts = built.layouts.emulation.as_ref();
        let layouts =
            layouts.ok_or_else(|| Error::InvalidOperation("the program is not built for compute passes".to_owned()))?;
        let (kernels, fetch_kernel) = (built.kernels(gpu)?, gpu.fetch_kernel()?);
        let scratch = gpu.scratch.lend(executable.serial, (4 * self.scratch_words, scratch_limit(gpu)), |size| {
            gpu.buffer("glshade scratch", size, wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::INDIRECT)
        })?;
        let entries = [(0, groups.chunk.binding(DrawState::SIZE)), (1, scratch.buffer.as_entire_binding())]
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource });
        let (compute_group, render_group) =
            (gpu.bind_group(&layouts.compute_group, &entries)?, gpu.bind_group(&layouts.render_group, &entries)?);
        let source_group = |fetch: &Fetch<'_>| {
            let source = match &fetch.source {
                Source::Host(binding) => binding.clone(),
                Source::Ring => groups.chunk.buffer.as_entire_buffer_binding(),
            };
            let entry = wgpu::BindGroupEntry { binding: 0, resource: wgpu::BindingResource::Buffer(source) };
            gpu.bind_group(&fetch_kernel.source_layout, &[entry])
        };
        let sources = self.fetches.iter().map(source_group).collect::<Result<Vec<_>>>()?;

        let mut pass = encoder
            .begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some("glshade stages"), timestamp_writes: None });
        let dispatch = |pass: &mut wgpu::ComputePass<'_>, count: u64| {
            pass.dispatch_workgroups(count.min(GROUPS_IN_A_ROW) as u32, count.div_ceil(GROUPS_IN_A_ROW) as u32, 1)
        };
        pass.set_pipeline(&fetch_kernel.pipeline);
        for (source, &offset) in sources.iter().zip(&offsets.fetches) {
            pass.set_bind_group(fetch::SOURCE_GROUP, source, &[]);
            pass.set_bind_group(fetch::STATE_GROUP, &compute_group, &[offset]);
            dispatch(&mut pass, self.groups[0].1);
        }
        let state_group = built.layouts.state_group();
        pass.set_bind_group(state_group, &compute_group, &offsets.layers[..1]);
        for (role, kernel) in kernels {
            groups.set_for_compute(&mut pass, kernel, values);
            dispatch(
                &mut pass,
                self.groups.iter().find(|entry| *role == Role::Stage(entry.0)).map_or(1, |entry| entry.1),
            );
        }
        Ok(Replay { scratch, group: (state_group, render_group), vertices: self.drawn_vertices })
    }
}
