//! Gives printed text to naga's front end and validator, and leads their errors back to the user's source.

use std::collections::BTreeSet;

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};

use super::{
    ResourceSetting, as_written, bind_uniforms, complete_placeholders, flatten_blocks, front_end, index_binding_arrays,
    lift_globals, longs, narrow_loads, place_tables, read_depth, restore_members, set_resources,
};
use crate::diagnostic::{Diagnostic, DiagnosticKind};
use crate::glsl::stage::Stage;
use crate::lower::{Lowered, Placement, internal_error};

/// Printed text with the stage that it came from, which is what leads naga's spans back to the user's source.
#[derive(Clone, Copy)]
pub(crate) struct Origin<'o> {
    pub stage: &'o Stage,
    pub lowered: &'o Lowered,
}

/// naga's front end and the passes that always follow it.
pub(crate) fn parse(lowered: &Lowered, stage: naga::ShaderStage) -> front_end::Parsed {
    let mut module = front_end::parse(lowered, stage)?;
    bind_uniforms::bind_uniforms(&mut module, lowered);
    place_tables::initialize_tables(&mut module, &lowered.uniforms);
    flatten_blocks::flatten_blocks(&mut module);
    lift_globals::lift_globals(&mut module);
    restore_members::restore_members(&mut module);
    narrow_loads::narrow_loads(&mut module);
    if lowered.has_only_longs {
        longs::retype_longs(&mut module);
    }
    complete_placeholders::complete_placeholders(&mut module, lowered)
        .map_err(|message| (message, naga::Span::UNDEFINED))?;
    read_depth::read_depth(&mut module);
    let places = Placement::resolve(lowered.resources.iter().map(|resource| resource.placement));
    let settings: Vec<_> =
        lowered.resources.iter().zip(places).map(|(resource, place)| ResourceSetting::of(resource, place)).collect();
    set_resources(&mut module, &settings);
    Ok(module)
}

impl Origin<'_> {
    pub fn parse(self, stage: naga::ShaderStage) -> Result<naga::Module, Box<Diagnostic>> {
        let mut module =
            parse(self.lowered, stage).map_err(|(message, span)| self.located(internal_error(message), span))?;
        index_binding_arrays::index_binding_arrays(&mut module, self.stage, self.lowered);
        as_written::specialize_work_group(&mut module, self.stage);
        Ok(module)
    }

    pub fn validate(self, module: &naga::Module, capabilities: Capabilities) -> Result<ModuleInfo, Box<Diagnostic>> {
        let run = |capabilities| Validator::new(ValidationFlags::all(), capabilities).validate(module);
        run(capabilities).map_err(|error| {
            let span = error.spans().last().map_or_else(naga::Span::default, |(span, _)| *span);
            let causes =
                std::iter::successors(Some(error.as_inner() as &dyn std::error::Error), |cause| cause.source());
            let cause = causes.last().map_or_else(String::new, ToString::to_string);
            if run(Capabilities::all()).is_err() {
                return self.located(internal_error(format!("naga refused this: {cause}")), span);
            }
            let needed = Capabilities::all()
                .difference(capabilities)
                .iter_names()
                .filter(|(_, flag)| run(Capabilities::all() - *flag).is_err());
            let needed: BTreeSet<&str> = needed.flat_map(|(name, flag)| features_behind(name, flag)).collect();
            let needed = Vec::from_iter(needed);
            let message = format!("this shader needs {}, which the device does not have", needed.join(" and "));
            self.located(
                Diagnostic::error(DiagnosticKind::Unsupported, message)
                    .with_note("`glshade::device_descriptor` asks for every feature that helps", None),
                span,
            )
        })
    }

    fn located(self, diagnostic: Diagnostic, span: naga::Span) -> Box<Diagnostic> {
        let map = &self.lowered.source_map;
        let statement =
            span.to_range().and_then(|range| map[..map.partition_point(|entry| entry.0 <= range.start)].last());
        let (shader, span) = statement.map_or_else(Default::default, |&(_, shader, span)| (shader, span));
        Box::new(diagnostic.at(self.stage.locate_span(shader, span)))
    }
}

/// The names of the wgpu features that give one of naga's capabilities, or else the capability's own.
fn features_behind(name: &'static str, capability: Capabilities) -> Vec<&'static str> {
    let without = |feature| {
        wgpu_naga_bridge::features_to_naga_capabilities(wgpu::Features::all() - feature, wgpu::DownlevelFlags::all())
    };
    let needed = wgpu::Features::all().iter_names().filter(|&(_, feature)| !without(feature).contains(capability));
    Some(needed.map(|(name, _)| name).collect::<Vec<_>>()).filter(|names| !names.is_empty()).unwrap_or(vec![name])
}
