//! `#version` and `#extension`.

use super::Preprocessor;
use crate::diagnostic::Span;
use crate::glsl::ShaderType;
use crate::glsl::language::{DESKTOP_VERSIONS, ES_VERSIONS, Extensions, Language};
use crate::glsl::token::{Punct, Token, TokenKind};

pub(super) fn unversioned(stage: ShaderType, es: bool) -> Language {
    let (version, extensions) = if es { (100, Extensions::empty()) } else { (110, Extensions::TEXTURE_RECTANGLE) };
    Language {
        stage,
        version,
        es,
        vulkan: false,
        lenient: false,
        compatibility: !es,
        extensions,
        all_invariant: false,
        has_pragma: false,
    }
}

impl Preprocessor<'_, '_> {
    /// Reads `#version` if the source starts with it, and tells whether it did.
    pub(super) fn version_directive(&mut self) -> bool {
        let start = self.lexer.at;
        let mut first = self.lex();
        while first.kind == TokenKind::Newline {
            first = self.lex();
        }
        let name = self.lex();
        if !first.is(Punct::Hash) || self.word(&name) != "version" {
            self.lexer.at = start;
            return false;
        }
        let line = self.rest_of_line();
        let span = first.span.to(line.last().map_or(name.span, |last| last.span));
        if let Err(message) = self.set_version(&line) {
            self.error(span, message);
        }
        true
    }

    fn set_version(&mut self, line: &[Token]) -> Result<(), String> {
        let words: Vec<String> = line.iter().map(|token| token.spelling(self.symbols)).collect();
        let (number, profile) = match words.as_slice() {
            [number] => (number, ""),
            [number, profile] => (number, profile.as_str()),
            _ => return Err("`#version` takes a number and an optional profile, as in `#version 330 core`".into()),
        };
        let mut known = DESKTOP_VERSIONS.into_iter().chain(ES_VERSIONS);
        let Some(version) = known.find(|version| version.to_string() == *number) else {
            return Err(format!(
                "there is no GLSL version `{number}`; there are 110 to 460, 100, and 300 es to 320 es"
            ));
        };
        let es = ES_VERSIONS.contains(&version);
        match (es, version, profile) {
            (true, 100, "") | (true, 300.., "es") | (false, _, "") | (false, 150.., "core" | "compatibility") => {}
            (true, 300.., _) => return Err(format!("this version is written `#version {version} es`")),
            (_, ..150, _) => return Err(format!("`#version {version}` takes no profile")),
            _ => return Err(format!("`{profile}` is not a profile of this version; use `core` or `compatibility`")),
        }
        let compatibility = !es && (version < 140 || profile == "compatibility");
        let Language { vulkan, lenient, .. } = self.language;
        self.language = Language { version, compatibility, vulkan, lenient, ..unversioned(self.language.stage, es) };
        Ok(())
    }

    pub(super) fn extension_directive(&mut self, directive: Span) {
        let line = self.rest_of_line();
        let (name, behavior) = match line.as_slice() {
            [name @ Token { kind: TokenKind::Name(_), .. }, colon, behavior] if colon.is(Punct::Colon) => {
                (name, behavior)
            }
            _ => {
                self.error(directive, "expected `#extension NAME : BEHAVIOR`");
                return;
            }
        };

        let (name_text, behavior_text) = (name.spelling(self.symbols), behavior.spelling(self.symbols));
        if !matches!(behavior_text.as_str(), "require" | "enable" | "warn" | "disable") {
            self.error(
                behavior.span,
                format!("expected `require`, `enable`, `warn` or `disable`, found `{behavior_text}`"),
            );
            return;
        }
        if self.options.includes.is_some() && super::include::EXTENSIONS.contains(&name_text.as_str()) {
            return;
        }
        if self.seen_code {
            self.error(directive, "`#extension` must come before all declarations");
        }
        let all = name_text == "all";
        if all && matches!(behavior_text.as_str(), "require" | "enable") {
            self.error(behavior.span, "`all` extensions can only be set to `warn` or `disable`");
            return;
        }
        let named = Extensions::available(&self.language).filter(|(known, _)| all || *known == name_text);
        let flags: Extensions = named.map(|(_, flags)| flags).collect();
        if flags.is_empty() {
            let message = format!("extension `{name_text}` is not supported in {}", self.language);
            if behavior_text == "require" {
                self.error(name.span, message);
            } else {
                self.warning(name.span, message);
            }
        }
        self.language.extensions.set(flags, behavior_text != "disable");
        self.language.compatibility |= !all && self.language.extensions.contains(Extensions::COMPATIBILITY);
    }
}
