//! Declarations of variables, structs, blocks and functions.

use super::ast::{
    BaseType, Block, Declaration, Declarator, Dimension, Function, LayoutItem, Name, Qualifier, QualifierKind,
    TypeSpecifier, Variables,
};
use super::keyword::{Keyword, Word};
use super::{Parsed, Parser};
use crate::glsl::token::{Punct, TokenKind};
use crate::glsl::types::{Flags, Scalar};

impl<'a> Parser<'_, 'a> {
    pub(super) fn declaration(&mut self) -> Parsed<Declaration<'a>> {
        let declaration = if self.eat_keyword(Keyword::Precision) {
            let Some(Word::Qualifier(QualifierKind::Precision(precision))) = self.word_at(self.at) else {
                return self.expected("`lowp`, `mediump` or `highp`");
            };
            self.advance();
            Declaration::Precision(precision, self.type_specifier()?)
        } else {
            let qualifiers = self.qualifiers()?;
            match self.qualified_without_type(qualifiers)? {
                Some(declaration) => declaration,
                None => {
                    let ty = self.type_specifier()?;
                    if self.is_name_at(self.at) && self.token_at(self.at + 1).is(Punct::LeftParen) {
                        return self.function(qualifiers, ty);
                    }
                    Declaration::Variables(Variables { qualifiers, ty, declarators: self.declarators()? })
                }
            }
        };
        self.expect(Punct::Semicolon)?;
        Ok(declaration)
    }

    /// The declarations in which no type follows the qualifiers.
    fn qualified_without_type(&mut self, qualifiers: &'a [Qualifier<'a>]) -> Parsed<Option<Declaration<'a>>> {
        if qualifiers.is_empty() {
            return Ok(None);
        }
        if self.peek().is(Punct::Semicolon) {
            return Ok(Some(Declaration::Defaults(qualifiers)));
        }
        let requalifies = |qualifier: &Qualifier<'_>| {
            matches!(qualifier.kind, QualifierKind::Flag(Flags::INVARIANT | Flags::PRECISE))
        };
        match self.token_at(self.at + 1).kind {
            _ if !self.is_name_at(self.at) => Ok(None),
            TokenKind::Punct(Punct::LeftBrace) => {
                let (name, members) = (self.name()?, self.members()?);
                let instance = if self.peek().is(Punct::Semicolon) { None } else { Some(self.declarator()?) };
                Ok(Some(Declaration::Block(self.alloc(Block { qualifiers, name, members, instance }))))
            }
            TokenKind::Punct(Punct::Semicolon | Punct::Comma) if qualifiers.iter().all(requalifies) => {
                Ok(Some(Declaration::Requalify(qualifiers, self.names()?)))
            }
            _ => Ok(None),
        }
    }

    fn names(&mut self) -> Parsed<&'a [Name]> {
        let mut names = self.list();
        names.push(self.name()?);
        while self.eat(Punct::Comma) {
            names.push(self.name()?);
        }
        Ok(self.keep(&names))
    }

    pub(super) fn qualifiers(&mut self) -> Parsed<&'a [Qualifier<'a>]> {
        let mut qualifiers = self.list();
        loop {
            match self.word_at(self.at) {
                Some(Word::Qualifier(kind)) => qualifiers.push(Qualifier { kind, word: self.any_word()? }),
                Some(Word::Keyword(Keyword::Layout)) => {
                    qualifiers
                        .push(Qualifier { word: self.any_word()?, kind: QualifierKind::Layout(self.layout_items()?) });
                }
                Some(Word::Keyword(Keyword::Subroutine)) => {
                    let word = self.any_word()?;
                    let mut types: &[Name] = &[];
                    if self.eat(Punct::LeftParen) {
                        types = self.names()?;
                        self.expect(Punct::RightParen)?;
                    }
                    qualifiers.push(Qualifier { word, kind: QualifierKind::Subroutine(types) });
                }
                _ => return Ok(self.keep(&qualifiers)),
            }
        }
    }

    fn layout_items(&mut self) -> Parsed<&'a [LayoutItem<'a>]> {
        self.expect(Punct::LeftParen)?;
        let mut items = self.list();
        loop {
            let name = self.any_word()?;
            let value = if self.eat(Punct::Assign) { Some(self.conditional()?) } else { None };
            items.push(LayoutItem { name, value });
            if !self.eat(Punct::Comma) {
                self.expect(Punct::RightParen)?;
                return Ok(self.keep(&items));
            }
        }
    }

    pub(super) fn type_specifier(&mut self) -> Parsed<TypeSpecifier<'a>> {
        let start = self.peek().span;
        let base = match self.word_at(self.at) {
            Some(Word::Type(base)) => {
                self.advance();
                base
            }
            Some(Word::Name) => BaseType::Named(self.name()?.symbol),
            Some(Word::Keyword(Keyword::Struct)) => {
                self.advance();
                let name = if self.peek().is(Punct::LeftBrace) { None } else { Some(self.name()?) };
                BaseType::Struct(name, self.nested(Self::members)?)
            }
            _ if self.at_unsigned_int() => {
                self.at += 2;
                BaseType::Numeric(Scalar::Uint.vector(1))
            }
            _ => return self.expected("a type"),
        };
        Ok(TypeSpecifier { base, dimensions: self.dimensions()?, span: start.to(self.previous_span()) })
    }

    fn dimensions(&mut self) -> Parsed<&'a [Dimension<'a>]> {
        let mut dimensions = self.list();
        let depth = self.depth;
        while self.peek().is(Punct::LeftBracket) {
            self.deepen()?;
            let open = self.advance();
            let size = if self.peek().is(Punct::RightBracket) { None } else { Some(self.conditional()?) };
            dimensions.push(Dimension { size, span: open.to(self.expect(Punct::RightBracket)?) });
        }
        self.depth = depth;
        Ok(self.keep(&dimensions))
    }

    pub(super) fn declarator(&mut self) -> Parsed<Declarator<'a>> {
        let (name, dimensions) = (self.name()?, self.dimensions()?);
        let initializer = if self.eat(Punct::Assign) { Some(self.initializer()?) } else { None };
        Ok(Declarator { name, dimensions, initializer: initializer.map(|value| self.alloc(value)) })
    }

    fn declarators(&mut self) -> Parsed<&'a [Declarator<'a>]> {
        let mut declarators = self.list();
        if !self.peek().is(Punct::Semicolon) && !self.peek().is(Punct::Comma) {
            declarators.push(self.declarator()?);
        }
        while self.eat(Punct::Comma) {
            declarators.push(self.declarator()?);
        }
        Ok(self.keep(&declarators))
    }

    fn members(&mut self) -> Parsed<&'a [Variables<'a>]> {
        self.expect(Punct::LeftBrace)?;
        let mut members = self.list();
        loop {
            let (qualifiers, ty) = (self.qualifiers()?, self.type_specifier()?);
            if !self.is_name_at(self.at) {
                return self.expected("a member's name");
            }
            members.push(Variables { qualifiers, ty, declarators: self.declarators()? });
            self.expect(Punct::Semicolon)?;
            if self.eat(Punct::RightBrace) {
                return Ok(self.keep(&members));
            }
        }
    }

    /// Takes `)` or `void)`.
    pub(super) fn eat_empty_list(&mut self) -> bool {
        let void = matches!(self.word_at(self.at), Some(Word::Type(BaseType::Void)));
        self.at += usize::from(void && self.token_at(self.at + 1).is(Punct::RightParen));
        self.eat(Punct::RightParen)
    }

    fn parameter(&mut self) -> Parsed<Variables<'a>> {
        let (qualifiers, ty) = (self.qualifiers()?, self.type_specifier()?);
        if self.peek().is(Punct::Comma) || self.peek().is(Punct::RightParen) {
            return Ok(Variables { qualifiers, ty, declarators: &[] });
        }
        let declarator = Declarator { name: self.name()?, dimensions: self.dimensions()?, initializer: None };
        Ok(Variables { qualifiers, ty, declarators: self.alloc([declarator]) })
    }

    fn function(&mut self, qualifiers: &'a [Qualifier<'a>], result: TypeSpecifier<'a>) -> Parsed<Declaration<'a>> {
        let name = self.name()?;
        self.expect(Punct::LeftParen)?;
        let mut parameters = self.list();
        if !self.eat_empty_list() {
            parameters.push(self.parameter()?);
            while self.eat(Punct::Comma) {
                parameters.push(self.parameter()?);
            }
            self.expect(Punct::RightParen)?;
        }
        let body = if self.peek().is(Punct::LeftBrace) {
            Some(self.nested(Self::compound_statement)?)
        } else {
            self.expect(Punct::Semicolon)?;
            None
        };
        let parameters = self.keep(&parameters);
        Ok(Declaration::Function(self.alloc(Function { qualifiers, result, name, parameters, body })))
    }
}
