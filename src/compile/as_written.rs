//! The entry point of a stage in Vulkan's dialect, as its author wrote it. Every input and output is at its own
//! location, used or not, and nothing stands in for what wgpu lacks.

use naga::{BuiltIn, Expression, Module};

use super::bind_entry;
use super::port::{Component, Port, leaves};
use crate::diagnostic::{Diagnostic, DiagnosticKind};
use crate::glsl::ShaderType;
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::stage::Stage;
use crate::glsl::tree::Storage;
use crate::lower::{GlobalName, Lowered, SystemValue};

/// More than any device has.
const MOST_LOCATIONS: u32 = 128;

fn ports(stage: &Stage, storage: Storage, interpolated: bool) -> Vec<Port> {
    let declared = || stage.with_storage(storage).filter(|(_, global)| !global.variable.is_builtin());
    let is_dual_source = declared().any(|(_, global)| global.variable.qualifiers.index == Some(1));
    let mut ports: Vec<Port> = Vec::new();
    for (id, global) in declared().filter(|(_, global)| global.variable.ty.locations() <= MOST_LOCATIONS) {
        for leaf in leaves(&global.variable.ty, global.variable.qualifiers) {
            let blend_source = is_dual_source.then_some(leaf.qualifiers.index.unwrap_or(0));
            let own = Port { blend_source, ..leaf.port(id, leaf.qualifiers.location.unwrap_or(0), interpolated) };
            let known =
                ports.iter().position(|port| (port.location, port.blend_source) == (own.location, blend_source));
            let at = known.unwrap_or(ports.len());
            if known.is_none() {
                ports.push(Port { components: Vec::new(), ..own.clone() });
            }
            let (components, first) = (&mut ports[at].components, leaf.qualifiers.component.unwrap_or(0) as usize);
            components.resize(components.len().max(first + own.components.len()), Component::Zero);
            components[first..][..own.components.len()].clone_from_slice(&own.components);
        }
    }
    ports
}

/// The built-ins that a linked program gets by other means, and the module on its own from wgpu.
fn direct_builtins(stage: &Stage) -> impl Iterator<Item = SystemValue> {
    stage.global_ids().filter(|(_, global)| global.active).filter_map(|(id, global)| {
        Some(match (global.variable.builtin?, global.variable.storage) {
            (BuiltinVariable::PointSize, Storage::Output) => SystemValue::OwnOutput(BuiltIn::PointSize, id),
            (BuiltinVariable::ClipDistance, Storage::Output) => SystemValue::OwnOutput(BuiltIn::ClipDistances, id),
            (BuiltinVariable::PointCoord, _) => SystemValue::OwnInput(BuiltIn::PointCoord, id),
            (BuiltinVariable::PrimitiveId, _) => SystemValue::OwnInput(BuiltIn::PrimitiveIndex, id),
            _ => return None,
        })
    })
}

/// Errors for the built-ins that only a linked program can have.
pub(super) fn faults(stage: &Stage) -> impl Iterator<Item = Diagnostic> {
    use BuiltinVariable::{ClipDistance, CullDistance, Layer, ViewportIndex};
    stage.globals.iter().filter(|global| global.active).filter_map(|global| {
        let (builtin, is_input) = (global.variable.builtin?, global.variable.storage == Storage::Input);
        let is_lacking =
            matches!(builtin, CullDistance | Layer | ViewportIndex) || (builtin == ClipDistance && is_input);
        let error =
            || Diagnostic::error(DiagnosticKind::Unsupported, format!("a wgpu module cannot have `{builtin}` here"));
        is_lacking.then(|| error().at(stage.locate(global)))
    })
}

pub(super) fn bind(module: &mut Module, stage: &Stage, lowered: &Lowered) {
    let (inputs, outputs, values) = match stage.kind {
        ShaderType::Vertex | ShaderType::Fragment => {
            let is_vertex = stage.kind == ShaderType::Vertex;
            (
                ports(stage, Storage::Input, !is_vertex),
                ports(stage, Storage::Output, is_vertex),
                direct_builtins(stage).collect(),
            )
        }
        _ => Default::default(),
    };
    bind_entry(module, &[lowered.system_values.clone(), values].concat(), &inputs, &outputs);
    restore_names(module, stage, lowered);
}

/// Gives resources and constants the author's names, for hosts that read the module.
fn restore_names(module: &mut Module, stage: &Stage, lowered: &Lowered) {
    for (_, global) in module.global_variables.iter_mut() {
        if let Some(GlobalName::Resource(id)) = GlobalName::of(global) {
            let variable = &stage[lowered[id].global].variable;
            let suffix = if lowered[id].kind.is_sampler_of(&variable.ty) { "_sampler" } else { "" };
            let name = if variable.name.is_empty() { variable.interface_name() } else { &variable.name };
            global.name = Some(format!("{name}{suffix}"));
        }
    }
    for (_, constant) in module.overrides.iter_mut() {
        if let Some(GlobalName::Own(id)) = constant.name.as_deref().map(GlobalName::parse) {
            constant.name = Some(stage[id].variable.name.to_string());
        }
    }
}

/// Lets a pipeline choose the dimensions of the work group that have a `local_size_x_id`.
pub(super) fn specialize_work_group(module: &mut Module, stage: &Stage) {
    let sizes = stage.layout.local_size_ids.map(|id| {
        let constant = module.overrides.fetch_if(|constant| id.is_some() && constant.id.map(u32::from) == id)?;
        Some(module.global_expressions.append(Expression::Override(constant), naga::Span::UNDEFINED))
    });
    module.entry_points[0].workgroup_size_overrides = sizes.iter().any(Option::is_some).then_some(sizes);
}
