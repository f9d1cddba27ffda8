//! GLSL text to a typed tree: preprocess, parse, check.

pub(crate) mod builtins;
pub(crate) mod call_graph;
mod check;
pub(crate) mod constant;
mod dialect;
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
mod unsupported_use;

pub(crate) use check::signature_text;
pub use include::{FileIncludes, IncludeResolver, IncludedFile};
pub use options::{CompileLimits, CompileOptions, Dialect};
pub use shader_type::ShaderType;

use self::preprocess::{Preprocessed, preprocess};
use self::symbol::Symbols;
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
    let symbols = &mut Symbols::new(&arena);
    let mut text = preprocess(stage, options.dialect, options, source, symbols, report);
    if options.dialect != Dialect::Auto || !text.language.can_be_vulkan() {
        return parse_and_check(&mut text, options, symbols, report);
    }
    if dialect::must_be_vulkan(&text, symbols) {
        if text.names_predefined || !report.is_empty() {
            text.tokens = Vec::new();
            (*source, *report) = (source.unread(), Report::default());
            text = preprocess(stage, Dialect::Vulkan, options, source, symbols, report);
        }
        text.language = text.language.in_vulkan();
        return parse_and_check(&mut text, options, symbols, report);
    }
    let unit = parse_and_check(&mut text, options, symbols, report);
    if !report.has_invalid_code() || !dialect::may_be_vulkan(&text.extensions, symbols) {
        return unit;
    }
    let asks_for_it = text.extensions.enables_vulkan;
    let (mut other_source, mut other_report) = (source.unread(), Report::default());
    text = preprocess(stage, Dialect::Vulkan, options, &mut other_source, symbols, &mut other_report);
    let is_sure = dialect::must_be_vulkan(&text, symbols);
    let unit = parse_and_check(&mut text, options, symbols, &mut other_report);
    // If both fail, the errors are those of the dialect that the shader seems to mean.
    let is_likelier = asks_for_it && other_report.error_count() < report.error_count();
    if unit.is_some() || is_sure || is_likelier {
        (*source, *report) = (other_source, other_report);
    }
    unit
}

/// It takes the tokens, so that their memory is free for the tree.
fn parse_and_check(
    text: &mut Preprocessed,
    options: &CompileOptions,
    symbols: &mut Symbols<'_>,
    report: &mut Report,
) -> Option<tree::Unit> {
    if !report.has_errors() {
        unsupported_use::report_named(text, symbols, report);
    }
    let (tokens, language) = (std::mem::take(&mut text.tokens), text.language);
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
    let items = parse::parse(&tokens, &language, &options.limits, symbols, report);
    drop(tokens);
    let unit = (!report.has_errors()).then(|| check::check(items, language, options, symbols, report));
    if report.has_invalid_code() {
        unsupported_use::report_nameless(text, symbols, report);
    }
    unit.filter(|_| !report.has_errors())
}
