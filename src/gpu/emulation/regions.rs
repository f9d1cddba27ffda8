//! Where a draw's intermediate results are in its scratch buffer, and how a draw that needs too much is split.
//!
//! Each region is sized for the worst case, since nothing is read back.

use std::ops::Range;

use crate::Result;
use crate::error::ensure;
use crate::glsl::ShaderType;
use crate::glsl::tree::{Spacing, StageLayout, Topology};
use crate::gpu::{Gpu, Primitive};
use crate::link::{DrawState, Linked, ReplayKind, Role, places_per_input_primitive};

/// Invocations in a work group, as `link::emulation` defines it for `shaders/stages/invocation.glsl`.
pub(super) const GROUP_SIZE: u64 = 64;
/// The header that `shaders/stages/draw_state.glsl` describes, and the byte in it at which the indexed draw starts.
const HEADER_WORDS: u64 = 16;
pub(super) const INDEXED_DRAW: u64 = 32;
/// The arguments of an indexed indirect draw.
pub(super) const INDEXED_DRAW_WORDS: u32 = 5;
/// One invocation may have to write all of the guide to the patches, and lavapipe ends any loop after 65,535 rounds.
const MOST_GUIDE_ENTRIES: u64 = 16 << 10;
/// An evaluation shader that is the vertex stage can do without indices, so they get no room for the worst case. They get
/// this many bytes for each patch, within the range.
const INDEX_BYTES_PER_PATCH: u64 = 8 << 10;
const OPTIONAL_INDEX_BYTES: Range<u64> = 96 << 10..32 << 20;
/// With more patches, an index could pass the largest `int`.
const MOST_INDEXED_PATCHES: u64 = 1 << 18;
/// All parts of a draw hold their scratch memory until it is recorded, so splitting needs a limit too.
const MOST_BYTES_OF_A_DRAW: u64 = 4 << 30;

pub(super) fn scratch_limit(gpu: &Gpu) -> u64 {
    let limits = &gpu.profile.limits;
    limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(1 << 31) & !15
}

/// The most primitives that one patch can become, and the most points.
fn most_of_a_patch(layout: &StageLayout, level: f32) -> (u64, u64) {
    let segments = match (level.ceil().max(2.0) as u64, layout.spacing) {
        (whole, Some(Spacing::FractionalEven)) => whole.next_multiple_of(2),
        (whole, Some(Spacing::FractionalOdd)) => (whole | 1).min(63),
        (whole, _) => whole,
    };
    let points = (segments + 2) * (segments + 1);
    match (layout.tessellated_topology(), layout.input) {
        (Topology::Triangles, Some(Topology::Quads)) => (2 * segments * segments, points),
        (Topology::Triangles, _) => (3 * segments * segments / 2 + 1, points),
        _ => (points, points),
    }
}

/// The length of the chunks in which a kernel goes through so many items, and the number of those chunks.
fn chunks(items: u64) -> (u32, u64) {
    let length = items.isqrt().clamp(16, 1 << 16);
    (length as u32, items.div_ceil(length))
}

/// A whole draw, or as much of it as one scratch buffer holds.
pub(in crate::gpu) struct Part {
    pub state: DrawState,
    pub bytes: u64,
    /// The invocations of each pass, from the vertex stage on.
    pub invocations: Vec<(Role, u64)>,
    pub restart_chunks: u64,
    /// For transform feedback, the most places that the last stage can fill, and their chunks.
    pub places: u64,
    pub rank_chunks: u64,
    /// The most vertices that the final draw can have.
    pub most_drawn: u64,
}

/// A draw before it is split. `state` has all but the counts and regions of a part.
pub(super) struct Whole<'w> {
    pub linked: &'w Linked,
    pub state: DrawState,
    pub mode: Primitive,
    pub instances: u32,
    pub restarts: bool,
    pub captures: bool,
    /// The layers that have a draw of their own.
    pub layers: u32,
    /// The bytes up to which a part may grow by what only makes it faster.
    pub spare_bytes: u64,
}

impl Whole<'_> {
    fn primitives(&self) -> u32 {
        self.mode.count(self.state.draw_vertices, self.state.patch_size)
    }

    /// The tessellated primitives that there is room to index, in a region that starts at word `start` and comes last.
    fn optional_indices(&self, patches: u64, corners: u32, start: u32) -> Option<u64> {
        let wanted =
            patches.saturating_mul(INDEX_BYTES_PER_PATCH).clamp(OPTIONAL_INDEX_BYTES.start, OPTIONAL_INDEX_BYTES.end);
        let bytes = wanted.min(self.spare_bytes.saturating_sub(4 * u64::from(start)));
        Some(bytes / u64::from(4 * corners))
            .filter(|&room| corners > 1 && room >= patches && patches <= MOST_INDEXED_PATCHES)
    }

    fn part(&self, instances: Range<u32>, primitives: Range<u32>) -> Part {
        let mut state = self.state;
        (state.earlier_instances, state.instance_count) = (instances.start, instances.len() as u32);
        (state.earlier_primitives, state.primitives_per_instance) = (primitives.start, primitives.len() as u32);
        let mut vertices = u64::from(state.draw_vertices);
        if self.restarts || state.primitives_per_instance < self.primitives() {
            let is_patch = self.mode == Primitive::Patches;
            state.listed_corners = if is_patch { state.patch_size } else { self.mode.topology().vertices() };
            vertices = u64::from(state.listed_corners) * u64::from(state.primitives_per_instance);
        }
        state.vertex_count = vertices as u32;
        state.stores_numbers |= u32::from(state.listed_corners != 0);
        let vertices = vertices.saturating_mul(state.instance_count.into());
        let mut primitives = u64::from(state.primitives_per_instance) * u64::from(state.instance_count);
        let mut end = HEADER_WORDS;
        let mut region = |count: u64, stride: u32| {
            let start = end;
            // Records are read and written in quads.
            end = end.saturating_add(count.saturating_mul(stride.into())).saturating_add(3) & !3;
            start as u32
        };
        let mut restart_chunks = 0;
        if self.restarts {
            (state.restart_chunk, restart_chunks) = chunks(state.draw_vertices.into());
            state.restart_sums = region(restart_chunks, 3);
            state.restart_table = region(state.primitives_per_instance.into(), 3);
        }
        let mut all_invocations = Vec::new();
        for (compiled, emulation) in self.linked.stages.iter().zip(&self.linked.emulations) {
            let (kind, layout, stride) = (compiled.stage.kind, &compiled.stage.layout, emulation.record.stride);
            let invocations = match kind {
                ShaderType::TessControl => {
                    state.control_records =
                        region(primitives.saturating_mul(layout.patch_vertices.unwrap_or(1).into()), stride);
                    state.patch_records = region(primitives, emulation.patch_stride);
                    primitives.saturating_mul(GROUP_SIZE)
                }
                ShaderType::TessEvaluation => {
                    state.primitive_sums = region(primitives, 1);
                    let given = state.outer_levels.into_iter().chain(state.inner_levels).fold(1.0, f32::max);
                    let level =
                        if emulation.patch_vertices.is_some() { state.most_level } else { given.min(state.most_level) };
                    let (patches, (most_primitives, most_points)) = (primitives, most_of_a_patch(layout, level));
                    let (corners, points) =
                        (layout.tessellated_topology().vertices(), patches.saturating_mul(most_points));
                    primitives = patches.saturating_mul(most_primitives);
                    state.guide_entries = patches.saturating_mul(4).min(MOST_GUIDE_ENTRIES) as u32;
                    state.guide_table = region(u64::from(state.guide_entries) + 1, 1);
                    let capacity = if emulation.runs_as_vertex(kind) {
                        self.optional_indices(patches, corners, region(0, 0)).map(|room| room.min(primitives))
                    } else {
                        state.evaluation_records = region(points, stride);
                        Some(primitives)
                    };
                    state.index_capacity = capacity.map_or(-1, |capacity| capacity as i32);
                    state.index_table = region(capacity.unwrap_or(0), corners);
                    let listing = capacity.map_or(0, |_| patches.saturating_mul(GROUP_SIZE));
                    all_invocations.extend([(Role::CountPrimitives, 1), (Role::ListCorners, listing)]);
                    points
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
            all_invocations.push((Role::Stage(kind), invocations));
        }
        let places = primitives.saturating_mul(places_per_input_primitive(self.linked.last_vertex_stage()).into());
        let (rank_chunk, rank_chunks) = chunks(places);
        state.rank_chunk = rank_chunk;
        if self.linked.emulations.last().is_some_and(|last| last.replay == ReplayKind::Sorted) {
            (state.layer_count, state.layer_draws) = (self.layers, region(self.layers.into(), INDEXED_DRAW_WORDS));
            (state.layer_sums, state.sorted_table) = (region(rank_chunks, self.layers), region(places, 3));
            let steps = [Role::CountLayers, Role::SumLayers, Role::ListLayers];
            all_invocations.extend(steps.into_iter().zip([rank_chunks, self.layers.into(), rank_chunks]));
        }
        if self.captures {
            (state.rank_sums, state.rank_table) = (region(rank_chunks, 4), region(places, 1));
        }
        Part {
            places,
            rank_chunks,
            state,
            bytes: end.saturating_mul(4),
            invocations: all_invocations,
            restart_chunks,
            most_drawn: primitives.saturating_mul(self.linked.vertices_per_input_primitive(state.corners).into()),
        }
    }

    /// Runs of whole instances, or if one instance is too much, runs of its primitives. They are in drawing order.
    pub fn split(&self, gpu: &Gpu) -> Result<Vec<Part>> {
        let (limit, instances, primitives) = (scratch_limit(gpu), self.instances, self.primitives());
        let fits = |part: &Part| part.bytes <= limit && part.most_drawn <= i32::MAX as u64;
        let whole = self.part(0..instances, 0..primitives);
        if fits(&whole) {
            return Ok(vec![whole]);
        }
        let (instance_step, primitive_step) =
            match largest(instances, |count| fits(&self.part(0..count, 0..primitives))) {
                0 => (1, largest(primitives, |count| fits(&self.part(0..1, 0..count)))),
                count => (count, primitives),
            };
        let advice = match self.mode {
            Primitive::Patches => "draw fewer patches at once, or lower `RenderState::max_tessellation_level`",
            _ => "draw fewer primitives at once",
        };
        let part_bytes = self.part(0..instance_step, 0..primitive_step.max(1)).bytes;
        let parts =
            u64::from(instances.div_ceil(instance_step)) * u64::from(primitives.div_ceil(primitive_step.max(1)));
        ensure!(
            primitive_step > 0 && parts.saturating_mul(part_bytes) <= MOST_BYTES_OF_A_DRAW,
            OutOfMemory,
            "this draw can need {} bytes of scratch memory. It is split where the device's `max_storage_buffer_binding_size` \
             of {limit} asks for that, but only between primitives, and all parts together may have \
             {MOST_BYTES_OF_A_DRAW}; {advice}",
            parts.saturating_mul(part_bytes)
        );
        let runs = |end: u32, step: u32| {
            (0..end).step_by(step as usize).map(move |start| start..end.min(start.saturating_add(step)))
        };
        let of_instances =
            |instances: Range<u32>| runs(primitives, primitive_step).map(move |run| self.part(instances.clone(), run));
        Ok(runs(instances, instance_step).flat_map(of_instances).collect())
    }
}

/// The largest count below `too_many` that fits, or 0.
fn largest(mut too_many: u32, fits: impl Fn(u32) -> bool) -> u32 {
    let mut fitting = 0;
    while too_many - fitting > 1 {
        let middle = fitting.midpoint(too_many);
        *(if fits(middle) { &mut fitting } else { &mut too_many }) = middle;
    }
    fitting
}
