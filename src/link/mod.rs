//! Links compiled shaders: matches their interfaces, gives out locations and bindings, and reflects the result.

mod attributes;
mod authored;
mod blocks;
mod color_outputs;
mod declarations;
mod dialect;
mod emulation;
mod glsl_type;
mod influence;
mod listed_part;
mod locations;
#[cfg(test)]
mod module_tests;
mod modules;
mod reflection;
mod resources;
mod stages;
mod uniform_values;
mod uniforms;
mod varyings;

use std::sync::Arc;

use naga::valid::Capabilities;
use rustc_hash::FxHashMap;

pub(crate) use self::emulation::{DrawState, Emulation, SourceKernel, SourceKind};
pub use self::glsl_type::GlslType;
pub(crate) use self::modules::{NativeBuiltins, Role, Variant};
pub use self::reflection::*;
pub(crate) use self::resources::{ProgramResource, ResourceSource};
pub(crate) use self::uniform_values::{UniformFault, UniformValues};
use self::uniforms::UniformTable;
use self::varyings::Route;
use crate::compile::port::Port;
use crate::compile::{Compiled, Outcome};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Location};
use crate::glsl::ShaderType;
use crate::glsl::stage::Stage;

/// What a program may use. Without a device it is what every wgpu device has.
#[derive(Clone, Debug)]
pub(crate) struct Profile {
    pub capabilities: Capabilities,
    pub limits: wgpu::Limits,
}

/// The locations that the host has asked for by name.
#[derive(Clone, Debug, Default)]
pub(crate) struct LocationRequests {
    pub attributes: FxHashMap<String, u32>,
    /// The colour number and the blend source.
    pub outputs: FxHashMap<String, (u32, u32)>,
}

#[derive(Debug)]
pub(crate) struct Linked {
    /// In pipeline order, with default stages where the host gave none.
    pub stages: Vec<Arc<Compiled>>,
    pub reflection: Reflection,
    pub uniforms: UniformTable,
    pub resources: Vec<ProgramResource>,
    pub attribute_ports: Vec<Port>,
    pub wide_attributes: Vec<attributes::WideAttribute>,
    pub color_ports: Vec<Port>,
    /// One for each stage before the fragment stage.
    pub emulations: Vec<Emulation>,
    /// From the last stage before the rasterizer to the fragment stage.
    routes: Vec<Route>,
    profile: Profile,
}

/// The diagnostics of one link.
#[derive(Default)]
struct Faults(Vec<Diagnostic>);

impl Faults {
    fn add(&mut self, kind: DiagnosticKind, message: impl Into<String>, location: Option<Location>) {
        self.0.push(Diagnostic::error(kind, message).at(location));
    }

    fn error(&mut self, message: impl Into<String>, location: Option<Location>) {
        self.add(DiagnosticKind::Link, message, location);
    }

    fn warning(&mut self, message: impl Into<String>, location: Option<Location>) {
        self.0.push(Diagnostic::warning(DiagnosticKind::Link, message).at(location));
    }

    /// An error about two declarations, which shows both.
    fn mismatch(&mut self, message: String, here: Option<Location>, (stage, there): (ShaderType, Option<Location>)) {
        self.0.push(
            Diagnostic::error(DiagnosticKind::Link, message)
                .at(here)
                .with_note(format!("the other declaration, in a {stage} shader"), there),
        );
    }

    fn check_limit(&mut self, needed: u64, what: impl std::fmt::Display, limit: impl Into<u64>, name: &str) {
        let limit = limit.into();
        if needed > limit {
            self.add(
                DiagnosticKind::Limit,
                format!("the program needs {needed} {what}, but the device's `{name}` is {limit}"),
                None,
            );
        }
    }

    /// `None` once there is an error, since later steps build on earlier ones.
    fn clean(&self) -> Option<()> {
        (!self.0.iter().any(Diagnostic::is_error)).then_some(())
    }
}

pub(crate) fn link(shaders: &[Arc<Compiled>], requests: &LocationRequests, profile: &Profile) -> Outcome<Linked> {
    let mut faults = Faults::default();
    let value = link_steps(shaders, requests, profile, &mut faults);
    Outcome { value, diagnostics: faults.0 }
}

fn link_steps(
    shaders: &[Arc<Compiled>],
    requests: &LocationRequests,
    profile: &Profile,
    faults: &mut Faults,
) -> Option<Linked> {
    let shaders = &dialect::agree(shaders, faults)?;
    stages::check_combination(shaders, faults);
    faults.clean()?;
    declarations::check_agreement(shaders, faults);
    faults.clean()?;
    let stages = dialect::spread_arrays(stages::join(shaders, faults)?, faults)?;
    let mut reflection = Reflection::default();
    let (mut attribute_ports, mut wide_attributes, mut color_ports, mut routes, mut emulations) = Default::default();
    if let [vertex, .., fragment] = stages.as_slice() {
        (attribute_ports, wide_attributes) =
            attributes::assign(&vertex.stage, requests, profile, &mut reflection, faults);
        color_ports = color_outputs::assign(&fragment.stage, requests, profile, &mut reflection, faults);
        let matches: Vec<_> =
            stages.windows(2).map(|pair| varyings::match_stages(&pair[0].stage, &pair[1].stage, faults)).collect();
        faults.clean()?;
        routes = varyings::routes(
            &stages[stages.len() - 2].stage,
            &fragment.stage,
            &matches[matches.len() - 1],
            profile,
            faults,
        );
        emulations = emulation::plan(&stages, &matches, &reflection, &wide_attributes);
    }
    let uniforms = uniforms::assign(&stages, profile, &mut reflection, faults)?;
    let resources = resources::collect(&stages, &uniforms, &reflection, faults);
    let linked = Linked {
        stages,
        reflection,
        uniforms,
        resources,
        attribute_ports,
        wide_attributes,
        color_ports,
        emulations,
        routes,
        profile: profile.clone(),
    };
    linked.check_limits(linked.is_always_emulated(), faults);
    faults.clean()?;
    Some(linked)
}

impl Linked {
    pub fn stage(&self, kind: ShaderType) -> Option<&Stage> {
        self.stages.iter().map(|compiled| &compiled.stage).find(|stage| stage.kind == kind)
    }

    /// Whether the program has a stage that wgpu lacks.
    pub fn is_always_emulated(&self) -> bool {
        self.stages.len() > 2
    }

    /// The stage that feeds the rasterizer; for a compute program, its only stage.
    pub fn last_vertex_stage(&self) -> &Stage {
        &self.stages[self.stages.len().saturating_sub(2)].stage
    }
}
