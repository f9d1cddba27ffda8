//! GLSL text to a typed tree: preprocess, parse, check.

pub(crate) mod builtins;
pub(crate) mod call_graph;
mod check;
pub(crate) mod constant;
mod include;
pub(crate) mod language;
pub(crate) mod memory_layout;
mod options;
mod parse;
mod preprocess;
mod shader_type;
pub(crate) mod stage;
mod symbol;
mod token;
pub(crate) mod tree;
pub(crate) mod types;

pub(crate) use check::signature_text;
pub use include::{FileIncludes, IncludeResolver, IncludedFile};
pub use options::{CompileLimits, CompileOptions, Dialect};
pub use shader_type::ShaderType;

use crate::diagnostic::{DiagnosticKind, Report, Source, Span};

/// Gives the typed tree if, and only if, `report` gains no error.
pub(crate) fn analyze(
    stage: ShaderType,
    source: &mut Source,
    options: &CompileOptions,
    report: &mut Report,
) -> Option<tree::Unit> {
    let limit = options.limits.source_bytes;
    if source.bytes.len() > limit as usize {
        report.error(DiagnosticKind::Limit, Span::default(), format!("the source is over the limit of {limit} bytes"));
        return None;
    }
    let arena = bumpalo::Bump::with_capacity(8 << 10);
    let bytes = source.bytes.clone();
    let mut symbols = symbol::Symbols::new(&arena);
    let (tokens, language) = preprocess::preprocess(&bytes, stage, options, source, &mut symbols, report);
    if report.has_errors() {
        return None;
    }
    if tokens.iter().all(|token| token.kind == token::TokenKind::End) && !language.has_pragma {
        report.error(
            DiagnosticKind::Syntax,
            Span::default(),
            "the shader is empty: GLSL needs at least one declaration",
        );
        return None;
    }
    let items = parse::parse(&tokens, &language, &options.limits, &symbols, report);
    if report.has_errors() {
        return None;
    }
    let unit = check::check(items, language, &options.limits, &mut symbols, report);
    (!report.has_errors()).then_some(unit)
}
