//! `#include`.

use std::sync::Arc;

use super::Preprocessor;
use super::lexer::{Lexer, splice_lines};
use crate::diagnostic::{Source, Span};

/// A shader may name one of these, or none.
pub(super) const EXTENSIONS: [&str; 2] = ["GL_GOOGLE_include_directive", "GL_ARB_shading_language_include"];

/// What one include costs against the limit on source bytes, so that empty files cannot be included without end.
const LEAST_COST: usize = 1024;

fn quoted_path(line: &str) -> Option<&str> {
    let (path, rest) = match line.split_at_checked(1)? {
        ("\"", rest) => rest.split_once('"')?,
        ("<", rest) => rest.split_once('>')?,
        _ => return None,
    };
    let rest = rest.trim_start();
    (rest.is_empty() || rest.starts_with("//") || rest.starts_with("/*")).then_some(path)
}

impl Preprocessor<'_, '_> {
    pub(super) fn include_directive(&mut self, span: Span) {
        let line = String::from_utf8_lossy(self.lexer.skip_line());
        if let Err(message) = self.include(line.trim(), span) {
            self.error(span, message);
        }
    }

    fn include(&mut self, line: &str, span: Span) -> Result<(), String> {
        let path = quoted_path(line).ok_or("expected `#include \"path\"` or `#include <path>`")?;
        let resolver =
            self.options.includes.as_ref().ok_or("`#include` needs a resolver, and the host has given none")?;
        let label_at = |offset| self.source.file_at(offset).0.label.as_deref();
        let file = resolver
            .resolve(path, label_at(span.start))
            .map_err(|error| format!("cannot include `{path}`: {error}"))?;
        let name: Arc<str> = file.name.into();
        if self.included_once.contains(&name) {
            return Ok(());
        }
        // A file with guards may include itself once: its second copy is empty.
        let open =
            self.outer_lexers.iter().chain([&self.lexer]).filter(|lexer| label_at(lexer.position()) == Some(&name));
        if open.count() > 1 {
            return Err(format!("`{name}` includes itself; give it `#pragma once` or a guard"));
        }
        let (limits, base) = (&self.options.limits, self.source.end());
        if self.outer_lexers.len() >= limits.include_depth as usize {
            self.stop_at_limit(span, format!("includes nest deeper than the limit of {} levels", limits.include_depth));
        } else if base + file.bytes.len() + LEAST_COST * self.source.included.len() > limits.source_bytes as usize {
            self.stop_at_limit(
                span,
                format!("with its includes, the source is over the limit of {} bytes", limits.source_bytes),
            );
        } else {
            let mut source = Source::new(file.bytes.as_slice().into(), &[], Some(name));
            let text = self.symbols.arena.alloc_slice_copy(&splice_lines(&file.bytes, &mut source.splices));
            self.source.included.push((base as u32, source));
            self.outer_lexers.push(std::mem::replace(&mut self.lexer, Lexer::new(text).starting_at(base)));
        }
        Ok(())
    }

    /// At the end of a file, goes back to the one that included it, if any.
    pub(super) fn leave_included_file(&mut self) -> bool {
        let Some(outer) = self.outer_lexers.pop() else { return false };
        let ended = std::mem::replace(&mut self.lexer, outer);
        self.lexer.open_comment = self.lexer.open_comment.or(ended.open_comment);
        if self.is_skipping() {
            self.lexer.skip_to_directive();
        }
        true
    }
}
