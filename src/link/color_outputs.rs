//! Locations of the fragment shader's outputs.

use super::attributes::{first_free, place_leaf};
use super::{ActiveOutput, Faults, GlslType, LocationRequests, Profile, Reflection};
use crate::compile::is_system_variable;
use crate::compile::port::{Component, Port, leaves};
use crate::diagnostic::DiagnosticKind;
use crate::glsl::builtins::variables::MAX_DRAW_BUFFERS;
use crate::glsl::stage::Stage;
use crate::glsl::tree::{Storage, Variable};

pub(super) fn assign(
    stage: &Stage,
    requests: &LocationRequests,
    profile: &Profile,
    reflection: &mut Reflection,
    faults: &mut Faults,
) -> Vec<Port> {
    let limit = profile.limits.max_color_attachments.min(MAX_DRAW_BUFFERS);
    let wanted = |variable: &Variable| {
        let declared = variable.qualifiers.location.map(|location| (location, variable.qualifiers.index.unwrap_or(0)));
        let requested = || {
            requests
                .outputs
                .get(&*variable.name)
                .or_else(|| requests.outputs.get(&format!("{}[0]", variable.name)))
                .copied()
        };
        declared.or_else(requested).or(variable.is_builtin().then_some((0, 0)))
    };
    let is_output = |variable: &Variable| !is_system_variable(variable) && (variable.written || !variable.is_builtin());
    let outputs =
        stage.with_storage(Storage::Output).filter(|(_, global)| global.active && is_output(&global.variable));
    let mut outputs: Vec<_> = outputs.map(|(id, global)| (id, global, wanted(&global.variable))).collect();
    outputs.sort_by_key(|output| output.2.is_none());
    let dual_source = outputs.iter().any(|output| matches!(output.2, Some((_, 1))));
    if let Some((_, global, _)) = outputs.iter().find(|output| matches!(output.2, Some((_, 1))))
        && !profile.capabilities.contains(naga::valid::Capabilities::DUAL_SOURCE_BLENDING)
    {
        let message =
            format!("output `{}` has index 1, which needs wgpu's feature `DUAL_SOURCE_BLENDING`", global.variable.name);
        faults.add(DiagnosticKind::Unsupported, message, stage.locate(global));
    }
    let mut ports = Vec::new();
    for (id, global, place) in outputs {
        let Variable { name, ty, qualifiers, builtin, .. } = &global.variable;
        let count = match global.variable.implied_length(None) {
            _ if builtin.is_none() => ty.locations(),
            0 => ty.locations().min(limit),
            touched => touched.min(limit),
        };
        let place = place.or_else(|| Some((first_free(&ports, count, limit)?, 0)));
        let Some((first, index)) =
            place.filter(|place| place.0.saturating_add(count) <= if dual_source { 1 } else { limit })
        else {
            let reason = if dual_source {
                "dual-source blending has one target".to_owned()
            } else {
                format!("`max_color_attachments` is {limit}")
            };
            faults.add(DiagnosticKind::Limit, format!("output `{name}` does not fit: {reason}"), stage.locate(global));
            continue;
        };
        if !leaves(ty, *qualifiers)
            .iter()
            .zip(first..first + count)
            .all(|(leaf, location)| place_leaf(&mut ports, id, leaf, location, dual_source.then_some(index)))
        {
            faults.error(format!("output `{name}` shares location {first} with another output"), stage.locate(global));
        }
        let name = if ty.is_array() { format!("{name}[0]") } else { name.to_string() };
        reflection.outputs.push(ActiveOutput { name, ty: GlslType::of(ty), size: count, location: first, index });
    }
    // wgpu wants an output to cover every channel of its target.
    for port in &mut ports {
        let padding = [Component::Zero, Component::Zero, Component::Zero, Component::One];
        port.components.extend(padding.into_iter().skip(port.components.len()));
    }
    reflection.outputs.sort_by_key(|output| (output.location, output.index));
    ports
}
