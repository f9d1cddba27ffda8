//! The integer expressions of `#if`, `#elif` and `#line`.

use super::Preprocessor;
use crate::diagnostic::Span;
use crate::glsl::token::{Punct, Token, TokenKind, integer_value};

fn precedence(operator: Punct) -> Option<u8> {
    use Punct::*;
    Some(match operator {
        Or => 1,
        And => 2,
        Bar => 3,
        Caret => 4,
        Ampersand => 5,
        Equal | NotEqual => 6,
        Less | Greater | LessEqual | GreaterEqual => 7,
        ShiftLeft | ShiftRight => 8,
        Plus | Minus => 9,
        Star | Slash | Percent => 10,
        _ => return None,
    })
}

fn apply(operator: Punct, left: i64, right: i64) -> i64 {
    use Punct::*;
    match operator {
        Or => i64::from(left != 0 || right != 0),
        And => i64::from(left != 0 && right != 0),
        Bar => left | right,
        Caret => left ^ right,
        Ampersand => left & right,
        Equal => i64::from(left == right),
        NotEqual => i64::from(left != right),
        Less => i64::from(left < right),
        Greater => i64::from(left > right),
        LessEqual => i64::from(left <= right),
        GreaterEqual => i64::from(left >= right),
        ShiftLeft => left.wrapping_shl(right as u32),
        ShiftRight => left.wrapping_shr(right as u32),
        Plus => left.wrapping_add(right),
        Minus => left.wrapping_sub(right),
        Star => left.wrapping_mul(right),
        Slash => left.checked_div(right).unwrap_or(0),
        _ => left.checked_rem(right).unwrap_or(0),
    }
}

impl Preprocessor<'_, '_> {
    /// Reads and evaluates the rest of an `#if` or `#elif` line. A faulty condition is false.
    pub(super) fn condition(&mut self, directive: Span) -> bool {
        let line = self.rest_of_line();
        self.in_condition = true;
        let tokens = self.expand_list(&line, directive);
        self.in_condition = false;
        let mut rest = tokens.as_slice();
        let Some(value) = self.evaluate(&mut rest, directive) else { return false };
        if !rest.is_empty() {
            self.expected("an operator", rest, directive);
        }
        value != 0
    }

    /// Evaluates the expression at the front of `tokens`, and leaves the rest there.
    pub(super) fn evaluate(&mut self, tokens: &mut &[Token], directive: Span) -> Option<i64> {
        self.binary(tokens, 0, true, directive)
    }

    fn expected(&mut self, what: &str, tokens: &[Token], directive: Span) -> Option<i64> {
        let (span, found) = match tokens.first() {
            Some(token) => (token.span, token.kind.describe(self.symbols)),
            None => (directive, "the end of the line".to_owned()),
        };
        if !self.stopped {
            self.error(span, format!("expected {what} in this directive, found {found}"));
        }
        None
    }

    /// `live` is false on the side of `&&` or `||` that is not evaluated.
    fn binary(&mut self, tokens: &mut &[Token], weakest: u8, live: bool, directive: Span) -> Option<i64> {
        let mut left = self.nested(directive, |this| this.unary(tokens, live, directive))??;
        while let [Token { kind: TokenKind::Punct(operator), span, .. }, rest @ ..] = *tokens {
            let Some(strength) = precedence(*operator).filter(|&strength| strength > weakest) else { break };
            *tokens = rest;
            let decided = (*operator == Punct::And && left == 0) || (*operator == Punct::Or && left != 0);
            let right = self.binary(tokens, strength, live && !decided, directive)?;
            if live && right == 0 && matches!(operator, Punct::Slash | Punct::Percent) {
                self.error(*span, "division by zero in a preprocessor expression");
            }
            left = apply(*operator, left, right);
        }
        Some(left)
    }

    fn unary(&mut self, tokens: &mut &[Token], live: bool, directive: Span) -> Option<i64> {
        let all = *tokens;
        let Some(token) = tokens.split_off_first() else { return self.expected("an expression", all, directive) };
        let mut operand = |this: &mut Self| this.binary(tokens, u8::MAX, live, directive);
        match token.kind {
            TokenKind::Punct(Punct::Plus) => operand(self),
            TokenKind::Punct(Punct::Minus) => operand(self).map(i64::wrapping_neg),
            TokenKind::Punct(Punct::Tilde) => operand(self).map(|value| !value),
            TokenKind::Punct(Punct::Bang) => operand(self).map(|value| i64::from(value == 0)),
            TokenKind::Punct(Punct::LeftParen) => {
                let value = self.binary(tokens, 0, live, directive)?;
                if !tokens.first().is_some_and(|close| close.is(Punct::RightParen)) {
                    return self.expected("`)`", tokens, directive);
                }
                *tokens = &tokens[1..];
                Some(value)
            }
            TokenKind::Number(text) => match integer_value(self.symbols.text(text).trim_end_matches(['u', 'U'])) {
                Some(value) => Some(value as i64),
                None => self.expected("an integer", all, directive),
            },
            TokenKind::Name(name) if self.symbols.text(name) == "defined" => self.defined(tokens, directive),
            TokenKind::Name(name) => {
                if self.language.es && live {
                    let name = self.symbols.text(name);
                    self.tolerate(token.span, format!("`{name}` is not a macro, and GLSL ES does not read it as 0"));
                }
                Some(0)
            }
            _ => self.expected("an expression", all, directive),
        }
    }

    fn defined(&mut self, tokens: &mut &[Token], directive: Span) -> Option<i64> {
        let (operand, rest) = match *tokens {
            [open, operand, close, rest @ ..] if open.is(Punct::LeftParen) && close.is(Punct::RightParen) => {
                (operand, rest)
            }
            [operand, rest @ ..] => (operand, rest),
            [] => return self.expected("a macro name", tokens, directive),
        };
        let TokenKind::Name(name) = operand.kind else { return self.expected("a macro name", tokens, directive) };
        *tokens = rest;
        Some(i64::from(self.definition(name).is_some()))
    }
}
