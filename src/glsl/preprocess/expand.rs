//! Macro expansion. Replacements are replayed from a stack, so only macro arguments recurse.

use super::Preprocessor;
use super::define::{Body, Macro};
use super::lexer::Lexer;
use crate::diagnostic::Span;
use crate::glsl::symbol::Symbol;
use crate::glsl::token::{Punct, Token, TokenKind};

/// Tokens that are read before any more of the text.
pub(super) struct Replay {
    /// The length of `pending` below these tokens.
    base: usize,
    /// The macro that they came from, which cannot expand until they are read.
    from: Option<Symbol>,
}

fn end(span: Span) -> Token {
    Token { kind: TokenKind::End, span, after_space: false, frozen: false }
}

impl Preprocessor<'_, '_> {
    fn replay(&mut self, tokens: &[Token], from: Option<Symbol>) {
        self.replays.push(Replay { base: self.pending.len(), from });
        self.pending.extend(tokens.iter().rev());
        if let Some(name) = from {
            *self.expanding.slot(name) = true;
        }
    }

    fn finish_replays(&mut self) {
        while let Some(replay) = self.replays.pop_if(|replay| replay.base == self.pending.len()) {
            if let Some(name) = replay.from {
                *self.expanding.slot(name) = false;
            }
        }
    }

    fn next_unexpanded(&mut self) -> Token {
        if self.stopped {
            return end(Span::default());
        }
        self.finish_replays();
        let Some(mut token) = self.pending.pop() else { return self.next_from_text() };
        token.frozen |= matches!(token.kind, TokenKind::Name(name) if self.expanding.get(name));
        token
    }

    pub(super) fn next_expanded(&mut self) -> Token {
        loop {
            let token = self.next_unexpanded();
            let TokenKind::Name(name) = token.kind else { return token };
            let Some(definition) = self.definition(name).filter(|_| !token.frozen) else { return token };
            let body = match definition.body {
                Body::Tokens(body) => body,
                Body::Line | Body::File => {
                    let here = self.source.numbering_at(token.span.start);
                    let number = if matches!(definition.body, Body::Line) { here.line } else { here.string };
                    return Token {
                        kind: TokenKind::Number(self.symbols.intern(number.to_string().as_bytes())),
                        ..token
                    };
                }
            };
            let outermost = self.replays.is_empty();
            let mut span = token.span;
            let mut arguments = Vec::new();
            if let Some(parameters) = definition.parameters {
                let next = self.next_unexpanded();
                if !next.is(Punct::LeftParen) {
                    self.replay(&[next], None);
                    return token;
                }
                match self.arguments(name, parameters.len(), &mut span) {
                    Some(found) => arguments = found,
                    None => continue,
                }
            }
            if let (true, Some(defined_at)) = (outermost, definition.defined_at) {
                self.source.expansions.push((span, defined_at));
            }
            let replacement = self.substitute(definition, body, &arguments, span);
            self.replay(&replacement, Some(name));
        }
    }

    /// Expands tokens on their own, as macro arguments and directive lines are.
    pub(super) fn expand_list(&mut self, tokens: &[Token], span: Span) -> Vec<Token> {
        if !tokens.iter().any(|token| matches!(token.kind, TokenKind::Name(name) if self.definition(name).is_some())) {
            return tokens.to_vec();
        }
        self.replay(&[end(span)], None);
        self.replay(tokens, None);
        let expanded = self.nested(span, |this| {
            // The operand of `defined` must survive, even where a macro has given the word.
            let mut is_operand = false;
            let next = || {
                let token =
                    if is_operand { Token { frozen: true, ..this.next_unexpanded() } } else { this.next_expanded() };
                is_operand =
                    (is_operand && token.is(Punct::LeftParen)) || (this.in_condition && this.word(&token) == "defined");
                token
            };
            std::iter::repeat_with(next).take_while(|token| token.kind != TokenKind::End).collect()
        });
        expanded.unwrap_or_default()
    }

    /// Reads up to the `)` of a macro call, and grows `span` to hold it.
    fn arguments(&mut self, name: Symbol, expected: usize, span: &mut Span) -> Option<Vec<Vec<Token>>> {
        let name = self.symbols.text(name);
        let (mut arguments, mut current, mut depth) = (Vec::new(), Vec::new(), 0_usize);
        loop {
            let token = self.next_unexpanded();
            match token.kind {
                TokenKind::End => {
                    if !self.stopped {
                        self.error(*span, format!("the call of macro `{name}` has no `)`"));
                    }
                    self.replay(&[token], None);
                    return None;
                }
                TokenKind::Punct(Punct::RightParen) if depth == 0 => {
                    *span = span.to(token.span);
                    break;
                }
                TokenKind::Punct(Punct::Comma) if depth == 0 => arguments.push(std::mem::take(&mut current)),
                _ => {
                    depth = depth + usize::from(token.is(Punct::LeftParen)) - usize::from(token.is(Punct::RightParen));
                    current.push(token);
                }
            }
        }
        if expected > 0 || !current.is_empty() || !arguments.is_empty() {
            arguments.push(current);
        }
        if arguments.len() != expected {
            self.error(*span, format!("macro `{name}` takes {expected} argument(s), but is given {}", arguments.len()));
            return None;
        }
        self.spend(arguments.iter().map(Vec::len).sum(), *span);
        Some(arguments)
    }

    fn spend(&mut self, tokens: usize, span: Span) {
        let limit = self.options.limits.macro_tokens;
        self.produced += tokens;
        if self.produced > limit as usize {
            self.stop_at_limit(span, format!("macros expand to more than the limit of {limit} tokens"));
        }
    }

    /// Tokens of the body take the span of the call; those of arguments keep their own.
    fn substitute(
        &mut self,
        definition: &Macro<'_>,
        body: &[Token],
        arguments: &[Vec<Token>],
        span: Span,
    ) -> Vec<Token> {
        let parameters = definition.parameters.unwrap_or_default();
        let mut expanded: Vec<Option<Vec<Token>>> = vec![None; arguments.len()];
        let mut result: Vec<Token> = Vec::with_capacity(body.len());
        // Whether the operand on the left of a `##` had any token.
        let mut has_left = false;
        for (at, token) in body.iter().enumerate().filter(|(_, token)| !token.is(Punct::Paste)) {
            let pasted = at > 0 && body[at - 1].is(Punct::Paste);
            let verbatim = pasted || body.get(at + 1).is_some_and(|next| next.is(Punct::Paste));
            let own = [Token { span, ..*token }];
            let piece: &[Token] = match parameters.iter().position(|&name| token.kind == TokenKind::Name(name)) {
                Some(index) if verbatim => &arguments[index],
                Some(index) => expanded[index].get_or_insert_with(|| self.expand_list(&arguments[index], span)),
                None => &own,
            };
            self.spend(piece.len().max(1), span);
            if self.stopped {
                break;
            }
            match (piece, result.last_mut()) {
                ([right, rest @ ..], Some(left)) if pasted && has_left => {
                    *left = self.paste(left, right, span);
                    result.extend_from_slice(rest);
                }
                _ => result.extend_from_slice(piece),
            }
            has_left = !piece.is_empty() || (pasted && has_left);
        }
        result
    }

    fn paste(&mut self, left: &Token, right: &Token, span: Span) -> Token {
        let (left_text, right_text) = (left.kind.spelling(self.symbols), right.kind.spelling(self.symbols));
        let text = format!("{left_text}{right_text}");
        // Pasting can double a name at each level, so its length counts too.
        self.spend(text.len(), span);
        let token = Lexer::new(text.as_bytes()).next(self.symbols);
        if token.kind == TokenKind::End || token.span.end as usize != text.len() {
            self.error(span, format!("pasting `{left_text}` and `{right_text}` does not give one token"));
            return *left;
        }
        Token { span, after_space: left.after_space, ..token }
    }
}
