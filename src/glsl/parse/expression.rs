//! Expressions, by precedence climbing.

use super::ast::{Expr, ExprKind, QualifierKind};
use super::keyword::{Keyword, Word};
use super::{Parsed, Parser};
use crate::glsl::constant::Value;
use crate::glsl::language::gate;
use crate::glsl::token::{Punct, TokenKind};
use crate::glsl::tree::{BinaryOp, UnaryOp};
use crate::glsl::types::Flags;

fn binary_operator(kind: TokenKind) -> Option<(BinaryOp, u8)> {
    let TokenKind::Punct(punct) = kind else { return None };
    Some(match punct {
        Punct::Or => (BinaryOp::Or, 1),
        Punct::Xor => (BinaryOp::Xor, 2),
        Punct::And => (BinaryOp::And, 3),
        Punct::Bar => (BinaryOp::BitOr, 4),
        Punct::Caret => (BinaryOp::BitXor, 5),
        Punct::Ampersand => (BinaryOp::BitAnd, 6),
        Punct::Equal => (BinaryOp::Equal, 7),
        Punct::NotEqual => (BinaryOp::NotEqual, 7),
        Punct::Less => (BinaryOp::Less, 8),
        Punct::Greater => (BinaryOp::Greater, 8),
        Punct::LessEqual => (BinaryOp::LessEqual, 8),
        Punct::GreaterEqual => (BinaryOp::GreaterEqual, 8),
        Punct::ShiftLeft => (BinaryOp::ShiftLeft, 9),
        Punct::ShiftRight => (BinaryOp::ShiftRight, 9),
        Punct::Plus => (BinaryOp::Add, 10),
        Punct::Minus => (BinaryOp::Subtract, 10),
        Punct::Star => (BinaryOp::Multiply, 11),
        Punct::Slash => (BinaryOp::Divide, 11),
        Punct::Percent => (BinaryOp::Remainder, 11),
        _ => return None,
    })
}

/// The inner `None` is plain `=`.
fn assignment_operator(kind: TokenKind) -> Option<Option<BinaryOp>> {
    let TokenKind::Punct(punct) = kind else { return None };
    Some(Some(match punct {
        Punct::Assign => return Some(None),
        Punct::PlusAssign => BinaryOp::Add,
        Punct::MinusAssign => BinaryOp::Subtract,
        Punct::StarAssign => BinaryOp::Multiply,
        Punct::SlashAssign => BinaryOp::Divide,
        Punct::PercentAssign => BinaryOp::Remainder,
        Punct::ShiftLeftAssign => BinaryOp::ShiftLeft,
        Punct::ShiftRightAssign => BinaryOp::ShiftRight,
        Punct::AmpersandAssign => BinaryOp::BitAnd,
        Punct::BarAssign => BinaryOp::BitOr,
        Punct::CaretAssign => BinaryOp::BitXor,
        _ => return None,
    }))
}

fn step_operator(punct: Punct) -> BinaryOp {
    if punct == Punct::Increment { BinaryOp::Add } else { BinaryOp::Subtract }
}

impl<'a> Parser<'_, 'a> {
    pub(super) fn expression(&mut self) -> Parsed<Expr<'a>> {
        let first = self.assignment()?;
        if !self.peek().is(Punct::Comma) {
            return Ok(first);
        }
        let mut parts = self.list();
        parts.push(first);
        while self.eat(Punct::Comma) {
            parts.push(self.assignment()?);
        }
        Ok(Expr { kind: ExprKind::Sequence(self.keep(&parts)), span: first.span.to(self.previous_span()) })
    }

    pub(super) fn initializer(&mut self) -> Parsed<Expr<'a>> {
        if !self.peek().is(Punct::LeftBrace) {
            return self.assignment();
        }
        let open = self.advance();
        self.require(gate::PACK_420, open, "initializer lists");
        let mut parts = self.list();
        loop {
            parts.push(self.nested(Self::initializer)?);
            if !self.eat(Punct::Comma) || self.peek().is(Punct::RightBrace) {
                break;
            }
        }
        let span = open.to(self.expect(Punct::RightBrace)?);
        Ok(Expr { kind: ExprKind::List(self.keep(&parts)), span })
    }

    pub(super) fn assignment(&mut self) -> Parsed<Expr<'a>> {
        let target = self.conditional()?;
        let Some(operator) = assignment_operator(self.peek().kind) else { return Ok(target) };
        self.advance();
        let value = self.nested(Self::assignment)?;
        let kind = ExprKind::Assign(operator, self.alloc(target), self.alloc(value));
        Ok(Expr { kind, span: target.span.to(value.span) })
    }

    pub(super) fn conditional(&mut self) -> Parsed<Expr<'a>> {
        let condition = self.binary(0)?;
        if !self.eat(Punct::Question) {
            return Ok(condition);
        }
        let accept = self.nested(Self::expression)?;
        self.expect(Punct::Colon)?;
        let reject = self.nested(Self::assignment)?;
        Ok(Expr {
            kind: ExprKind::Select(self.alloc([condition, accept, reject])),
            span: condition.span.to(reject.span),
        })
    }

    fn binary(&mut self, weakest: u8) -> Parsed<Expr<'a>> {
        let first = self.unary()?;
        let mut rest = self.list();
        while let Some((operator, strength)) = binary_operator(self.peek().kind).filter(|found| found.1 > weakest) {
            self.advance();
            rest.push((operator, self.nested(|this| this.binary(strength))?));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        let span = first.span.to(self.previous_span());
        Ok(Expr { kind: ExprKind::Chain(self.alloc((first, self.keep(&rest)))), span })
    }

    fn unary(&mut self) -> Parsed<Expr<'a>> {
        use Punct::{Bang, Decrement, Increment, Minus, Plus, Tilde};
        let TokenKind::Punct(punct @ (Plus | Minus | Bang | Tilde | Increment | Decrement)) = self.peek().kind else {
            let depth = self.depth;
            let result = self.postfix();
            self.depth = depth;
            return result;
        };
        let start = self.advance();
        let operand = self.nested(Self::unary)?;
        let operand = self.alloc(operand);
        let kind = match punct {
            Plus => ExprKind::Unary(UnaryOp::Plus, operand),
            Minus => ExprKind::Unary(UnaryOp::Negate, operand),
            Bang => ExprKind::Unary(UnaryOp::Not, operand),
            Tilde => ExprKind::Unary(UnaryOp::Complement, operand),
            _ => ExprKind::Step { target: operand, operator: step_operator(punct), postfix: false },
        };
        Ok(Expr { kind, span: start.to(operand.span) })
    }

    fn postfix(&mut self) -> Parsed<Expr<'a>> {
        use Punct::{Decrement, Dot, Increment, LeftBracket};
        let mut expr = self.primary()?;
        while let TokenKind::Punct(punct @ (LeftBracket | Dot | Increment | Decrement)) = self.peek().kind {
            self.deepen()?;
            self.advance();
            let base = self.alloc(expr);
            let kind = match punct {
                LeftBracket => {
                    let index = self.expression()?;
                    self.expect(Punct::RightBracket)?;
                    ExprKind::Index(base, self.alloc(index))
                }
                Dot => match self.name()? {
                    name if self.peek().is(Punct::LeftParen) => {
                        let arguments = self.arguments()?;
                        ExprKind::Method(self.alloc((expr, name, arguments)))
                    }
                    name => ExprKind::Field(base, name),
                },
                _ => ExprKind::Step { target: base, operator: step_operator(punct), postfix: true },
            };
            expr = Expr { kind, span: base.span.to(self.previous_span()) };
        }
        Ok(expr)
    }

    fn primary(&mut self) -> Parsed<Expr<'a>> {
        let token = *self.peek();
        let kind = match (token.kind, self.word_at(self.at)) {
            (TokenKind::Number(text), _) => ExprKind::Literal(self.number(self.symbols.text(text), token.span)?),
            (_, Some(Word::Keyword(word @ (Keyword::True | Keyword::False)))) => {
                ExprKind::Literal(Value::Bool(word == Keyword::True))
            }
            (TokenKind::Punct(Punct::LeftParen), _) => {
                self.advance();
                let inner = self.nested(Self::expression)?;
                return Ok(Expr { span: token.span.to(self.expect(Punct::RightParen)?), ..inner });
            }
            // The index of an array of resources is taken to differ between invocations with or without this.
            (_, Some(Word::Qualifier(QualifierKind::Flag(Flags::NONUNIFORM)))) => {
                self.advance();
                return self.nested(Self::parenthesized);
            }
            (TokenKind::Name(symbol), Some(Word::Name)) if !self.at_call() => ExprKind::Name(symbol),
            (_, Some(Word::Name | Word::Type(_))) => return self.call(),
            _ if self.at_unsigned_int() => return self.call(),
            _ => return self.expected("an expression"),
        };
        Ok(Expr { kind, span: self.advance() })
    }

    /// Whether the word here is followed by `(`, or by `[…](` as in an array constructor.
    pub(super) fn at_call(&self) -> bool {
        self.token_at(self.past_brackets(self.at + 1)).is(Punct::LeftParen)
    }

    fn call(&mut self) -> Parsed<Expr<'a>> {
        let callee = self.type_specifier()?;
        let arguments = self.nested(Self::arguments)?;
        Ok(Expr { kind: ExprKind::Call(self.alloc((callee, arguments))), span: callee.span.to(self.previous_span()) })
    }

    fn arguments(&mut self) -> Parsed<&'a [Expr<'a>]> {
        self.expect(Punct::LeftParen)?;
        let mut arguments = self.list();
        if !self.eat_empty_list() {
            arguments.push(self.assignment()?);
            while self.eat(Punct::Comma) {
                arguments.push(self.assignment()?);
            }
            self.expect(Punct::RightParen)?;
        }
        Ok(self.keep(&arguments))
    }
}
