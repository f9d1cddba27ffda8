//! Runs naga: parse, IR passes, validation, and its errors in the user's terms.

mod as_written;
mod bind_entry;
mod bind_uniforms;
mod builder;
mod complete_placeholders;
mod flatten_blocks;
mod index_binding_arrays;
mod ir;
mod lift_globals;
mod longs;
mod narrow_loads;
mod place_tables;
pub(crate) mod port;
pub(crate) mod portability;
mod read_depth;
mod restore_members;
mod set_resources;
mod standalone;
mod subgroups;
mod system_values;
mod uniforms_as_immediates;
mod words;

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};

pub(crate) use self::bind_entry::{Connections, bind_entry, connect_entry};
pub(crate) use self::place_tables::move_tables_to_block;
pub(crate) use self::set_resources::{ResourceSetting, set_resources, storage_access};
pub(crate) use self::standalone::is_system_variable;
pub(crate) use self::uniforms_as_immediates::{make_uniforms_immediates, uniforms_suit_immediates};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Report, Source};
use crate::glsl::stage::{CheckedShader, Stage};
use crate::glsl::{self, CompileOptions, ShaderType};
use crate::lower::{self, Lowered, Placement, Target, internal_error};

/// A module with fewer fits the processor's cache, wherever its parts lie.
const MANY_FUNCTIONS: usize = 2048;

/// In bytes. The module of a longer text is not worth holding twice.
const HUGE_TEXT: usize = 2 << 20;

/// When naga's validator sees a stage on its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Validation {
    Now,
    /// When [`Compiled::fault`] is first asked. A link that follows at once validates the same code, and can spare it.
    OnDemand,
}

/// A stage that naga has parsed.
#[derive(Debug)]
pub(crate) struct Compiled {
    pub stage: Stage,
    pub target: Target,
    pub lowered: Lowered,
    /// Its entry point is empty, for [`bind_entry`] to fill in a copy.
    pub module: naga::Module,
    fault: OnceLock<Option<Box<Diagnostic>>>,
}

impl Compiled {
    /// Why naga's validator refuses the module, if it does.
    pub fn fault(&self) -> Option<&Diagnostic> {
        let validate = || self.validate(&mut self.module.clone());
        self.fault.get_or_init(|| catch_panic(validate).and_then(|verdict| verdict).err()).as_deref()
    }

    /// For when naga has validated a linked copy of the module.
    pub fn note_as_valid(&self) {
        _ = self.fault.set(None);
    }

    /// `module` is this stage's, or a copy.
    fn validate(&self, module: &mut naga::Module) -> Result<(), Box<Diagnostic>> {
        // Locations are for link to give, and no verdict depends on them.
        bind_entry(module, &self.lowered.system_values, &[], &[]);
        Origin { stage: &self.stage, lowered: &self.lowered }.validate(module, self.target.capabilities)?;
        module.entry_points[0].function = naga::Function::default();
        Ok(())
    }

    /// The module of the stage on its own, before any link.
    pub fn standalone_module(&self) -> naga::Module {
        let mut module = self.module.clone();
        if self.stage.is_vulkan() {
            as_written::bind(&mut module, &self.stage, &self.lowered);
        } else {
            let (inputs, outputs) = standalone::ports(&self.stage);
            bind_entry(&mut module, &self.lowered.system_values, &inputs, &outputs);
        }
        module
    }
}

/// What a compile or a link made, if it succeeded, and all that it has to say.
pub(crate) struct Outcome<T> {
    pub value: Option<T>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Turns a panic, in naga or here, into an `internal` error.
fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, Box<Diagnostic>> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<&str>().copied().or_else(|| panic.downcast_ref::<String>().map(String::as_str));
        Box::new(internal_error(format!("the compiler panicked: {}", text.unwrap_or("no message"))))
    })
}

/// [`catch_panic`] for a whole compile or link.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    catch_panic(work).unwrap_or_else(|error| Outcome { value: None, diagnostics: vec![*error] })
}

fn analyze(kind: ShaderType, mut source: Source, options: &Arc<CompileOptions>) -> Outcome<Stage> {
    let mut report = Report::default();
    let unit = glsl::analyze(kind, &mut source, options, &mut report);
    let diagnostics = source.resolve(report);
    let value =
        unit.map(|unit| Stage::new(kind, vec![Arc::new(CheckedShader { unit, source, options: options.clone() })]));
    Outcome { value, diagnostics }
}

pub(crate) fn compile_shader(
    kind: ShaderType,
    source: Source,
    options: &Arc<CompileOptions>,
    target: Target,
    validation: Validation,
) -> Outcome<Compiled> {
    guarded(|| {
        let Outcome { value, mut diagnostics } = analyze(kind, source, options);
        let compile = if validation == Validation::Now { compile_stage } else { parse_stage };
        Outcome { value: value.and_then(|stage| compile(stage, target, &mut diagnostics)), diagnostics }
    })
}

/// The whole module of a shader in Vulkan's dialect, which no link will follow.
pub(crate) fn compile_as_written(
    kind: ShaderType,
    source: Source,
    options: &Arc<CompileOptions>,
    target: Target,
) -> Outcome<naga::Module> {
    guarded(|| {
        let Outcome { value, mut diagnostics } = analyze(kind, source, options);
        let value = value.and_then(|stage| {
            diagnostics.extend(stage.link_errors.iter().cloned().chain(as_written::faults(&stage)));
            let Compiled { stage, lowered, mut module, .. } = parse_stage(stage, target, &mut diagnostics)?;
            as_written::bind(&mut module, &stage, &lowered);
            let verdict = Origin { stage: &stage, lowered: &lowered }.validate(&module, target.capabilities);
            verdict.map_err(|error| diagnostics.push(*error)).ok().map(|_| module)
        });
        Outcome { value, diagnostics }
    })
}

/// Parses and validates.
pub(crate) fn compile_stage(stage: Stage, target: Target, diagnostics: &mut Vec<Diagnostic>) -> Option<Compiled> {
    let mut compiled = parse_stage(stage, target, diagnostics)?;
    let mut module = std::mem::take(&mut compiled.module);
    compiled.validate(&mut module).map_err(|error| diagnostics.push(*error)).ok()?;
    Some(Compiled { module, fault: OnceLock::from(None), ..compiled })
}

fn parse_stage(stage: Stage, target: Target, diagnostics: &mut Vec<Diagnostic>) -> Option<Compiled> {
    let mut lowered = lower::lower(&stage, None, target);
    diagnostics.append(&mut lowered.diagnostics);
    if diagnostics.iter().any(Diagnostic::is_error) {
        return None;
    }
    let naga_stage = match stage.kind {
        ShaderType::Vertex => naga::ShaderStage::Vertex,
        ShaderType::Fragment => naga::ShaderStage::Fragment,
        _ => naga::ShaderStage::Compute,
    };
    let module = Origin { stage: &stage, lowered: &lowered }.parse(naga_stage);
    let mut module = module.map_err(|error| diagnostics.push(*error)).ok()?;
    module.entry_points[0].function = naga::Function::default();
    Some(Compiled { stage, target, lowered, module, fault: OnceLock::new() })
}

/// Printed text with the stage that it came from, which is what leads naga's spans back to the user's source.
#[derive(Clone, Copy)]
pub(crate) struct Origin<'o> {
    pub stage: &'o Stage,
    pub lowered: &'o Lowered,
}

/// naga's front end and the passes that always follow it. The error has an offset in the printed text.
pub(crate) fn parse(lowered: &Lowered, stage: naga::ShaderStage) -> Result<naga::Module, (String, naga::Span)> {
    let mut frontend = naga::front::glsl::Frontend::default();
    let mut module = frontend.parse(&stage.into(), &lowered.text).map_err(|errors| {
        let first = errors.errors.first();
        first.map_or_else(Default::default, |error| (format!("naga could not parse this: {}", error.kind), error.meta))
    })?;
    // The front end's tables lie between the functions in memory. Freed alone, they leave holes that scatter all later
    // work, so the module moves out first.
    let is_huge = lowered.text.len() > HUGE_TEXT;
    if module.functions.len() > MANY_FUNCTIONS && !is_huge {
        module = module.clone();
    }
    drop(frontend);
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
    if is_huge {
        // A copy has no spare capacity, which makes room for the validator's tables.
        module.functions.iter_mut().for_each(|(_, function)| *function = function.clone());
    }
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
