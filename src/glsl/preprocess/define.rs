//! `#define`, `#undef` and the macros that exist from the start.

use super::Preprocessor;
use super::lexer::Lexer;
use crate::diagnostic::Span;
use crate::glsl::language::{Extensions, Language};
use crate::glsl::symbol::Symbol;
use crate::glsl::token::{Punct, Token, TokenKind};

#[derive(Clone, Copy)]
pub(super) enum Body<'a> {
    Tokens(&'a [Token]),
    Line,
    File,
}

pub(super) struct Macro<'a> {
    /// `None` for a macro without parentheses.
    pub parameters: Option<&'a [Symbol]>,
    pub body: Body<'a>,
    /// `None` for a predefined macro.
    pub defined_at: Option<Span>,
}

impl Macro<'_> {
    fn same_as(&self, other: &Self) -> bool {
        let (Body::Tokens(ours), Body::Tokens(theirs)) = (self.body, other.body) else { return false };
        let shape = |(at, token): (usize, &Token)| (token.kind, at > 0 && token.after_space);
        self.parameters == other.parameters
            && ours.iter().enumerate().map(shape).eq(theirs.iter().enumerate().map(shape))
    }
}

impl<'a> Preprocessor<'_, 'a> {
    pub(super) fn predefine(&mut self) {
        self.not_predefined = Some(self.language);
        for (name, value) in &self.options.defines {
            let body = self.body_from_text(value);
            self.define_builtin(name, body);
        }
    }

    #[inline]
    pub(super) fn definition(&mut self, name: Symbol) -> Option<&'a Macro<'a>> {
        self.predefine_for(name);
        self.macros.get(name)
    }

    fn set_definition(&mut self, name: Symbol, definition: Option<&'a Macro<'a>>) {
        self.predefine_for(name);
        *self.macros.slot(name) = definition;
    }

    #[inline]
    fn predefine_for(&mut self, name: Symbol) {
        let is_reserved = |name: &str| matches!(name.as_bytes(), [b'G', b'L', b'_', ..] | [b'_', b'_', ..] | b"VULKAN");
        if let Some(language) = self.not_predefined.take_if(|_| is_reserved(self.symbols.text(name))) {
            self.predefine_language(language);
        }
    }

    #[cold]
    fn predefine_language(&mut self, language: Language) {
        let one = self.body_from_text("1");
        let flags = [
            ("GL_ES", language.es),
            ("GL_FRAGMENT_PRECISION_HIGH", language.since(130, 100)),
            ("GL_core_profile", language.since(150, 0) && !language.compatibility),
            ("GL_compatibility_profile", language.since(150, 0) && language.compatibility),
        ];
        let flags = flags.into_iter().filter_map(|(name, defined)| defined.then_some(name));
        let includes = super::include::EXTENSIONS.into_iter().filter(|_| self.options.includes.is_some());
        for name in flags.chain(includes).chain(Extensions::available(&language).map(|(name, _)| name)) {
            self.define_builtin(name, one);
        }
        if language.vulkan {
            let stage =
                ["VERTEX", "TESSELLATION_CONTROL", "TESSELLATION_EVALUATION", "GEOMETRY", "FRAGMENT", "COMPUTE"];
            self.define_builtin(&format!("GL_{}_SHADER", stage[language.stage as usize]), one);
            let revision = self.body_from_text("100");
            self.define_builtin("VULKAN", revision);
        }
        let version = self.body_from_text(&language.version.to_string());
        self.define_builtin("__VERSION__", version);
        self.define_builtin("__LINE__", Body::Line);
        self.define_builtin("__FILE__", Body::File);
    }

    fn body_from_text(&mut self, text: &str) -> Body<'a> {
        let mut lexer = Lexer::new(text.as_bytes());
        let tokens =
            std::iter::repeat_with(|| lexer.next(self.symbols)).filter(|token| token.kind != TokenKind::Newline);
        let tokens: Vec<Token> = tokens.take_while(|token| token.kind != TokenKind::End).collect();
        Body::Tokens(self.symbols.arena.alloc_slice_copy(&tokens))
    }

    fn define_builtin(&mut self, name: &str, body: Body<'a>) {
        let symbol = self.symbols.intern(name.as_bytes());
        self.set_definition(symbol, Some(self.symbols.arena.alloc(Macro { parameters: None, body, defined_at: None })));
    }

    /// Reads the name after a directive. Without one, the whole line is consumed.
    pub(super) fn macro_name(&mut self, directive: Span) -> Option<(Symbol, Span)> {
        let token = self.lex();
        match token.kind {
            TokenKind::Name(symbol) => return Some((symbol, token.span)),
            TokenKind::Newline | TokenKind::End => {}
            _ => _ = self.lexer.skip_line(),
        }
        let message = format!("expected a macro name, found {}", token.kind.describe(self.symbols));
        self.error(directive, message);
        None
    }

    fn check_not_reserved(&mut self, symbol: Symbol, span: Span) {
        let name = self.symbols.text(symbol);
        if name.starts_with("GL_") {
            self.tolerate(span, format!("the macro name `{name}` is reserved"));
        } else if matches!(name, "defined" | "__LINE__" | "__FILE__" | "__VERSION__") {
            self.error(span, format!("the macro name `{name}` is reserved"));
        } else if name.contains("__") {
            self.warning(span, format!("macro names with `__`, like `{name}`, are reserved"));
        }
    }

    pub(super) fn undef_directive(&mut self, directive: Span) {
        let Some((symbol, span)) = self.macro_name(directive) else { return };
        // Desktop shaders hide an extension from their own code by removing its macro.
        if self.language.es || !self.symbols.text(symbol).starts_with("GL_") {
            self.check_not_reserved(symbol, span);
        }
        self.set_definition(symbol, None);
        self.end_of_directive("undef", false);
    }

    pub(super) fn define_directive(&mut self, directive: Span) {
        let Some((symbol, span)) = self.macro_name(directive) else { return };
        self.check_not_reserved(symbol, span);
        let line = self.rest_of_line();
        let (parameters, body) = match line.as_slice() {
            [open, rest @ ..] if open.is(Punct::LeftParen) && !open.after_space => {
                let Some((parameters, body)) = self.macro_parameters(rest, open.span) else { return };
                (Some(parameters), body)
            }
            body => (None, body),
        };
        if let Some(hash) = body.iter().find(|token| token.is(Punct::Hash) && !self.language.vulkan) {
            self.error(hash.span, "GLSL has no strings, so a macro cannot use `#`");
        }
        if let Some(paste) = body.iter().find(|token| token.is(Punct::Paste)) {
            if self.language.es && self.language.version == 100 {
                self.tolerate(paste.span, "GLSL ES 1.00 does not have the `##` operator");
            }
            if !self.language.vulkan && (body[0].is(Punct::Paste) || body[body.len() - 1].is(Punct::Paste)) {
                self.error(paste.span, "`##` cannot start or end a macro");
            }
        }
        let arena = self.symbols.arena;
        let new =
            arena.alloc(Macro { parameters, body: Body::Tokens(arena.alloc_slice_copy(body)), defined_at: Some(span) });
        if let Some(old) = self.definition(symbol).filter(|old| !old.same_as(new)) {
            let message = format!("macro `{}` is redefined with a different body", self.symbols.text(symbol));
            let problem = self.tolerate(span, message);
            if let Some(first) = old.defined_at {
                problem.note_at(first, "first defined here");
            }
        }
        self.set_definition(symbol, Some(new));
    }

    /// Splits what follows `(` into the parameters and the body.
    fn macro_parameters<'l>(&mut self, line: &'l [Token], open: Span) -> Option<(&'a [Symbol], &'l [Token])> {
        let Some(close) = line.iter().position(|token| token.is(Punct::RightParen)) else {
            self.error(open, "this macro's parameter list has no `)`");
            return None;
        };
        let mut parameters = Vec::new();
        for part in line[..close].split(|token| token.is(Punct::Comma)).filter(|_| close > 0) {
            let &[Token { kind: TokenKind::Name(name), span, .. }] = part else {
                self.error(part.first().map_or(open, |token| token.span), "expected one name for each macro parameter");
                return None;
            };
            if parameters.contains(&name) {
                let message = format!("macro parameter `{}` appears twice", self.symbols.text(name));
                self.error(span, message);
            }
            parameters.push(name);
        }
        Some((self.symbols.arena.alloc_slice_copy(&parameters), &line[close + 1..]))
    }
}
