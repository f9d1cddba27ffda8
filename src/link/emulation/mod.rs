//! Stages that wgpu lacks, as compute shaders: what passes between them, and the GLSL around them.
//!
//! | stage | runs as | one invocation is |
//! | --- | --- | --- |
//! | vertex | compute | a vertex of an instance |
//! | control | compute, a work group to a patch | an output vertex |
//! | evaluation, as the last stage | the vertex stage | a point of a patch, or with no room for indices a corner |
//! | evaluation, if whole primitives are needed after it | compute | a point of a patch |
//! | geometry | compute | an invocation on a primitive; it owns `max_vertices` slots |

mod capture;
mod draw_state;
mod harness;
mod kernels;
mod record;
mod snippet;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(crate) use self::draw_state::{DrawState, SourceKind};
pub(crate) use self::kernels::SourceKernel;
pub(super) use self::kernels::{ReplayedWord, fetched_ports, replay_stage, sorting_kernels, tessellator_kernels};
pub(super) use self::record::Record;
use self::record::is_patch;
use super::attributes::WideAttribute;
use super::varyings::{Feed, Matches, Origin};
use super::{Faults, Linked, Reflection};
use crate::compile::Compiled;
use crate::glsl::ShaderType;
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::stage::{Global, GlobalId, Stage};
use crate::glsl::tree::{StageLayout, Storage, Topology, Variable};
use crate::glsl::types::{Field, Holds, Qualifiers, Type};
use crate::lower::{Harness, InPlace, RecordStart, WORD};

/// The inputs of a geometry shader, and the record of a stage, have a copy in private memory up to this many words.
const MOST_COPIED_WORDS: u32 = 48;
/// WebGPU's sixteen attributes hold this many.
const MOST_FETCHED_WORDS: u32 = 64;

/// What link has decided about one stage of an emulated draw.
#[derive(Clone, Debug, Default)]
pub(crate) struct Emulation {
    pub record: Record,
    /// For a vertex shader, the first byte of each attribute in an attribute record.
    attributes: Vec<(GlobalId, u32)>,
    upper_halves: Vec<(u32, u32)>,
    /// The inputs that come from another stage, and the outputs of a control shader.
    in_place: FxHashMap<GlobalId, InPlace>,
    /// The stage before, and the words in one of its vertices. For a vertex shader: in one attribute record.
    producer: Option<ShaderType>,
    pub input_stride: u32,
    /// Of the control shader, if there is one.
    pub patch_stride: u32,
    pub patch_vertices: Option<u32>,
    /// Of the evaluation shader, if there is one.
    tessellator: Option<StageLayout>,
    /// Whether the rasterizer comes next.
    pub is_last: bool,
    /// Whether anything after the stage looks at more than one vertex at a time.
    needs_primitives: bool,
    /// Whether transform feedback may take the stage's primitives.
    is_captured: bool,
    /// Whether the stage reads a copy of its inputs, and whether it fills a copy of its record.
    copies_inputs: bool,
    copies_outputs: bool,
    pub replay: ReplayKind,
    is_vulkan: bool,
    /// The bind group of the draw's state and the scratch buffer, which link sets once it knows the program's own.
    pub state_group: u32,
}

impl Emulation {
    /// An attribute record starts with the vertex number. The quads after the first hold one location each.
    pub fn attribute_word(location: u32) -> u32 {
        (location + 1) * (Harness::LOCATION_SIZE / WORD)
    }

    pub fn runs_as_vertex(&self, kind: ShaderType) -> bool {
        kind == ShaderType::TessEvaluation && self.is_last && !self.needs_primitives
    }

    /// The location of each attribute that a record is fetched as, and its words.
    pub fn fetched_words(&self) -> impl Iterator<Item = (u32, Range<u32>)> + use<> {
        let words = if self.replay == ReplayKind::Loaded { 0 } else { self.record.stride };
        (0..words.div_ceil(4)).map(move |location| (location, 4 * location..words.min(4 * location + 4)))
    }
}

impl Linked {
    /// wgpu has `invariant` only for the position of a vertex stage.
    pub(super) fn warn_of_lost_invariance(&self, faults: &mut Faults) {
        let culls = self.last_vertex_stage().builtin(Storage::Output, BuiltinVariable::CullDistance).is_some();
        let stages = self.stages.iter().map(|compiled| &compiled.stage).zip(&self.emulations);
        let lost = stages
            .filter(|(stage, emulation)| stage.is_position_invariant() && !emulation.runs_as_vertex(stage.kind))
            .find_map(|(stage, _)| Some((stage, stage.builtin(Storage::Output, BuiltinVariable::Position)?)));
        if let Some((stage, position)) = lost.filter(|_| self.is_always_emulated() || culls) {
            let message = format!(
                "`invariant gl_Position` is not kept, because this {} shader runs in a compute pass; another program \
                 may compute a slightly different depth from the same expression",
                stage.kind
            );
            faults.warning(message, stage.locate(&stage[position]));
        }
    }
}

/// The vertices that one invocation of a vertex or a geometry shader takes.
fn input_corners(stage: &Stage) -> u32 {
    stage.layout.input.map_or(1, Topology::vertices)
}

/// The places in the records for each primitive that enters a stage. Only a geometry shader makes several.
pub(crate) fn places_per_input_primitive(stage: &Stage) -> u32 {
    let layout = stage.layout;
    let corners = layout.output.map_or(1, Topology::vertices);
    layout.max_vertices.map_or(1, |slots| (slots + 1).saturating_sub(corners) * layout.invocations.unwrap_or(1))
}

/// How the final draw gets at the records of the last stage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ReplayKind {
    /// Its vertex stage finds and loads them, which suits any stage.
    #[default]
    Loaded,
    /// They are its vertex buffer, since each invocation of a geometry shader makes one line or triangle.
    InOrder,
    /// They are its vertex buffer, and a geometry shader's triangles are listed for each layer.
    Sorted,
}

impl ReplayKind {
    fn of(stage: &Stage, stride: u32, limits: &wgpu::Limits) -> Self {
        let fits = stride <= MOST_FETCHED_WORDS.min(4 * limits.max_vertex_attributes)
            && WORD * stride <= limits.max_vertex_buffer_array_stride;
        let writes_layer = stage.builtin(Storage::Output, BuiltinVariable::Layer).is_some();
        match (stage.layout.output.map(Topology::vertices), stage.layout.max_vertices) {
            (Some(3), Some(3..)) if fits && writes_layer => Self::Sorted,
            (Some(corners @ 2..), Some(slots)) if fits && slots == corners => Self::InOrder,
            _ => Self::Loaded,
        }
    }
}

/// `matches[n]` joins stage n to the next.
pub(super) fn plan(
    stages: &[Arc<Compiled>],
    matches: &[Matches],
    reflection: &Reflection,
    wide: &[WideAttribute],
    limits: &wgpu::Limits,
) -> Vec<Emulation> {
    let before_fragment = &stages[..stages.len() - 1];
    let of_kind = |kind| before_fragment.iter().map(|compiled| &compiled.stage).find(|stage| stage.kind == kind);
    let control = of_kind(ShaderType::TessControl);
    let common = Emulation {
        patch_stride: control.map_or(0, |stage| Record::of(stage).patch_stride),
        patch_vertices: control.and_then(|stage| stage.layout.patch_vertices),
        tessellator: of_kind(ShaderType::TessEvaluation).map(|stage| stage.layout),
        is_captured: !reflection.feedback_buffers.is_empty(),
        is_vulkan: stages[0].stage.unit(0).language.vulkan,
        ..Emulation::default()
    };
    let mut plans: Vec<Emulation> = Vec::new();
    for (index, compiled) in before_fragment.iter().enumerate() {
        let stage = &compiled.stage;
        let mut plan =
            Emulation { record: Record::of(stage), is_last: index + 1 == before_fragment.len(), ..common.clone() };
        let per_primitive = [BuiltinVariable::CullDistance, BuiltinVariable::Layer, BuiltinVariable::ViewportIndex];
        // What a stage writes to memory must be written once, and with the rasterizer off too.
        plan.needs_primitives = plan.is_captured
            || compiled.lowered.resources.iter().any(|resource| resource.written)
            || per_primitive.iter().any(|&builtin| stage.builtin(Storage::Output, builtin).is_some());
        // A 16-bit value is stored with atomics, which private memory lacks.
        let holds_half = |(_, global): (_, &Global)| global.variable.ty.holds(Holds::HALF);
        plan.copies_outputs = plan.record.stride <= MOST_COPIED_WORDS
            && stage.kind != ShaderType::TessControl
            && !plan.runs_as_vertex(stage.kind)
            && !stage.with_storage(Storage::Output).any(holds_half);
        plan.replay = ReplayKind::of(stage, plan.record.stride, limits);
        match plans.last() {
            Some(previous) => {
                connect(&stages[index - 1].stage, &previous.record, stage, &matches[index - 1], &mut plan)
            }
            None => place_attributes(stage, reflection, wide, &mut plan),
        }
        // The invocations of a control shader see each other's outputs, so those are never copied.
        for (id, global) in stage.with_storage(Storage::Output).filter(|_| stage.kind == ShaderType::TessControl) {
            let offset = plan.record.offset(stage, id, &[]);
            plan.in_place.extend(offset.map(|offset| (id, in_place(&global.variable, offset))));
        }
        plans.push(plan);
    }
    plans
}

/// The names are those of `shaders/stages/patch.glsl` and the harnesses.
fn in_place(variable: &Variable, offset: u32) -> InPlace {
    let start = match variable.storage {
        _ if is_patch(variable) => RecordStart::Global("patch_record"),
        Storage::Input => RecordStart::OfVertex("input_vertex"),
        _ => RecordStart::OfVertex("output_vertex"),
    };
    InPlace { start, offset, ty: variable.ty.clone() }
}

fn place_attributes(stage: &Stage, reflection: &Reflection, wide: &[WideAttribute], plan: &mut Emulation) {
    let start = |location| WORD * Emulation::attribute_word(location);
    let mut end = WORD;
    for (id, global) in stage.with_storage(Storage::Input) {
        let variable = &global.variable;
        if let Some(location) = reflection.attribute_location(&variable.name) {
            plan.attributes.push((id, start(location) + WORD * variable.qualifiers.component.unwrap_or(0)));
            end = end.max(start(location + stage.attribute_locations(&variable.ty)));
        }
    }
    for (lower, upper) in wide.iter().filter_map(|attribute| Some((attribute.location, attribute.upper_half?))) {
        plan.upper_halves.push((start(lower), start(upper)));
        end = end.max(start(upper + 1));
    }
    (plan.input_stride, plan.copies_inputs) = (end / WORD, !plan.attributes.is_empty());
}

fn connect(producer: &Stage, record: &Record, consumer: &Stage, matches: &Matches, plan: &mut Emulation) {
    (plan.producer, plan.input_stride) = (Some(producer.kind), record.stride);
    plan.copies_inputs = consumer.kind == ShaderType::Geometry
        && record.stride.saturating_mul(input_corners(consumer)) <= MOST_COPIED_WORDS;
    for (id, global) in consumer.with_storage(Storage::Input) {
        let variable = &global.variable;
        let offset_of = |(output, path): &Origin| record.offset(producer, *output, path);
        let found = match matches.get(&id) {
            Some(Feed::Whole(origin)) => offset_of(origin).map(|offset| in_place(variable, offset)),
            Some(Feed::Members(origins)) => Some(scattered(variable, |index, _| offset_of(origins[index].as_ref()?))),
            None => variable.is(BuiltinVariable::PerVertex).then(|| {
                scattered(variable, |_, field| record.builtin_offset(producer, BuiltinVariable::named(&field.name)?))
            }),
        };
        plan.in_place.extend(found.map(|found| (id, found)));
    }
}

/// A block such as `gl_in`, with each member where the producer's record has it.
fn scattered(block: &Variable, offset_of: impl Fn(usize, &Field) -> Option<u32>) -> InPlace {
    let placed = |(index, field): (usize, &Field)| {
        // A member that the producer does not write is undefined, so any offset will do.
        let offset = Some(offset_of(index, field).unwrap_or(0));
        Field { qualifiers: Qualifiers { offset, ..field.qualifiers }, ..field.clone() }
    };
    let fields = block.ty.innermost().fields().iter().enumerate().map(placed).collect();
    InPlace {
        ty: block.ty.with_innermost(Type::structure(block.interface_name().clone(), fields)),
        ..in_place(block, 0)
    }
}
