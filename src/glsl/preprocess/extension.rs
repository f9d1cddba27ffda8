//! `#extension`.

use super::{Preprocessor, include};
use crate::diagnostic::{DiagnosticKind, Span};
use crate::glsl::language::{Extensions, Unsupported};
use crate::glsl::parse::ast::Name;
use crate::glsl::token::{Punct, Token, TokenKind};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Behavior {
    Require,
    Enable,
    Warn,
    Disable,
}

impl Preprocessor<'_, '_> {
    pub(super) fn extension_directive(&mut self, directive: Span) {
        let (name, word) = match self.rest_of_line()[..] {
            [Token { kind: TokenKind::Name(symbol), span, .. }, colon, word] if colon.is(Punct::Colon) => {
                (Name { symbol, span }, word)
            }
            _ => {
                self.error(directive, "expected `#extension NAME : BEHAVIOR`");
                return;
            }
        };
        let behavior = match word.kind.spelling(self.symbols) {
            "require" => Behavior::Require,
            "enable" => Behavior::Enable,
            "warn" => Behavior::Warn,
            "disable" => Behavior::Disable,
            other => {
                self.error(word.span, format!("expected `require`, `enable`, `warn` or `disable`, found `{other}`"));
                return;
            }
        };
        let text = self.symbols.text(name.symbol);
        if (self.options.includes.is_some() || self.language.vulkan) && include::EXTENSIONS.contains(&text) {
            return self.language.extensions.insert(Extensions::LINE_NAMES);
        }
        if self.seen_code && !self.language.vulkan {
            self.tolerate(directive, "`#extension` must come before all declarations");
        }
        let flags = match (text, behavior) {
            ("all", Behavior::Require | Behavior::Enable) => {
                self.error(word.span, "`all` extensions can only be set to `warn` or `disable`");
                return;
            }
            ("all", _) => Extensions::available(&self.language).map(|(_, flags)| flags).collect(),
            _ => self.named_extension(name, behavior),
        };
        // The parser sees one set for the whole shader, so the code above keeps what it had.
        if behavior != Behavior::Disable || !self.seen_code {
            self.language.extensions.set(flags, behavior != Behavior::Disable);
        }
        self.language.compatibility |= text != "all" && self.language.extensions.contains(Extensions::COMPATIBILITY);
    }

    /// What the extension adds. It reports one that this language does not have.
    fn named_extension(&mut self, name: Name, behavior: Behavior) -> Extensions {
        let (text, language) = (self.symbols.text(name.symbol), self.language);
        let is_required = behavior == Behavior::Require;
        let known = self.extensions.unsupported.iter().any(|entry| entry.1.symbol == name.symbol);
        if behavior != Behavior::Disable && !known {
            self.extensions.unsupported.extend(Unsupported::in_extension(text).map(|missing| (missing, name)));
        }
        if let Some(flags) = Extensions::named(text, &language) {
            return flags;
        }
        let mut message = format!("extension `{text}` is not supported in {language}");
        let mut kind = DiagnosticKind::Syntax;
        let elsewhere = Extensions::of_another_version(text)
            .filter(|flags| !(language.vulkan && flags.intersects(Extensions::OPENGL_ONLY)));
        if Extensions::is_vulkan_only(text) {
            self.extensions.enables_vulkan |= behavior != Behavior::Disable;
            self.extensions.requires_vulkan |= is_required;
            message += "; use `--dialect vulkan` (`Dialect::Vulkan`)";
        } else if let Some(flags) = elsewhere {
            // glslang has one list for the desktop and for GLSL ES.
            if language.vulkan {
                return flags;
            } else if is_required {
                self.tolerate(name.span, message);
                return flags - Extensions::COMPATIBILITY;
            }
        } else if let Some(missing) = Unsupported::in_extension(text).last() {
            (kind, message) = (DiagnosticKind::Unsupported, missing.message(text));
        }
        if is_required {
            self.report.error(kind, name.span, message);
        } else {
            self.report.warning(kind, name.span, message);
        }
        Extensions::empty()
    }
}
