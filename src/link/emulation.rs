//! Lays out what passes between the stages of an emulated draw.

use std::sync::Arc;

use super::Reflection;
use super::varyings::Matches;
use crate::compile::Compiled;
use crate::glsl::ShaderType;
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::stage::Stage;
use crate::glsl::tree::Storage;
use crate::lower::{Emulation, InputSource, Record};

/// `matches[n]` joins stage n to the next.
pub(super) fn plan(stages: &[Arc<Compiled>], matches: &[Matches], reflection: &Reflection) -> Vec<Emulation> {
    let before_fragment = &stages[..stages.len() - 1];
    let of_kind = |kind| before_fragment.iter().map(|compiled| &compiled.stage).find(|stage| stage.kind == kind);
    let control = of_kind(ShaderType::TessControl);
    let common = Emulation {
        patch_stride: control.map_or(0, |stage| Record::of(stage).patch_stride),
        patch_vertices: control.and_then(|stage| stage.layout.patch_vertices),
        tessellator: of_kind(ShaderType::TessEvaluation).map(|stage| stage.layout),
        ..Emulation::default()
    };
    let mut plans: Vec<Emulation> = Vec::new();
    for (index, compiled) in before_fragment.iter().enumerate() {
        let stage = &compiled.stage;
        let mut plan =
            Emulation { record: Record::of(stage), is_last: index + 1 == before_fragment.len(), ..common.clone() };
        match plans.last() {
            Some(previous) => {
                connect(&stages[index - 1].stage, &previous.record, stage, &matches[index - 1], &mut plan)
            }
            None => place_attributes(stage, reflection, &mut plan),
        }
        plans.push(plan);
    }
    plans
}

/// An attribute record is the vertex number and then four words for each location.
fn place_attributes(stage: &Stage, reflection: &Reflection, plan: &mut Emulation) {
    plan.input_stride = 1;
    for (id, global) in stage.with_storage(Storage::Input) {
        let variable = &global.variable;
        if let Some(location) = reflection.attribute_location(&variable.name) {
            plan.attribute_words.insert(id, 1 + 4 * location + variable.qualifiers.component.unwrap_or(0));
            plan.input_stride = plan.input_stride.max(1 + 4 * (location + variable.ty.locations()));
        }
    }
}

fn connect(producer: &Stage, record: &Record, consumer: &Stage, matches: &Matches, plan: &mut Emulation) {
    (plan.producer, plan.input_stride) = (Some(producer.kind), record.stride);
    for (id, global) in consumer.with_storage(Storage::Input) {
        let source = if global.variable.is(BuiltinVariable::PerVertex) {
            // A member that the producer does not write is undefined, so any offset will do.
            let members = global.variable.ty.innermost().fields().iter();
            Some(InputSource::Members(
                members
                    .map(|field| {
                        BuiltinVariable::named(&field.name)
                            .and_then(|member| record.builtin_offset(producer, member))
                            .unwrap_or(0)
                    })
                    .collect(),
            ))
        } else {
            matches.get(&id).and_then(|&output| record.offset(producer, output, &[])).map(InputSource::Whole)
        };
        plan.inputs.extend(source.map(|source| (id, source)));
    }
}
