//! Lowers a checked stage to the small subset of Vulkan GLSL that naga compiles correctly.
//!
//! It is one walk over the typed tree, with one file for each thing that it rewrites. Four rules hold throughout:
//!
//! - An expression becomes an [`Operand`](text::Operand), which says what its text is. Nothing reads text back.
//! - The text of an operand has no side effects. Effects become statements that are printed before it.
//! - No name of the user's is printed. Variables and functions are numbered.
//! - Inputs and outputs are plain globals. An IR pass binds them, so that link can move them without printing again.

mod builtins;
mod code;
mod interface;
mod names;
mod output;
mod storage;
mod target;
mod text;

pub(crate) use interface::{Harness, InPlace, RecordStart, SystemValue};
pub(crate) use names::{GlobalName, IMMEDIATES, PART, SCRATCH, UNIFORMS, WRAPPER};
pub(crate) use output::{LongOperation, Lowered, Placeholder, Resource, ResourceId, ResourceKind};
pub(crate) use storage::{Group, HEADER_SIZE, Header, HeaderField, Placement, UniformBlock, WORD, word_to_scalar};
pub(crate) use target::{Arrays, Target};

use crate::diagnostic::{Diagnostic, DiagnosticKind};
use crate::glsl::stage::Stage;
use crate::glsl::types::Holds;

/// The error for a broken invariant, here or in a later step.
pub(crate) fn internal_error(message: String) -> Diagnostic {
    Diagnostic::error(DiagnosticKind::Internal, message).with_note("this is a bug in glshade, not in the shader", None)
}

/// `harness` is given for a stage that runs as part of an emulated draw.
pub(crate) fn lower(stage: &Stage, harness: Option<&Harness>, target: Target) -> Lowered {
    stage.with_code(|stage| print(stage, harness, target))
}

fn print(stage: &Stage, harness: Option<&Harness>, target: Target) -> Lowered {
    let mut printer = text::Printer::new(stage, harness, target);
    printer.declare_overrides();
    printer.declare_harness();
    for &function in &stage.functions {
        printer.function(function);
    }
    printer.wrapper();
    printer.lowered.has_only_longs = stage.wide_values() == Holds::INT64;
    printer.lowered
}
