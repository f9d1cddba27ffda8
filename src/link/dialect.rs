//! Compiles shaders again where what they are linked with changes how they must be read.

use std::sync::Arc;

use super::Faults;
use crate::compile::{Compiled, Validation, compile_shader, compile_stage};
use crate::diagnostic::{Diagnostic, DiagnosticKind};
use crate::glsl::Dialect;
use crate::glsl::stage::Stage;
use crate::lower::{Arrays, Placement, Resource, ResourceKind, Target};

/// A shader that is valid both ways follows one that only Vulkan's dialect takes.
pub(super) fn agree(shaders: &[Arc<Compiled>], faults: &mut Faults) -> Option<Vec<Arc<Compiled>>> {
    let Some(leader) = shaders.iter().find(|shader| shader.stage.is_vulkan()) else { return Some(shaders.to_vec()) };
    let follow = |shader: &Arc<Compiled>| {
        let (stage, kind) = (&shader.stage, shader.stage.kind);
        if stage.is_vulkan() {
            return Some(shader.clone());
        }
        let options = Arc::new(stage.options().clone().with_dialect(Dialect::Vulkan));
        let may_follow = stage.options().dialect == Dialect::Auto;
        let outcome = may_follow
            .then(|| compile_shader(kind, stage.shaders[0].source.unread(), &options, shader.target, Validation::Now));
        let (value, diagnostics) =
            outcome.map_or_else(Default::default, |outcome| (outcome.value, outcome.diagnostics));
        if value.is_none() {
            let message =
                format!("the {} shader is in Vulkan's dialect, and the {kind} shader is not", leader.stage.kind);
            faults.0.push(Diagnostic::error(DiagnosticKind::Link, message));
            faults.0.extend(diagnostics.into_iter().filter(Diagnostic::is_error));
        }
        value.map(Arc::new)
    };
    shaders.iter().map(follow).collect()
}

/// wgpu allows no uniform buffer in a group that has a binding array. There, each element gets a binding of its own.
pub(super) fn spread_arrays(stages: Vec<Arc<Compiled>>, faults: &mut Faults) -> Option<Vec<Arc<Compiled>>> {
    let groups_with = |test: fn(&Resource) -> bool| {
        let all = stages.iter().flat_map(|compiled| &compiled.lowered.resources).filter(move |resource| test(resource));
        all.filter_map(
            |resource| if let Placement::Authored(place) = resource.placement { Some(place.group) } else { None },
        )
    };
    let has_uniforms = |group| {
        groups_with(|resource| matches!(resource.kind, ResourceKind::UniformBlock { .. })).any(|other| other == group)
    };
    if !groups_with(|resource| resource.count.is_some()).any(has_uniforms) {
        return Some(stages);
    }
    let spread = |compiled: &Arc<Compiled>| {
        let (stage, mut repeated) = (Stage::new(compiled.stage.kind, compiled.stage.shaders.clone()), Vec::new());
        let compiled = compile_stage(stage, Target { arrays: Arrays::Spread, ..compiled.target }, &mut repeated);
        faults.0.extend(repeated.into_iter().filter(Diagnostic::is_error));
        compiled.map(Arc::new)
    };
    stages.iter().map(spread).collect()
}
