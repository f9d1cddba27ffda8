//! Finds where a shader uses an extension that cannot work, so that it gets one `unsupported` error and no others.

use super::preprocess::Preprocessed;
use super::symbol::{SymbolMap, Symbols};
use super::token::{Punct, TokenKind};
use crate::diagnostic::{DiagnosticKind, Report};

/// Reports the first word that belongs to such an extension.
pub(super) fn report_named(text: &Preprocessed, symbols: &Symbols<'_>, report: &mut Report) {
    let enabled = &text.extensions.unsupported;
    if enabled.is_empty() {
        return;
    }
    let (mut seen, mut parentheses) = (SymbolMap::default(), 0_isize);
    for token in &text.tokens {
        parentheses += isize::from(token.is(Punct::LeftParen)) - isize::from(token.is(Punct::RightParen));
        let TokenKind::Name(symbol) = token.kind else { continue };
        let word = symbols.text(symbol);
        // Framebuffer fetch gives `inout` a meaning outside parameter lists.
        if (word == "inout" && parentheses > 0) || std::mem::replace(seen.slot(symbol), true) {
            continue;
        }
        if let Some((missing, extension)) = enabled.iter().find(|(missing, _)| missing.is_used_by(word)) {
            report.error(DiagnosticKind::Unsupported, token.span, missing.message(symbols.text(extension.symbol)));
            return;
        }
    }
}

/// Names the enabled extensions that have no words of their own, as the likely cause of the shader's errors.
pub(super) fn report_nameless(text: &Preprocessed, symbols: &Symbols<'_>, report: &mut Report) {
    for (missing, extension) in text.extensions.unsupported.iter().filter(|(missing, _)| missing.is_nameless()) {
        let message = missing.message(symbols.text(extension.symbol)) + ", which the errors below may be about";
        report.error(DiagnosticKind::Unsupported, extension.span, message);
    }
}
