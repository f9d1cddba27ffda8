//! Links compiled shaders: matches their interfaces, gives out locations and bindings, and reflects the result.

mod attributes;
mod authored;
mod blocks;
mod color_outputs;
mod declarations;
mod dialect;
mod emulation;
mod feedback;
mod glsl_type;
mod influence;
mod listed_part;
mod locations;
#[cfg(test)]
mod module_tests;
mod modules;
mod pipeline;
mod reflection;
mod resources;
mod separable;
mod stages;
mod subroutines;
mod uniform_values;
mod uniforms;
mod varyings;

use std::sync::Arc;

use naga::valid::Capabilities;
use rustc_hash::FxHashMap;

pub(crate) use self::emulation::{
    DrawState, Emulation, ReplayKind, SourceKernel, SourceKind, places_per_input_primitive,
};
pub(crate) use self::feedback::{FeedbackRequest, MAX_FEEDBACK_BUFFERS, skipped_components};
pub use self::glsl_type::GlslType;
pub(crate) use self::modules::{NativeBuiltins, Role, Variant};
pub(crate) use self::pipeline::link_pipeline;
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

/// What the host has asked of the next link: locations by name, and more.
#[derive(Clone, Debug, Default)]
pub(crate) struct LocationRequests {
    pub attributes: FxHashMap<String, u32>,
    /// The colour number and the blend source.
    pub outputs: FxHashMap<String, (u32, u32)>,
    pub feedback: FeedbackRequest,
    pub is_separable: bool,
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
    /// What transform feedback takes from that stage.
    captured: Vec<feedback::CapturedVector>,
    /// The stages that the host gave.
    own_kinds: Vec<ShaderType>,
    /// Such a program gets no default stages, so it may not be [whole](Self::is_whole).
    pub is_separable: bool,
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

fn can_draw(stages: &[Arc<Compiled>]) -> bool {
    let has = |kind| stages.iter().any(|compiled| compiled.stage.kind == kind);
    has(ShaderType::Vertex)
        && has(ShaderType::Fragment)
        && (has(ShaderType::TessEvaluation) || !has(ShaderType::TessControl))
}

/// Lays out what passes from the vertex stage through to the fragment stage.
fn connect_stages(
    (stages, matches): (&[Arc<Compiled>], &[varyings::Matches]),
    profile: &Profile,
    (reflection, wide_attributes): (&Reflection, &[attributes::WideAttribute]),
    faults: &mut Faults,
) -> Option<(Vec<Route>, Vec<Emulation>)> {
    faults.clean()?;
    let [producer, fragment] = stages.last_chunk()?;
    let routes = varyings::routes(&producer.stage, &fragment.stage, matches.last()?, profile, faults);
    Some((routes, emulation::plan(stages, matches, reflection, wide_attributes, &profile.limits)))
}

fn link_steps(
    shaders: &[Arc<Compiled>],
    requests: &LocationRequests,
    profile: &Profile,
    faults: &mut Faults,
) -> Option<Linked> {
    let shaders = &dialect::agree(shaders, faults)?;
    stages::check_combination(shaders, requests.is_separable, faults);
    faults.clean()?;
    declarations::check_agreement(shaders, faults);
    faults.clean()?;
    let stages = dialect::spread_arrays(stages::join(shaders, requests.is_separable, faults)?, faults)?;
    let mut reflection = Reflection { subroutines: subroutines::list(&stages, faults), ..Reflection::default() };
    let captured = feedback::plan(shaders, &stages, &requests.feedback, &mut reflection, faults);
    let (mut attribute_ports, mut color_ports, mut routes, mut emulations) = Default::default();
    let mut wide_attributes = Vec::new();
    for stage in stages.iter().map(|compiled| &compiled.stage) {
        match stage.kind {
            ShaderType::Vertex => {
                (attribute_ports, wide_attributes) =
                    attributes::assign(stage, requests, profile, &mut reflection, faults)
            }
            ShaderType::Fragment => {
                color_ports = color_outputs::assign(stage, requests, profile, &mut reflection, faults)
            }
            _ => {}
        }
    }
    if requests.is_separable {
        separable::check(&stages.iter().map(|compiled| &compiled.stage).collect::<Vec<_>>(), faults);
    }
    let matches: Vec<_> =
        stages.windows(2).map(|pair| varyings::match_stages(&pair[0].stage, &pair[1].stage, faults)).collect();
    if can_draw(&stages) {
        (routes, emulations) = connect_stages((&stages, &matches), profile, (&reflection, &wide_attributes), faults)?;
    }
    let uniforms = uniforms::assign(&stages, profile, &mut reflection, faults)?;
    let resources = resources::collect(&stages, &uniforms, &reflection, faults);
    let mut linked = Linked {
        stages,
        reflection,
        uniforms,
        resources,
        attribute_ports,
        wide_attributes,
        color_ports,
        emulations,
        routes,
        captured,
        own_kinds: shaders.iter().map(|shader| shader.stage.kind).collect(),
        is_separable: requests.is_separable,
        profile: profile.clone(),
    };
    linked.place_draw_state();
    linked.warn_of_lost_invariance(faults);
    if linked.is_whole() {
        linked.check_limits(linked.is_always_emulated(), faults);
    }
    faults.clean()?;
    Some(linked)
}

impl Linked {
    pub fn stage(&self, kind: ShaderType) -> Option<&Stage> {
        self.stages.iter().map(|compiled| &compiled.stage).find(|stage| stage.kind == kind)
    }

    /// The number of the program's own bind groups. OpenGL's dialect has both of its groups, even if one is empty.
    pub fn group_count(&self) -> u32 {
        let least = if self.stages[0].stage.is_vulkan() { 0 } else { crate::lower::Group::DrawState as u32 };
        self.resources.iter().map(|known| known.place.group + 1).fold(least, u32::max)
    }

    fn place_draw_state(&mut self) {
        let group = self.group_count();
        self.emulations.iter_mut().for_each(|emulation| emulation.state_group = group);
    }

    /// Whether the program can draw or dispatch with no stage of another's.
    pub fn is_whole(&self) -> bool {
        self.reflection.work_group_size.is_some() || can_draw(&self.stages)
    }

    /// The stages in pipeline order, without default ones.
    pub fn own_stages(&self) -> impl Iterator<Item = &Stage> {
        self.stages.iter().map(|compiled| &compiled.stage).filter(|stage| self.own_kinds.contains(&stage.kind))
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
