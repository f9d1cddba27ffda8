//! The stages of an emulated draw that have none of the user's code.

use std::fmt::Write;
use std::ops::Range;

use naga::BuiltIn;

use super::snippet::{Snippet, stage_file};
use super::{Emulation, ReplayKind, SourceKind};
use crate::compile;
use crate::compile::port::{Component, Path, Port};
use crate::glsl::ShaderType;
use crate::glsl::stage::Stage;
use crate::glsl::types::Scalar;
use crate::link::Role;
use crate::lower::{GlobalName, Lowered, SystemValue, WORD, word_to_scalar};

/// Those that `shaders/stages/invocation.glsl` declares.
pub(super) const INVOCATION_VALUES: [SystemValue; 3] = [
    SystemValue::Input(BuiltIn::WorkGroupId),
    SystemValue::Input(BuiltIn::NumWorkGroups),
    SystemValue::Input(BuiltIn::LocalInvocationIndex),
];

pub(super) fn kernel(state_group: u32, add_code: impl FnOnce(&mut Snippet) -> &mut Snippet) -> Lowered {
    let mut code = Snippet::with_state(state_group);
    add_code(code.define("GROUP_SIZE", 64).add(stage_file!("invocation.glsl")));
    Lowered { text: code.0, system_values: INVOCATION_VALUES.to_vec(), ..Lowered::default() }
}

pub(super) fn parse_kernel(lowered: &Lowered) -> Result<naga::Module, String> {
    let mut module = compile::parse(lowered, naga::ShaderStage::Compute).map_err(|(message, _)| message)?;
    compile::bind_entry(&mut module, &lowered.system_values, &[], &[]);
    Ok(module)
}

/// The kernels that read one of the host's buffers. They are the same for all programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SourceKernel {
    SumRestarts,
    ListRestarts,
    VertexNumbers,
    Attribute,
}

impl SourceKernel {
    pub const ALL: [Self; 4] = [Self::SumRestarts, Self::ListRestarts, Self::VertexNumbers, Self::Attribute];
    /// The host's buffer is the one binding of this group.
    pub const SOURCE_GROUP: u32 = 0;
    pub const STATE_GROUP: u32 = 1;

    pub fn module(self) -> Result<naga::Module, String> {
        let lowered = kernel(Self::STATE_GROUP, |code| {
            code.define("SOURCE_GROUP", Self::SOURCE_GROUP)
                .define_if_some("LISTS_PRIMITIVES", (self == Self::ListRestarts).then_some(1))
                .add(&SourceKind::macros())
                .add(stage_file!("source.glsl"))
                .add(if self == Self::Attribute { stage_file!("quads.glsl") } else { stage_file!("assemble.glsl") })
                .add(match self {
                    Self::SumRestarts | Self::ListRestarts => stage_file!("find_restarts.comp"),
                    Self::VertexNumbers => stage_file!("number_vertices.comp"),
                    Self::Attribute => stage_file!("fetch.comp"),
                })
        });
        parse_kernel(&lowered)
    }
}

/// The kernels that come before an evaluation shader. `vertices` is how many the final draw has for each tessellated primitive.
pub(in crate::link) fn tessellator_kernels(evaluation: &Emulation, vertices: u32) -> [(Role, Lowered); 2] {
    let with_tessellator = |main| {
        kernel(evaluation.state_group, |code| {
            code.define("PATCH_STRIDE", evaluation.patch_stride)
                .define("VERTICES_PER_PRIMITIVE", vertices)
                .define_if_some("IS_VERTEX_STAGE", evaluation.runs_as_vertex(ShaderType::TessEvaluation).then_some(1))
                .tessellator(evaluation)
                .add(main)
        })
    };
    [
        (Role::CountPrimitives, with_tessellator(stage_file!("count_primitives.comp"))),
        (Role::ListCorners, with_tessellator(stage_file!("list_corners.comp"))),
    ]
}

/// The steps of `shaders/stages/sort_layers.comp`, which come after a geometry shader.
pub(in crate::link) fn sorting_kernels(stage: &Stage, geometry: &Emulation) -> [(Role, Lowered); 3] {
    [(Role::CountLayers, "COUNTS"), (Role::SumLayers, "SUMS"), (Role::ListLayers, "LISTS")].map(|(role, step)| {
        let code = kernel(geometry.state_group, |code| {
            code.define(step, 1).records(stage, geometry).add(stage_file!("sort_layers.comp"))
        });
        (role, code)
    })
}

/// The attributes by which the replay stage fetches its record, if it does.
pub(in crate::link) fn fetched_ports(emulation: &Emulation) -> Vec<Port> {
    let word = |at| Component::Global(GlobalName::Fixed("fetched"), Path::from_elem(at, 1));
    let port = |(location, words): (u32, Range<u32>)| Port {
        location,
        scalar: Scalar::Uint,
        interpolant: None,
        blend_source: None,
        components: words.map(word).collect(),
    };
    emulation.fetched_words().map(port).collect()
}

/// One component that the replay stage passes on. The n-th is in the global [`GlobalName::Replayed`].
pub(in crate::link) struct ReplayedWord {
    pub offset: u32,
    pub scalar: Scalar,
    pub flat: bool,
}

/// The vertex stage that draws the records of `stage`.
pub(in crate::link) fn replay_stage(
    stage: &Stage,
    emulation: &Emulation,
    words: &[ReplayedWord],
    has_planes: bool,
) -> Lowered {
    let mut code = Snippet::with_state(emulation.state_group);
    code.add(stage_file!("vertex_index.glsl"))
        .define_if_some("FETCHES_RECORDS", (emulation.replay != ReplayKind::Loaded).then_some(1))
        .records(stage, emulation)
        .place_vertex(emulation, has_planes)
        .define_if_some("IS_SORTED", (emulation.replay == ReplayKind::Sorted).then_some(1));
    let mut copies = String::new();
    for (index, word) in words.iter().enumerate() {
        let (name, at) = (GlobalName::Replayed(index), word.offset / WORD);
        let source = if word.flat { "flat_word" } else { "own_word" };
        code.add(&format!("{} {name};\n", word.scalar.name()));
        let value = match word.scalar {
            Scalar::Half => format!("unpackHalf2x16({source}({at}))[{}]", word.offset % WORD / 2),
            _ => format!("{source}({at})"),
        };
        _ = write!(copies, "{name} = {}({value}); ", word_to_scalar(word.scalar));
    }
    code.define("COPY_VARYINGS", copies).add(stage_file!("replay.vert"));
    let system_values =
        vec![SystemValue::Input(BuiltIn::VertexIndex), SystemValue::Output(BuiltIn::Position { invariant: true })];
    Lowered { text: code.0, system_values, ..Lowered::default() }
}
