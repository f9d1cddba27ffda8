//! Dispatch of directives, conditional groups, `#line`, `#pragma` and `#error`.

use super::Preprocessor;
use crate::diagnostic::{DiagnosticKind, Span, closest};
use crate::glsl::ShaderType;
use crate::glsl::language::{Extensions, gate};
use crate::glsl::token::{Token, TokenKind};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    Taken,
    /// No branch was taken yet, so a later one may be.
    Waiting,
    /// An earlier branch was taken, or the whole group is skipped.
    Done,
}

/// An open `#if`.
pub(super) struct Group {
    pub opened: Span,
    branch: Branch,
    seen_else: bool,
    inside_skipped: bool,
}

const DIRECTIVES: [&str; 14] = [
    "include",
    "define",
    "undef",
    "if",
    "ifdef",
    "ifndef",
    "elif",
    "else",
    "endif",
    "error",
    "pragma",
    "extension",
    "version",
    "line",
];

impl Preprocessor<'_, '_> {
    pub(super) fn is_skipping(&self) -> bool {
        self.groups.last().is_some_and(|group| group.branch != Branch::Taken)
    }

    /// Handles the rest of a line that starts with `#`.
    pub(super) fn directive(&mut self, hash: Span) {
        let token = self.lex();
        let span = hash.to(token.span);
        let name = match token.kind {
            TokenKind::Newline | TokenKind::End => return,
            TokenKind::Name(symbol) => self.symbols.text(symbol),
            _ => "",
        };
        match name {
            "if" | "ifdef" | "ifndef" => self.open_group(name, span),
            "elif" | "else" => self.next_branch(name, span),
            "endif" => match self.groups.pop() {
                Some(group) => self.end_of_directive(name, group.inside_skipped),
                None => self.refuse(span, "`#endif` without `#if`".into()),
            },
            _ if self.is_skipping() => _ = self.lexer.skip_line(),
            "define" => self.define_directive(span),
            "undef" => self.undef_directive(span),
            "extension" => self.extension_directive(span),
            "include" => self.include_directive(span),
            "line" => self.line_directive(span),
            "pragma" => self.pragma_directive(span),
            "version" => {
                self.refuse(span, "`#version` must come first; only comments and blank lines may precede it".into())
            }
            "error" => {
                let text = String::from_utf8_lossy(self.lexer.skip_line());
                self.error(span, format!("#error {}", text.trim()));
            }
            _ => {
                self.lexer.skip_line();
                let message = format!("unknown directive `#{}`", token.kind.spelling(self.symbols));
                self.error(span, message).suggest(closest(name, DIRECTIVES).map(|known| format!("#{known}")));
            }
        }
    }

    fn refuse(&mut self, span: Span, message: String) {
        self.error(span, message);
        self.lexer.skip_line();
    }

    pub(super) fn end_of_directive(&mut self, name: &str, is_skipped: bool) {
        if let (Some(extra), false) = (self.rest_of_line().first(), is_skipped) {
            let message = format!("unexpected {} after `#{name}`", extra.kind.describe(self.symbols));
            self.tolerate(extra.span, message);
        }
    }

    fn open_group(&mut self, name: &str, opened: Span) {
        let inside_skipped = self.is_skipping();
        let branch = if inside_skipped {
            self.lexer.skip_line();
            Branch::Done
        } else {
            let holds = match name {
                "if" => self.condition(opened),
                _ => self.macro_name(opened).is_some_and(|(symbol, _)| {
                    self.end_of_directive(name, false);
                    self.definition(symbol).is_some() == (name == "ifdef")
                }),
            };
            if holds { Branch::Taken } else { Branch::Waiting }
        };
        self.groups.push(Group { opened, branch, seen_else: false, inside_skipped });
    }

    fn next_branch(&mut self, name: &str, span: Span) {
        let Some(mut group) = self.groups.pop() else {
            return self.refuse(span, format!("`#{name}` without `#if`"));
        };
        if group.seen_else {
            self.error(span, format!("`#{name}` after `#else`"));
        }
        let waiting = group.branch == Branch::Waiting;
        let holds = if name == "else" {
            group.seen_else = true;
            self.end_of_directive(name, group.inside_skipped);
            true
        } else if waiting {
            self.condition(span)
        } else {
            self.lexer.skip_line();
            false
        };
        group.branch = match (waiting, holds) {
            (true, true) => Branch::Taken,
            (true, false) => Branch::Waiting,
            (false, _) => Branch::Done,
        };
        self.groups.push(group);
    }

    fn line_directive(&mut self, span: Span) {
        let line = self.rest_of_line();
        let tokens = self.expand_list(&line, span);
        let (mut rest, name) = match tokens.as_slice() {
            [rest @ .., Token { kind: TokenKind::Text(name), span, .. }] => {
                let gate = gate::VULKAN.or(Extensions::LINE_NAMES);
                self.language.require(gate, self.report, DiagnosticKind::Syntax, *span, "file names in `#line`");
                (rest, Some(self.symbols.text(*name).trim_matches('"')))
            }
            all => (all, None),
        };
        let Some(number) = self.evaluate(&mut rest, span) else { return };
        let here = self.source.numbering_at(span.start);
        let string = if rest.is_empty() { Some(i64::from(here.string)) } else { self.evaluate(&mut rest, span) };
        let Some(string) = string else { return };
        let (Ok(number), Ok(string), []) = (u32::try_from(number), u32::try_from(string), rest) else {
            self.error(span, "`#line` takes a line number and an optional source string number");
            return;
        };
        // Up to GLSL 1.50 the number names the directive's own line.
        let line = number.saturating_add(u32::from(!self.language.since(330, 100)));
        self.source.renumber(self.lexer.position(), line, string, name);
    }

    fn pragma_directive(&mut self, span: Span) {
        let text: String = self.rest_of_line().iter().map(|token| token.kind.spelling(self.symbols)).collect();
        let is_hint = ["debug(", "optimize("].iter().any(|start| text.starts_with(start));
        self.language.has_pragma |= is_hint || text == "STDGLinvariant(all)";
        if text == "once" {
            self.included_once.extend(self.source.file_at(span.start).0.label.clone());
        } else if is_hint && self.open_braces > 0 && !self.language.vulkan {
            self.error(span, "this `#pragma` can only be outside functions");
        } else if text == "STDGLinvariant(all)" {
            if self.language.stage == ShaderType::Fragment && self.language.since(0, 300) {
                self.error(span, "`invariant(all)` cannot be used in a fragment shader of GLSL ES 3.00 or later");
            }
            self.language.all_invariant = true;
        }
    }
}
