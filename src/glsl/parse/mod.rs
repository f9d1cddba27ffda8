//! A recursive descent parser. Functions are named after grammar rules, and a parse gives a tree and errors.

pub(super) mod ast;
mod declaration;
mod expression;
mod keyword;
mod literal;
mod statement;

use smallvec::SmallVec;

use self::ast::{Declaration, Name};
pub(super) use self::keyword::keyword_gate;
use self::keyword::{Keyword, Word};
use super::CompileLimits;
use super::language::{Gate, LENIENT_HINT, Language, gate};
use super::symbol::{SymbolMap, Symbols};
use super::token::{Lexeme, Punct, TokenKind};
use super::types::Opaque;
use crate::diagnostic::{DiagnosticKind, Report, Span};

/// A rule failed, and the report says why.
struct Failed;
type Parsed<T> = Result<T, Failed>;

struct Parser<'p, 'a> {
    tokens: &'p [Lexeme],
    at: usize,
    words: SymbolMap<Option<Word>>,
    language: &'p Language,
    symbols: &'p Symbols<'a>,
    report: &'p mut Report,
    depth: u32,
    depth_limit: u32,
    /// Where the current declaration or statement began.
    item_start: usize,
    /// Set when nothing more should be parsed or reported.
    abandoned: bool,
}

/// `tokens` must close with [`TokenKind::End`].
pub(super) fn parse<'a>(
    tokens: &[Lexeme],
    language: &Language,
    limits: &CompileLimits,
    symbols: &Symbols<'a>,
    report: &mut Report,
) -> &'a [Declaration<'a>] {
    let mut words: SymbolMap<Option<Word>> = SymbolMap::default();
    for (at, token) in tokens.iter().enumerate() {
        let TokenKind::Name(symbol) = token.kind else { continue };
        if words.slot(symbol).is_some() {
            continue;
        }
        let text = symbols.text(symbol);
        let mut word = keyword::classify(text, language);
        if language.lenient
            && let Some((keyword, gate)) = keyword::borrowed(text, language)
            && (matches!(word, Word::Reserved) || !declares_name(tokens, at, &words))
        {
            language.require(gate, report, DiagnosticKind::Syntax, token.span, format_args!("`{text}`"));
            word = keyword;
        }
        *words.slot(symbol) = Some(word);
    }
    let depth_limit = limits.nesting;
    Parser { tokens, at: 0, words, language, symbols, report, depth: 0, depth_limit, item_start: 0, abandoned: false }
        .translation_unit()
}

/// Whether the first use of a word, at `at`, makes it a name of the shader's own and not a keyword.
fn declares_name(tokens: &[Lexeme], at: usize, words: &SymbolMap<Option<Word>>) -> bool {
    let follows_type = tokens[..at].last().is_some_and(|before| match before.kind {
        TokenKind::Name(word) => {
            matches!(words.get(word), Some(Word::Name | Word::Type(_) | Word::Keyword(Keyword::Struct)))
        }
        _ => before.is(Punct::RightBracket),
    });
    let ends_declarator = [Punct::Semicolon, Punct::Comma, Punct::Assign, Punct::RightParen, Punct::LeftBrace];
    let in_list = at > 0 && tokens[at - 1].is(Punct::Comma) && tokens[at + 1].is(Punct::LeftBracket);
    follows_type || in_list || ends_declarator.into_iter().any(|punct| tokens[at + 1].is(punct))
}

impl<'a> Parser<'_, 'a> {
    fn translation_unit(&mut self) -> &'a [Declaration<'a>] {
        let mut items = self.list();
        while !self.at_end() {
            if self.eat(Punct::Semicolon) {
                continue;
            }
            let start = self.at;
            self.item_start = start;
            match self.declaration() {
                Ok(item) => items.push(item),
                Err(Failed) => {
                    self.recover(start);
                    self.eat(Punct::RightBrace);
                }
            }
        }
        self.keep(&items)
    }

    /// A list that grew in the arena would leave each of its smaller copies there.
    fn list<T>(&self) -> SmallVec<[T; 4]> {
        SmallVec::new()
    }

    fn keep<T: Copy>(&self, list: &[T]) -> &'a [T] {
        if list.is_empty() { &[] } else { self.symbols.arena.alloc_slice_copy(list) }
    }

    fn alloc<T>(&self, value: T) -> &'a T {
        self.symbols.arena.alloc(value)
    }

    fn token_at(&self, at: usize) -> &Lexeme {
        &self.tokens[at.min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> &Lexeme {
        self.token_at(self.at)
    }

    fn at_end(&self) -> bool {
        self.abandoned || self.report.is_full() || self.peek().kind == TokenKind::End
    }

    fn word_at(&self, at: usize) -> Option<Word> {
        if let TokenKind::Name(symbol) = self.token_at(at).kind { self.words.get(symbol) } else { None }
    }

    fn is_name_at(&self, at: usize) -> bool {
        matches!(self.word_at(at), Some(Word::Name))
    }

    fn advance(&mut self) -> Span {
        let span = self.peek().span;
        self.at += 1;
        span
    }

    fn previous_span(&self) -> Span {
        self.token_at(self.at.saturating_sub(1)).span
    }

    fn eat(&mut self, punct: Punct) -> bool {
        let found = self.peek().is(punct);
        self.at += usize::from(found);
        found
    }

    fn eat_keyword(&mut self, keyword: Keyword) -> bool {
        let found = matches!(self.word_at(self.at), Some(Word::Keyword(word)) if word == keyword);
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, punct: Punct) -> Parsed<Span> {
        if self.peek().is(punct) { Ok(self.advance()) } else { self.expected(&format!("`{}`", punct.text())) }
    }

    fn name(&mut self) -> Parsed<Name> {
        if self.is_name_at(self.at) { self.any_word() } else { self.expected("a name") }
    }

    fn any_word(&mut self) -> Parsed<Name> {
        let TokenKind::Name(symbol) = self.peek().kind else { return self.expected("a name") };
        Ok(Name { symbol, span: self.advance() })
    }

    fn error(&mut self, span: Span, message: impl Into<String>) {
        self.report.error(DiagnosticKind::Syntax, span, message);
    }

    fn require(&mut self, gate: Gate, span: Span, what: &str) {
        self.language.require(gate, self.report, DiagnosticKind::Syntax, span, what);
    }

    fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        let token = *self.peek();
        let found = token.kind.describe(self.symbols);
        let (span, message) = match (self.keyword_of_another_version(), self.word_at(self.at), token.kind) {
            (_, _, TokenKind::Stray(_) | TokenKind::Text(_)) => {
                (token.span, format!("{found} cannot appear in GLSL code"))
            }
            (Some(hint), ..) => hint,
            (None, Some(Word::Reserved), _) => (token.span, format!("{found} is a reserved word in {}", self.language)),
            // The fault is where the `;` should be, not on the next line.
            _ if what == "`;`" => (self.previous_span(), format!("expected `;` after this, found {found}")),
            (None, Some(Word::Keyword(_) | Word::Qualifier(_) | Word::Type(_)), _) => {
                (token.span, format!("expected {what}, found the keyword {found}"))
            }
            _ => (token.span, format!("expected {what}, found {found}")),
        };
        if !self.abandoned {
            self.error(span, message);
        }
        Err(Failed)
    }

    /// The likely cause of a syntax error: a word at the fault, or opening its item, that another version would know.
    fn keyword_of_another_version(&self) -> Option<(Span, String)> {
        [self.item_start, self.at.saturating_sub(1), self.at].into_iter().find_map(|at| {
            let token = self.token_at(at);
            let TokenKind::Name(symbol) = token.kind else { return None };
            let text = self.symbols.text(symbol);
            let gate = keyword_gate(text).filter(|&gate| !self.language.has(gate))?;
            let assigned = matches!(self.token_at(at + 1).kind, TokenKind::Punct(punct) if punct != Punct::LeftParen);
            // `texture2D` and `sampler` are everyday names in OpenGL's dialect.
            let is_name = assigned || Opaque::from_name(text).is_some_and(|_| gate.needs_vulkan());
            let hint = if self.language.can_borrow(gate) && !self.language.lenient { LENIENT_HINT } else { "" };
            (!is_name).then(|| (token.span, self.language.lacks(gate, format_args!("`{text}`")) + hint))
        })
    }

    /// Skips to the end of the item that began at `start`, but not past the brace that encloses it.
    fn recover(&mut self, start: usize) {
        let change =
            |token: &Lexeme| isize::from(token.is(Punct::LeftBrace)) - isize::from(token.is(Punct::RightBrace));
        let mut open: isize = self.tokens[start..self.at.min(self.tokens.len())].iter().map(change).sum();
        let in_for = matches!(self.word_at(start), Some(Word::Keyword(Keyword::For)));
        while !self.at_end() {
            let token = *self.peek();
            if token.is(Punct::RightBrace) && open <= 0 {
                return;
            }
            open += change(&token);
            self.at += 1;
            let ends = token.is(Punct::RightBrace) || (token.is(Punct::Semicolon) && !in_for);
            let instance_follows = self.is_name_at(self.at) && self.token_at(self.at + 1).is(Punct::Semicolon);
            if open <= 0 && ends && !instance_follows && !self.eat_keyword(Keyword::Else) {
                return;
            }
        }
    }

    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth <= self.depth_limit {
            return Ok(());
        }
        self.abandoned = true;
        let message = format!("this nests deeper than the limit of {} levels", self.depth_limit);
        self.report.error(DiagnosticKind::Limit, self.token_at(self.at).span, message);
        Err(Failed)
    }

    /// Runs a rule one level deeper.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        let result = self.deepen().and_then(|()| rule(self));
        self.depth = depth;
        result
    }

    /// The position after any bracket pairs that start at `at`.
    fn past_brackets(&self, mut at: usize) -> usize {
        let mut open = 0_usize;
        loop {
            match self.token_at(at).kind {
                TokenKind::Punct(Punct::LeftBracket) => open += 1,
                TokenKind::End | TokenKind::Punct(Punct::Semicolon) => return at,
                _ if open == 0 => return at,
                TokenKind::Punct(Punct::RightBracket) => open -= 1,
                _ => {}
            }
            at += 1;
        }
    }

    /// `unsigned int`, from `GL_EXT_gpu_shader4`.
    fn at_unsigned_int(&self) -> bool {
        let is = |at, text| matches!(self.token_at(at).kind, TokenKind::Name(word) if self.symbols.text(word) == text);
        self.language.has(gate::only(super::language::Extensions::GPU_SHADER4))
            && is(self.at, "unsigned")
            && is(self.at + 1, "int")
    }
}
