//! Joins stages of separable programs into one program, for a pipeline object.
//!
//! Only the varyings are linked anew. Each program keeps its own uniforms and resources, whatever their names.

use super::uniforms::UniformTable;
use super::{Faults, Linked, ProgramResource, Reflection, ResourceSource, UniformValues, separable, stages, varyings};
use crate::compile::Outcome;
use crate::glsl::ShaderType;
use crate::lower::Group;

/// Where a program's units and block bindings start among those of the whole pipeline.
#[derive(Clone, Copy, Default)]
struct Starts {
    units: usize,
    uniform_blocks: usize,
    storage_blocks: usize,
}

/// One stage of a pipeline: a program, and the index of the stage in it.
pub(crate) type Member<'m> = (&'m Linked, usize);

/// Each member brings all of its program's units and bindings, so a program with two stages brings them twice.
fn resources(members: &[Member<'_>], values: &mut UniformValues) -> Vec<ProgramResource> {
    let mut all: Vec<(&ProgramResource, ProgramResource)> = Vec::new();
    for (stage, &(program, own)) in members.iter().enumerate() {
        let starts = Starts {
            units: values.units.len(),
            uniform_blocks: values.uniform_block_bindings.len(),
            storage_blocks: values.storage_block_bindings.len(),
        };
        values.append_bindings(&program.uniforms.initial);
        for known in program.resources.iter().filter(|known| known.stages.contains(&own)) {
            if let Some((_, joined)) = all.iter_mut().find(|entry| std::ptr::eq(entry.0, known)) {
                joined.stages.push(stage);
                continue;
            }
            let source = known.source.advanced(match known.source {
                ResourceSource::Unit(_) => starts.units,
                ResourceSource::UniformBlock(_) => starts.uniform_blocks,
                ResourceSource::StorageBlock(_) | ResourceSource::Counters(_) => starts.storage_blocks,
            });
            let (place, stages) = (Group::Resources.binding(all.len() as u32), [stage].into_iter().collect());
            all.push((known, ProgramResource { resource: known.resource.clone(), place, source, stages }));
        }
    }
    all.into_iter().map(|entry| entry.1).collect()
}

fn join(members: &[Member<'_>], faults: &mut Faults) -> Option<Linked> {
    let mut stages: Vec<_> = members.iter().map(|&(program, stage)| program.stages[stage].clone()).collect();
    let own_kinds: Vec<_> = stages.iter().map(|compiled| compiled.stage.kind).collect();
    let has = |kind| own_kinds.contains(&kind);
    if !has(ShaderType::Vertex) {
        faults.error("the pipeline has no vertex stage", None);
    } else if has(ShaderType::TessControl) && !has(ShaderType::TessEvaluation) {
        faults.error("the pipeline has a tessellation control stage, but no evaluation stage", None);
    }
    faults.clean()?;
    let (first, last) = (members[0].0, members[members.len() - 1].0);
    let mut reflection = Reflection { attributes: first.reflection.attributes.clone(), ..Reflection::default() };
    let mut color_ports = Vec::new();
    if has(ShaderType::Fragment) {
        (color_ports, reflection.outputs) = (last.color_ports.clone(), last.reflection.outputs.clone());
    } else {
        stages.push(stages::default_stage(ShaderType::Fragment, &stages[0], faults)?);
        let fragment = &stages[stages.len() - 1].stage;
        color_ports.extend(super::color_outputs::assign(
            fragment,
            &Default::default(),
            &first.profile,
            &mut reflection,
            faults,
        ));
    }
    // A program captures from its own last stage before the rasterizer, which need not be the pipeline's.
    let (capturing, stage) = members[stages.len() - 2];
    let mut captured = Vec::new();
    if capturing.stages.get(stage + 1).is_none_or(|next| next.stage.kind == ShaderType::Fragment) {
        captured.clone_from(&capturing.captured);
        reflection.feedback_buffers.clone_from(&capturing.reflection.feedback_buffers);
    }
    let match_pair = |index: usize| {
        let (producer, consumer) = (&stages[index].stage, &stages[index + 1].stage);
        let is_crossing = members.get(index + 1).is_some_and(|next| !std::ptr::eq(next.0, members[index].0));
        // OpenGL ES wants an exact match even between programs.
        match is_crossing && !consumer.unit(0).language.es {
            true => separable::match_stages(producer, consumer, faults),
            false => varyings::match_stages(producer, consumer, faults),
        }
    };
    let matches: Vec<_> = (0..stages.len() - 1).map(match_pair).collect();
    let (routes, emulations) =
        super::connect_stages((&stages, &matches), &first.profile, (&reflection, &first.wide_attributes), faults)?;
    let mut uniforms = UniformTable::default();
    uniforms.initial.blocks = stages.iter().map(|compiled| compiled.lowered.uniforms.blank_words()).collect();
    let mut linked = Linked {
        resources: resources(members, &mut uniforms.initial),
        stages,
        reflection,
        uniforms,
        attribute_ports: first.attribute_ports.clone(),
        wide_attributes: first.wide_attributes.clone(),
        color_ports,
        emulations,
        routes,
        captured,
        own_kinds,
        is_separable: false,
        profile: first.profile.clone(),
    };
    linked.place_draw_state();
    faults.clean().map(|()| linked)
}

/// `members` are in pipeline order, and none is a compute stage.
pub(crate) fn link_pipeline(members: &[Member<'_>]) -> Outcome<Linked> {
    let mut faults = Faults::default();
    Outcome { value: join(members, &mut faults), diagnostics: faults.0 }
}

impl UniformValues {
    /// Adds the units and block bindings of the next member of a pipeline.
    pub fn append_bindings(&mut self, member: &Self) {
        self.units.extend(&member.units);
        self.uniform_block_bindings.extend(&member.uniform_block_bindings);
        self.storage_block_bindings.extend(&member.storage_block_bindings);
    }
}
