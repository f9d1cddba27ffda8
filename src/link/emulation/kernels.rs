//! The stages of an emulated draw that have none of the user's code.

use std::fmt::Write;

use naga::BuiltIn;

use super::Emulation;
use super::snippet::{Snippet, records_of, stage_file};
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::stage::Stage;
use crate::glsl::types::Scalar;
use crate::lower::{GlobalName, Group, Lowered, SystemValue, WORD, word_to_scalar};

/// Those that `shaders/stages/invocation.glsl` declares.
pub(super) const INVOCATION_VALUES: [SystemValue; 3] = [
    SystemValue::Input(BuiltIn::WorkGroupId),
    SystemValue::Input(BuiltIn::NumWorkGroups),
    SystemValue::Input(BuiltIn::LocalInvocationIndex),
];

fn kernel(state_group: u32, add_code: impl FnOnce(&mut Snippet) -> &mut Snippet) -> Lowered {
    let mut code = Snippet::with_state(state_group);
    add_code(code.define("GROUP_SIZE", 64).add(stage_file!("invocation.glsl")));
    Lowered { text: code.0, system_values: INVOCATION_VALUES.to_vec(), ..Lowered::default() }
}

pub(crate) fn fetch_kernel() -> Lowered {
    kernel(Group::DrawState as u32, |code| code.add(stage_file!("fetch.comp")))
}

/// `vertices` is how many the final draw has for each tessellated primitive.
pub(in crate::link) fn count_kernel(evaluation: &Emulation, vertices: u32) -> Lowered {
    kernel(evaluation.state_group, |code| {
        code.define("PATCH_STRIDE", evaluation.patch_stride)
            .define("VERTICES_PER_PRIMITIVE", vertices)
            .tessellator(evaluation)
            .add(stage_file!("count_primitives.comp"))
    })
}

/// One component that the replay stage passes on. The n-th is in the global [`GlobalName::Replayed`].
pub(in crate::link) struct ReplayedWord {
    pub offset: u32,
    pub scalar: Scalar,
    pub flat: bool,
}

/// The vertex stage that draws the records of `stage`.
pub(in crate::link) fn replay_stage(stage: &Stage, emulation: &Emulation, words: &[ReplayedWord]) -> Lowered {
    let (record, mut code) = (&emulation.record, Snippet::with_state(emulation.state_group));
    code.add(stage_file!("assemble.glsl"))
        .place_vertex(stage)
        .define("RECORDS", records_of(stage.kind))
        .define("STRIDE", record.stride)
        .define_if_some("MAX_VERTICES", stage.layout.max_vertices);
    for (name, builtin) in [
        ("POSITION", BuiltinVariable::Position),
        ("POINT_SIZE", BuiltinVariable::PointSize),
        ("LAYER", BuiltinVariable::Layer),
        ("PRIMITIVE_ID", BuiltinVariable::PrimitiveId),
    ] {
        code.define_if_some(name, record.builtin_offset(stage, builtin).map(|offset| offset / WORD));
    }
    let mut copies = String::new();
    for (index, word) in words.iter().enumerate() {
        let (name, vertex) = (GlobalName::Replayed(index), if word.flat { "provoking" } else { "own" });
        code.add(&format!("{} {name};\n", word.scalar.name()));
        _ = write!(copies, "{name} = {}(scratch.d[{vertex} + {}]); ", word_to_scalar(word.scalar), word.offset / WORD);
    }
    code.define("COPY_VARYINGS", copies).add(stage_file!("replay.vert"));
    let system_values =
        vec![SystemValue::Input(BuiltIn::VertexIndex), SystemValue::Output(BuiltIn::Position { invariant: true })];
    Lowered { text: code.0, system_values, ..Lowered::default() }
}
