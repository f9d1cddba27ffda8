//! Stages that wgpu lacks, as compute shaders: what passes between them, and the GLSL around them.
//!
//! | stage | runs as | one invocation is |
//! | --- | --- | --- |
//! | vertex | compute | a vertex of an instance |
//! | control | compute, a work group to a patch | an output vertex |
//! | evaluation, as the last stage | the vertex stage | a corner of a primitive |
//! | evaluation, if whole primitives are needed after it | compute | a corner of a primitive |
//! | geometry | compute | an invocation on a primitive; it owns `max_vertices` slots |

mod capture;
mod draw_state;
mod harness;
mod kernels;
mod record;
mod snippet;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(crate) use self::draw_state::{DrawState, SourceKind};
pub(crate) use self::kernels::SourceKernel;
pub(super) use self::kernels::{ReplayedWord, count_kernel, replay_stage};
pub(super) use self::record::Record;
use self::record::is_patch;
use super::Reflection;
use super::attributes::WideAttribute;
use super::varyings::{Feed, Matches, Origin};
use crate::compile::Compiled;
use crate::glsl::ShaderType;
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::stage::{GlobalId, Stage};
use crate::glsl::tree::{StageLayout, Storage, Variable};
use crate::glsl::types::{Field, Qualifiers, Type};
use crate::lower::{Harness, InPlace, RecordStart, WORD};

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
    is_vulkan: bool,
    /// The bind group of the draw's state and the scratch buffer, which link sets once it knows the program's own.
    pub state_group: u32,
}

impl Emulation {
    pub fn runs_as_vertex(&self, kind: ShaderType) -> bool {
        kind == ShaderType::TessEvaluation && self.is_last && !self.needs_primitives
    }
}

/// `matches[n]` joins stage n to the next.
pub(super) fn plan(
    stages: &[Arc<Compiled>],
    matches: &[Matches],
    reflection: &Reflection,
    wide: &[WideAttribute],
) -> Vec<Emulation> {
    let before_fragment = &stages[..stages.len() - 1];
    let of_kind = |kind| before_fragment.iter().map(|compiled| &compiled.stage).find(|stage| stage.kind == kind);
    let control = of_kind(ShaderType::TessControl);
    let common = Emulation {
        patch_stride: control.map_or(0, |stage| Record::of(stage).patch_stride),
        patch_vertices: control.and_then(|stage| stage.layout.patch_vertices),
        tessellator: of_kind(ShaderType::TessEvaluation).map(|stage| stage.layout),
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
        plan.needs_primitives = !reflection.feedback_buffers.is_empty()
            || compiled.lowered.resources.iter().any(|resource| resource.written)
            || per_primitive.iter().any(|&builtin| stage.builtin(Storage::Output, builtin).is_some());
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

/// An attribute record is the vertex number and then four words for each location.
fn place_attributes(stage: &Stage, reflection: &Reflection, wide: &[WideAttribute], plan: &mut Emulation) {
    let start = |location: u32| WORD + location * Harness::LOCATION_SIZE;
    let mut end = start(0);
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
    plan.input_stride = end / WORD;
}

fn connect(producer: &Stage, record: &Record, consumer: &Stage, matches: &Matches, plan: &mut Emulation) {
    (plan.producer, plan.input_stride) = (Some(producer.kind), record.stride);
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
