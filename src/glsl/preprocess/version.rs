//! `#version`.

use super::Preprocessor;
use crate::glsl::language::{DESKTOP_VERSIONS, ES_VERSIONS, Extensions, Language};
use crate::glsl::token::{Punct, Token, TokenKind};
use crate::glsl::{Dialect, ShaderType};

pub(super) fn unversioned(stage: ShaderType, dialect: Dialect, lenient: bool) -> Language {
    let desktop = Language {
        stage,
        version: 110,
        es: false,
        vulkan: false,
        lenient,
        compatibility: true,
        extensions: Extensions::TEXTURE_RECTANGLE,
        all_invariant: false,
        has_pragma: false,
    };
    match dialect {
        Dialect::Auto | Dialect::Gl => desktop,
        Dialect::Es => {
            Language { version: 100, es: true, compatibility: false, extensions: Extensions::empty(), ..desktop }
        }
        Dialect::Vulkan => Language { version: 450, ..desktop }.in_vulkan(),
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
        let words: Vec<&str> = line.iter().map(|token| token.kind.spelling(self.symbols)).collect();
        let (number, profile) = match words[..] {
            [number] => (number, ""),
            [number, profile] => (number, profile),
            _ => return Err("`#version` takes a number and an optional profile, as in `#version 330 core`".into()),
        };
        let mut known = DESKTOP_VERSIONS.into_iter().chain(ES_VERSIONS);
        let Some(version) = known.find(|version| version.to_string() == number) else {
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
        let Language { stage, vulkan, lenient, .. } = self.language;
        let family = unversioned(stage, if es { Dialect::Es } else { Dialect::Gl }, lenient);
        let language = Language { version, compatibility, ..family };
        if vulkan && !language.can_be_vulkan() {
            return Err("Vulkan's GLSL needs `#version 140` or `#version 310 es` at least".into());
        }
        self.language = if vulkan { language.in_vulkan() } else { language };
        Ok(())
    }
}
