//! Statements.

use super::ast::{Condition, Expr, Loop, Statement, StatementKind, Variables};
use super::keyword::{Keyword, Word};
use super::{Failed, Parsed, Parser};
use crate::glsl::language::{Extensions, gate};
use crate::glsl::token::{Punct, TokenKind};

impl<'a> Parser<'_, 'a> {
    pub(super) fn compound_statement(&mut self) -> Parsed<&'a [Statement<'a>]> {
        let open = self.expect(Punct::LeftBrace)?;
        let mut statements = self.list();
        while !self.eat(Punct::RightBrace) {
            if self.at_end() {
                if !std::mem::replace(&mut self.abandoned, true) {
                    self.error(open, "this `{` is never closed");
                }
                return Err(Failed);
            }
            let start = self.at;
            match self.statement() {
                Ok(Statement { kind: StatementKind::Empty, .. }) if self.token_at(start - 1).is(Punct::Semicolon) => {}
                Ok(statement) => statements.push(statement),
                Err(Failed) => self.recover(start),
            }
        }
        Ok(self.keep(&statements))
    }

    fn statement(&mut self) -> Parsed<Statement<'a>> {
        self.skip_attributes()?;
        self.item_start = self.at;
        let span = self.peek().span;
        let kind = match self.word_at(self.at) {
            _ if self.peek().is(Punct::LeftBrace) => StatementKind::Compound(self.nested(Self::compound_statement)?),
            Some(Word::Keyword(Keyword::If)) => self.if_statement()?,
            Some(Word::Keyword(keyword @ (Keyword::For | Keyword::While | Keyword::Do))) => {
                self.loop_statement(keyword)?
            }
            Some(Word::Keyword(Keyword::Switch)) => {
                self.advance();
                let selector = self.parenthesized()?;
                StatementKind::Switch(self.alloc(selector), self.nested(Self::compound_statement)?)
            }
            _ => self.simple_statement()?,
        };
        Ok(Statement { kind, span })
    }

    /// `[[unroll]]` and the like are hints that wgpu has no way to pass on.
    fn skip_attributes(&mut self) -> Parsed<()> {
        while self.peek().is(Punct::LeftBracket) && self.token_at(self.at + 1).is(Punct::LeftBracket) {
            let open = self.advance();
            self.require(gate::only(Extensions::ATTRIBUTES), open, "attributes");
            loop {
                self.advance();
                self.any_word()?;
                if self.peek().is(Punct::LeftParen) {
                    self.parenthesized()?;
                }
                if !self.peek().is(Punct::Comma) {
                    break;
                }
            }
            self.expect(Punct::RightBracket)?;
            self.expect(Punct::RightBracket)?;
        }
        Ok(())
    }

    fn print_arguments(&mut self) -> Parsed<&'a [Expr<'a>]> {
        self.expect(Punct::LeftParen)?;
        if !matches!(self.peek().kind, TokenKind::Text(_)) {
            return self.expected("a string");
        }
        self.advance();
        let mut arguments = self.list();
        while self.eat(Punct::Comma) {
            arguments.push(self.assignment()?);
        }
        self.expect(Punct::RightParen)?;
        Ok(self.keep(&arguments))
    }

    /// The body of an `if` or a loop, which is one level deeper with braces or without.
    fn sub_statement(&mut self) -> Parsed<Statement<'a>> {
        if self.peek().is(Punct::LeftBrace) { self.statement() } else { self.nested(Self::statement) }
    }

    fn simple_statement(&mut self) -> Parsed<StatementKind<'a>> {
        let (kind, end) = if self.eat_keyword(Keyword::Case) {
            (StatementKind::Label(Some(self.expression()?)), Punct::Colon)
        } else if self.eat_keyword(Keyword::Default) {
            (StatementKind::Label(None), Punct::Colon)
        } else if self.eat_keyword(Keyword::Break) {
            (StatementKind::Break, Punct::Semicolon)
        } else if self.eat_keyword(Keyword::Continue) {
            (StatementKind::Continue, Punct::Semicolon)
        } else if self.eat_keyword(Keyword::Discard) {
            (StatementKind::Discard, Punct::Semicolon)
        } else if self.eat_keyword(Keyword::Demote) {
            (StatementKind::Demote, Punct::Semicolon)
        } else if self.eat_keyword(Keyword::Print) {
            (StatementKind::Print(self.print_arguments()?), Punct::Semicolon)
        } else if self.eat_keyword(Keyword::Return) {
            (StatementKind::Return(self.expression_before(Punct::Semicolon)?), Punct::Semicolon)
        } else {
            return self.declaration_or_expression();
        };
        self.expect(end)?;
        Ok(kind)
    }

    fn declaration_or_expression(&mut self) -> Parsed<StatementKind<'a>> {
        if self.at_declaration() {
            let declaration = self.declaration()?;
            return Ok(StatementKind::Declaration(self.alloc(declaration)));
        }
        let kind = self.expression_before(Punct::Semicolon)?.map_or(StatementKind::Empty, StatementKind::Expr);
        self.expect(Punct::Semicolon)?;
        Ok(kind)
    }

    fn at_declaration(&self) -> bool {
        match self.word_at(self.at) {
            Some(Word::Qualifier(_)) => !self.token_at(self.at + 1).is(Punct::LeftParen),
            Some(Word::Keyword(Keyword::Struct | Keyword::Layout | Keyword::Precision)) => true,
            Some(Word::Type(_)) => !self.at_call(),
            Some(Word::Name) => self.is_name_at(self.past_brackets(self.at + 1)),
            _ => self.at_unsigned_int(),
        }
    }

    fn expression_before(&mut self, end: Punct) -> Parsed<Option<Expr<'a>>> {
        if self.peek().is(end) { Ok(None) } else { self.expression().map(Some) }
    }

    pub(super) fn parenthesized(&mut self) -> Parsed<Expr<'a>> {
        self.expect(Punct::LeftParen)?;
        let inner = self.expression()?;
        self.expect(Punct::RightParen)?;
        Ok(inner)
    }

    fn if_statement(&mut self) -> Parsed<StatementKind<'a>> {
        let mut arms = self.list();
        while self.eat_keyword(Keyword::If) {
            arms.push((self.parenthesized()?, self.sub_statement()?));
            if !self.eat_keyword(Keyword::Else) {
                return Ok(StatementKind::If(self.keep(&arms), None));
            }
        }
        let otherwise = self.sub_statement()?;
        Ok(StatementKind::If(self.keep(&arms), Some(self.alloc(otherwise))))
    }

    fn condition(&mut self) -> Parsed<Condition<'a>> {
        if !self.at_declaration() {
            return self.expression().map(Condition::Expr);
        }
        let (qualifiers, ty, declarator) = (self.qualifiers()?, self.type_specifier()?, self.declarator()?);
        if declarator.initializer.is_none() {
            return self.expected("`=`");
        }
        Ok(Condition::Declaration(Variables { qualifiers, ty, declarators: self.alloc([declarator]) }))
    }

    fn loop_statement(&mut self, keyword: Keyword) -> Parsed<StatementKind<'a>> {
        self.advance();
        let (mut start, mut condition, mut step) = (None, None, None);
        let body;
        if keyword == Keyword::Do {
            body = self.sub_statement()?;
            if !self.eat_keyword(Keyword::While) {
                return self.expected("`while`");
            }
            condition = Some(Condition::Expr(self.parenthesized()?));
            self.expect(Punct::Semicolon)?;
        } else {
            self.expect(Punct::LeftParen)?;
            if keyword == Keyword::While {
                condition = Some(self.condition()?);
            } else {
                start = Some(Statement { span: self.peek().span, kind: self.declaration_or_expression()? });
                if !self.peek().is(Punct::Semicolon) {
                    condition = Some(self.condition()?);
                }
                self.expect(Punct::Semicolon)?;
                step = self.expression_before(Punct::RightParen)?;
            }
            self.expect(Punct::RightParen)?;
            body = self.sub_statement()?;
        }
        Ok(StatementKind::Loop(self.alloc(Loop { start, condition, step, body, tests_first: keyword != Keyword::Do })))
    }
}
