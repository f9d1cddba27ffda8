//! Runs naga: parse, IR passes, validation, and its errors in the user's terms.

mod as_written;
mod bind_entry;
mod bind_uniforms;
mod builder;
mod compiled;
mod complete_placeholders;
mod flatten_blocks;
mod front_end;
mod index_binding_arrays;
mod ir;
mod lift_globals;
mod longs;
mod narrow_loads;
mod origin;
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

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

pub(crate) use self::bind_entry::{Connections, bind_entry, connect_entry};
pub(crate) use self::compiled::Compiled;
pub(crate) use self::origin::{Origin, parse};
pub(crate) use self::place_tables::move_tables_to_block;
pub(crate) use self::set_resources::{ResourceSetting, set_resources, storage_access};
pub(crate) use self::standalone::is_system_variable;
pub(crate) use self::uniforms_as_immediates::make_uniforms_immediates;
use crate::diagnostic::{Diagnostic, Report, Source};
use crate::glsl::stage::{CheckedShader, Stage};
use crate::glsl::{self, CompileOptions, ShaderType};
use crate::lower::{Target, internal_error};

/// When naga's validator sees a stage on its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Validation {
    Now,
    /// When [`Compiled::fault`] is first asked. A link that follows at once validates the same code, and can spare it.
    OnDemand,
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
    let value = unit.map(|unit| Stage::new(kind, vec![Arc::new(CheckedShader::new(unit, source, options.clone()))]));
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
        let compile = if validation == Validation::Now { compile_stage } else { Compiled::parse };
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
            Compiled::parse(stage, target, &mut diagnostics)?
                .into_module_as_written()
                .map_err(|error| diagnostics.push(*error))
                .ok()
        });
        Outcome { value, diagnostics }
    })
}

/// Parses and validates.
pub(crate) fn compile_stage(stage: Stage, target: Target, diagnostics: &mut Vec<Diagnostic>) -> Option<Compiled> {
    Compiled::parse(stage, target, diagnostics)?.validated().map_err(|error| diagnostics.push(*error)).ok()
}
