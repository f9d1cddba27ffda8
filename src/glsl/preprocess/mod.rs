//! The preprocessor: source bytes to the tokens that the parser reads, and the language that they are in.

mod condition;
mod define;
mod directive;
mod expand;
mod extension;
mod include;
mod lexer;
mod version;

use self::define::Macro;
use self::directive::Group;
use self::expand::Replay;
use self::lexer::Lexer;
use super::language::{Language, Unsupported};
use super::parse::ast::Name;
use super::symbol::{MOST_SYMBOLS, SymbolMap, Symbols};
use super::token::{Lexeme, Punct, Token, TokenKind};
use super::{CompileOptions, Dialect, ShaderType};
use crate::diagnostic::{DiagnosticKind, Problem, Report, Source, Span};

struct Preprocessor<'p, 'a: 'p> {
    lexer: Lexer<'p>,
    /// The files that wait for an included one to end.
    outer_lexers: Vec<Lexer<'p>>,
    included_once: Vec<std::sync::Arc<str>>,
    options: &'p CompileOptions,
    source: &'p mut Source,
    symbols: &'p mut Symbols<'a>,
    report: &'p mut Report,
    language: Language,
    macros: SymbolMap<Option<&'a Macro<'a>>>,
    /// The language whose own macros are not yet in `macros`. Most shaders never name one.
    not_predefined: Option<Language>,
    /// Whether each macro is being expanded now.
    expanding: SymbolMap<bool>,
    replays: Vec<Replay>,
    /// The tokens of all replays; the next to read is the last.
    pending: Vec<Token>,
    groups: Vec<Group>,
    at_line_start: bool,
    seen_code: bool,
    /// Set while the line of an `#if` or `#elif` expands.
    in_condition: bool,
    extensions: NamedExtensions,
    open_braces: isize,
    /// Depth of macro arguments, or of `#if` parentheses.
    depth: u32,
    produced: usize,
    /// Set once a limit is passed: from then on there are no more tokens.
    stopped: bool,
}

/// What `#extension` has asked for beyond the shader's language.
#[derive(Default)]
pub(super) struct NamedExtensions {
    pub enables_vulkan: bool,
    pub requires_vulkan: bool,
    /// Each with the extension's name, and the place of that.
    pub unsupported: Vec<(&'static Unsupported, Name)>,
}

pub(super) struct Preprocessed {
    /// They always close with [`TokenKind::End`].
    pub tokens: Vec<Lexeme>,
    pub language: Language,
    pub extensions: NamedExtensions,
    /// Whether it has named a macro that a language can define, so that another language could give other tokens.
    pub names_predefined: bool,
}

pub(super) fn preprocess(
    stage: ShaderType,
    dialect: Dialect,
    options: &CompileOptions,
    source: &mut Source,
    symbols: &mut Symbols<'_>,
    report: &mut Report,
) -> Preprocessed {
    let bytes = source.bytes.clone();
    let text = lexer::splice_lines(&bytes, &mut source.splices);
    let mut preprocessor = Preprocessor {
        lexer: Lexer::new(&text),
        outer_lexers: Vec::new(),
        included_once: Vec::new(),
        options,
        source,
        symbols,
        report,
        language: version::unversioned(stage, dialect, options.lenient),
        macros: SymbolMap::default(),
        not_predefined: None,
        expanding: SymbolMap::default(),
        replays: Vec::new(),
        pending: Vec::new(),
        groups: Vec::new(),
        at_line_start: true,
        seen_code: false,
        in_condition: false,
        extensions: NamedExtensions::default(),
        open_braces: 0,
        depth: 0,
        produced: 0,
        stopped: false,
    };
    let versioned = preprocessor.version_directive();
    let tokens = preprocessor.run();
    let Preprocessor { language, extensions, not_predefined, .. } = preprocessor;
    // A `precision` statement under `#ifdef GL_ES` is gone by now: such a shader is good desktop GLSL.
    let has_precision = |word| tokens.iter().any(|token| token.kind == TokenKind::Name(word));
    if dialect == Dialect::Auto && !versioned && symbols.find("precision").is_some_and(has_precision) {
        drop(tokens);
        (*source, *report) = (source.unread(), Report::default());
        return preprocess(stage, Dialect::Es, options, source, symbols, report);
    }
    Preprocessed { tokens, language, extensions, names_predefined: not_predefined.is_none() }
}

fn is_unary_operator(kind: TokenKind) -> bool {
    use Punct::{Bang, Decrement, Increment, Minus, Plus, Tilde};
    matches!(kind, TokenKind::Punct(Plus | Minus | Bang | Tilde | Increment | Decrement))
}

impl Preprocessor<'_, '_> {
    fn run(&mut self) -> Vec<Lexeme> {
        self.predefine();
        let (mut tokens, mut open_brackets, mut operators_in_a_row) = (Vec::with_capacity(1024), 0_usize, 0);
        loop {
            let token = self.next_expanded();
            tokens.push(Lexeme { kind: token.kind, span: token.span });
            self.open_braces += isize::from(token.is(Punct::LeftBrace)) - isize::from(token.is(Punct::RightBrace));
            operators_in_a_row = if is_unary_operator(token.kind) { operators_in_a_row + 1 } else { 0 };
            match token.kind {
                TokenKind::End => break,
                TokenKind::Punct(Punct::LeftParen | Punct::LeftBracket | Punct::LeftBrace) => open_brackets += 1,
                TokenKind::Punct(Punct::RightParen | Punct::RightBracket | Punct::RightBrace) => {
                    open_brackets = open_brackets.saturating_sub(1)
                }
                _ => {}
            }
            // The parser will have given up well before here, so the rest is not worth its memory.
            self.stopped |= open_brackets.max(operators_in_a_row / 2) / 2 > self.options.limits.nesting as usize;
        }
        if self.symbols.all().len() > MOST_SYMBOLS {
            self.stop_at_limit(
                Span::default(),
                format!("the source is over the limit of {MOST_SYMBOLS} different words"),
            );
        } else if let Some(span) = self.lexer.open_comment {
            self.error(span, "this comment has no closing `*/`");
        } else if let (Some(group), false) = (self.groups.last(), self.stopped) {
            self.error(group.opened, "this conditional has no `#endif`");
        }
        tokens
    }

    fn error(&mut self, span: Span, message: impl Into<String>) -> &mut Problem {
        self.report.error(DiagnosticKind::Syntax, span, message)
    }

    fn warning(&mut self, span: Span, message: impl Into<String>) {
        self.report.warning(DiagnosticKind::Syntax, span, message);
    }

    /// Reports what is only a warning in the lenient mode.
    fn tolerate(&mut self, span: Span, message: impl Into<String>) -> &mut Problem {
        self.language.tolerate(self.report, DiagnosticKind::Syntax, span, message.into())
    }

    fn stop_at_limit(&mut self, span: Span, message: String) {
        if !std::mem::replace(&mut self.stopped, true) {
            self.report.error(DiagnosticKind::Limit, span, message);
        }
    }

    /// Runs `inner` one level deeper, unless that passes the nesting limit.
    fn nested<T>(&mut self, span: Span, inner: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let limit = self.options.limits.nesting;
        if self.depth >= limit {
            self.stop_at_limit(span, format!("this nests deeper than the limit of {limit} levels"));
            return None;
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        Some(result)
    }

    fn lex(&mut self) -> Token {
        self.lexer.next(self.symbols)
    }

    /// The next token of the text itself that is not part of a directive or a skipped group.
    fn next_from_text(&mut self) -> Token {
        loop {
            let token = self.lex();
            match token.kind {
                TokenKind::Newline => self.at_line_start = true,
                TokenKind::End if self.leave_included_file() => self.at_line_start = true,
                TokenKind::Punct(Punct::Hash) if self.at_line_start && !self.stopped => {
                    self.directive(token.span);
                    if self.is_skipping() {
                        self.lexer.skip_to_directive();
                    }
                }
                _ => {
                    self.at_line_start = false;
                    self.seen_code = true;
                    return token;
                }
            }
        }
    }

    /// The remaining tokens of a directive's line.
    fn rest_of_line(&mut self) -> Vec<Token> {
        let tokens = std::iter::repeat_with(|| self.lex());
        tokens.take_while(|token| !matches!(token.kind, TokenKind::Newline | TokenKind::End)).collect()
    }

    /// The text of a name token, and the empty string for any other.
    fn word(&self, token: &Token) -> &str {
        if let TokenKind::Name(symbol) = token.kind { self.symbols.text(symbol) } else { "" }
    }
}
