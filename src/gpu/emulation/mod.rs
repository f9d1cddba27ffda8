//! Draws whose stages before the rasterizer run as compute passes. All work stays on the GPU.
//!
//! One scratch buffer holds every intermediate result, each in a region that is sized for the worst case.

mod fetch;
mod scratch;
mod state;

use wgpu::ShaderStages;

pub(super) use self::fetch::FetchKernel;
use self::fetch::{Fetch, Source};
pub(super) use self::scratch::ScratchPool;
use self::state::DrawState;
use super::executable::Built;
use super::layout::{dynamic_uniform, entry, storage};
use super::pipeline::PipelineKey;
use super::prepared_draw::{Command, Groups, Recording};
use super::primitive::list_topology;
use super::ring::Pending;
use super::vertex_input::Constants;
use super::{Draw, Gpu, Primitive, RenderState};
use crate::error::ensure;
use crate::glsl::ShaderType;
use crate::glsl::builtins::variables::MAX_PATCH_VERTICES;
use crate::glsl::tree::{Spacing, StageLayout, Topology};
use crate::link::{Linked, Role};
use crate::{Error, Result};

/// Invocations in a work group, as `shaders/stages/invocation.glsl` has it.
const GROUP_SIZE: u64 = 64;
const GROUPS_IN_A_ROW: u64 = 4096;
/// The indirect draw and the count of tessellated primitives.
const HEADER_WORDS: u64 = 8;

/// The layouts of group 2. The render pass only reads the scratch buffer.
pub(super) struct StateLayouts {
    compute_group: wgpu::BindGroupLayout,
    pub render_group: wgpu::BindGroupLayout,
    pub compute_layout: wgpu::PipelineLayout,
}

fn state_group(gpu: &Gpu, visibility: ShaderStages) -> Result<wgpu::BindGroupLayout> {
    gpu.group_layout(&[
        entry(0, visibility, dynamic_uniform(DrawState::SIZE)),
        entry(1, visibility, storage(visibility == ShaderStages::VERTEX)),
    ])
}

impl StateLayouts {
    pub fn new(gpu: &Gpu, [uniforms, resources]: &[wgpu::BindGroupLayout; 2]) -> Result<Self> {
        let compute_group = state_group(gpu, ShaderStages::COMPUTE)?;
        let compute_layout = gpu.pipeline_layout(&[Some(uniforms), Some(resources), Some(&compute_group)])?;
        Ok(Self { compute_group, render_group: state_group(gpu, ShaderStages::VERTEX)?, compute_layout })
    }
}

/// OpenGL's rules on which primitives a program can take.
pub(super) fn check_mode(linked: &Linked, state: &RenderState, mode: Primitive) -> Result<()> {
    ensure!(linked.reflection.work_group_size.is_none(), InvalidOperation, "a compute program cannot draw");
    let tessellated = linked.stage(ShaderType::TessEvaluation).map(|stage| stage.layout.tessellated_topology());
    ensure!(
        tessellated.is_some() == (mode == Primitive::Patches),
        InvalidOperation,
        "patches are drawn with a tessellation stage, and nothing else is"
    );
    ensure!(
        (1..=MAX_PATCH_VERTICES).contains(&state.patch_vertices),
        InvalidValue,
        "`patch_vertices` must be from 1 to {MAX_PATCH_VERTICES}"
    );
    if let Some(wanted) = linked.stage(ShaderType::Geometry).and_then(|stage| stage.layout.input) {
        let given = tessellated.unwrap_or(mode.topology());
        ensure!(given == wanted, InvalidOperation, "the geometry shader takes {wanted:?}, but is given {given:?}");
    }
    Ok(())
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
    linked: &'p Linked,
    render_state: &'p RenderState,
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
        linked: &'p Linked,
        render_state: &'p RenderState,
        draw: &Draw<'p>,
        constants: &'p Constants,
    ) -> Result<Self> {
        let corners = linked.generated_topology().map_or(draw.mode.corners(), Topology::vertices);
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
        let (bytes, limit) = (end.saturating_mul(4), scratch::size_limit(gpu));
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
        Ok(Self {
            linked,
            render_state,
            state,
            fetches,
            constants: &constants.words,
            groups,
            scratch_words: end,
            drawn_vertices,
        })
    }

    pub fn ring_sizes(&self) -> impl Iterator<Item = u32> {
        std::iter::repeat_n(DrawState::SIZE, self.fetches.len()).chain([4 * self.constants.len() as u32])
    }

    /// Gives the offset of the state of each fetch. The other passes use the first.
    pub fn push(&self, pending: &mut Pending) -> Vec<u32> {
        let constants = pending.push(self.constants);
        self.fetches
            .iter()
            .map(|fetch| pending.push(bytemuck::cast_slice(&[fetch.state(self.state, constants)])))
            .collect()
    }

    pub fn run(
        &self,
        gpu: &Gpu,
        built: &Built,
        groups: Groups,
        offsets: &[u32],
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<Recording> {
        let layouts = built
            .emulation
            .as_ref()
            .ok_or_else(|| Error::InvalidOperation("the program is not built for compute passes".to_owned()))?;
        let (kernels, fetch_kernel) = (built.kernels(gpu)?, gpu.fetch_kernel()?);
        let mut key = PipelineKey::new(self.render_state, &[], list_topology(self.state.corners));
        if self.state.corners == 1 {
            // A point always faces the front, and is filled.
            let front_face = self.render_state.target.kind.front_face(wgpu::FrontFace::Ccw);
            key.primitive = wgpu::PrimitiveState { front_face, ..Default::default() };
        }
        let pipeline = built.pipeline(gpu, self.linked, &key)?;
        let scratch = gpu.lend_scratch(4 * self.scratch_words)?;
        let entries = [groups.shared.chunk.binding(DrawState::SIZE), scratch.as_entire_binding()];
        let entries: Vec<_> = entries
            .into_iter()
            .zip(0..)
            .map(|(resource, binding)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        let (compute_group, render_group) =
            (gpu.bind_group(&layouts.compute_group, &entries)?, gpu.bind_group(&layouts.render_group, &entries)?);
        let source_group = |fetch: &Fetch<'_>| {
            fetch_kernel.source_group(
                gpu,
                if let Source::Host(binding) = &fetch.source {
                    binding.clone()
                } else {
                    groups.shared.chunk.buffer.as_entire_buffer_binding()
                },
            )
        };
        let sources = self.fetches.iter().map(source_group).collect::<Result<Vec<_>>>()?;

        let mut pass = encoder
            .begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some("glshade stages"), timestamp_writes: None });
        let dispatch = |pass: &mut wgpu::ComputePass<'_>, count: u64| {
            pass.dispatch_workgroups(count.min(GROUPS_IN_A_ROW) as u32, count.div_ceil(GROUPS_IN_A_ROW) as u32, 1)
        };
        pass.set_pipeline(&fetch_kernel.pipeline);
        for (source, &offset) in sources.iter().zip(offsets) {
            pass.set_bind_group(1, source, &[]);
            pass.set_bind_group(2, &compute_group, &[offset]);
            dispatch(&mut pass, self.groups[0].1);
        }
        groups.set_for_compute(&mut pass);
        for (role, kernel) in kernels {
            pass.set_pipeline(kernel);
            dispatch(
                &mut pass,
                self.groups.iter().find(|entry| *role == Role::Stage(entry.0)).map_or(1, |entry| entry.1),
            );
        }
        drop(entries);
        let command =
            Command::Emulated { scratch, group: render_group, state_offset: offsets[0], vertices: self.drawn_vertices };
        Ok(Recording { pipeline, groups, vertex_buffers: Default::default(), command })
    }
}
