//! Types as they are written: names, array sizes, struct definitions and precision statements.

use rustc_hash::FxHashMap;

use super::Checker;
use super::qualifier::Site;
use super::scope::Meaning;
use crate::diagnostic::Span;
use crate::glsl::language::gate;
use crate::glsl::parse::ast::{self, BaseType, Dimension, Name, TypeSpecifier};
use crate::glsl::types::{Field, Holds, Precision, Qualifiers, Type};

impl<'a> Checker<'_, 'a> {
    pub(super) fn type_specifier(&mut self, syntax: &TypeSpecifier<'a>) -> Type {
        let base = match syntax.base {
            BaseType::Void => Type::Void,
            BaseType::Numeric(shape) => shape.into(),
            BaseType::Opaque(opaque) => Type::Opaque(opaque),
            BaseType::Struct(name, members) => self.struct_definition(name, members, syntax.span),
            BaseType::Named(symbol) => self.named_type(Name { symbol, span: syntax.span }),
        };

        self.arrayed(base, syntax.dimensions)
    }

    fn named_type(&mut self, name: Name) -> Type {
        match self.lookup(name) {
            Some(Meaning::Type(ty)) => return ty,
            Some(Meaning::Unknown) => {}
            Some(_) => _ = self.error(name.span, format!("`{}` is not a type", self.text(name))),
            None => self.unknown_name(name, "type"),
        }
        Type::Error
    }

    /// Wraps `ty` in dimensions; the first is the outermost.
    pub(super) fn arrayed(&mut self, mut ty: Type, dimensions: &[Dimension<'a>]) -> Type {
        for dimension in dimensions.iter().rev() {
            if ty.is_array() {
                self.require(gate::ARRAYS_OF_ARRAYS, dimension.span, "arrays of arrays");
            }
            self.forbid(ty == Type::Void, dimension.span, "there are no arrays of `void`");
            ty = match dimension.size.as_ref().map(|size| self.array_size(size)) {
                Some(None) => Type::Error,
                length => self.within_limits(Type::array(ty, length.flatten()), dimension.span),
            };
        }
        ty
    }

    fn array_size(&mut self, size: &ast::Expr<'a>) -> Option<u32> {
        let value = self.required_integer(size, "an array's size")?;
        let is_sequence = matches!(size.kind, ast::ExprKind::Sequence(_)) && self.language.since(120, 300);
        self.forbid(is_sequence, size.span, "an array's size cannot be a sequence");
        self.forbid(value <= 0, size.span, format_args!("an array's size must be greater than zero, not {value}"));
        u32::try_from(value).ok().filter(|&value| value > 0)
    }

    /// One member of a struct or a block.
    pub(super) fn member(
        &mut self,
        base: &Type,
        declarator: &ast::Declarator<'a>,
        mut qualifiers: Qualifiers,
    ) -> Field {
        let span = declarator.name.span;
        let ty = self.arrayed(base.clone(), declarator.dimensions);
        self.forbid(declarator.initializer.is_some(), span, "a member cannot have an initializer");
        self.forbid(ty == Type::Void, span, "a member cannot be `void`");
        qualifiers.precision = self.precision_of(qualifiers.precision, &ty, span);
        Field { name: self.text(declarator.name).into(), ty, qualifiers, span }
    }

    pub(super) fn check_unique_members(&mut self, fields: &[Field]) {
        let mut seen = FxHashMap::default();
        for field in fields {
            if let Some(first) = seen.insert(&field.name, field.span) {
                self.error(field.span, format!("there are two members named `{}`", field.name))
                    .note_at(first, "the first is here");
            }
        }
    }

    fn struct_definition(&mut self, name: Option<Name>, members: &[ast::Variables<'a>], span: Span) -> Type {
        let mut fields = Vec::new();
        for member in members {
            let embedded = matches!(member.ty.base, BaseType::Struct(..)) && self.language.since(120, 100);
            self.forbid(embedded, member.ty.span, "a struct cannot be defined inside another");
            let declared = self.qualifiers(member.qualifiers, Site::StructMember);
            let base = self.type_specifier(&member.ty);
            for declarator in member.declarators {
                self.check_name(declarator.name);
                let field = self.member(&base, declarator, declared.qualifiers);
                self.forbid(field.ty.holds(Holds::UNSIZED), field.span, "an array in a struct needs a size");
                self.forbid(field.ty.holds(Holds::COUNTER), field.span, "an atomic counter cannot be in a struct");
                fields.push(field);
            }
        }
        self.check_unique_members(&fields);
        let ty = self.within_limits(Type::structure(name.map_or("", |name| self.text(name)).into(), fields), span);
        if let Some(name) = name {
            self.declare(name, Meaning::Type(ty.clone()));
        }
        ty
    }

    pub(super) fn precision_statement(&mut self, precision: Precision, syntax: &TypeSpecifier<'a>) {
        let ty = self.type_specifier(syntax);
        if ty == Type::FLOAT || ty == Type::INT || matches!(ty, Type::Opaque(_) | Type::Error) {
            self.precision_of(Some(precision), &ty, syntax.span);
            self.scopes.set_precision(ty, precision);
        } else {
            self.error(syntax.span, format!("a default precision is for `float`, `int` or an opaque type, not `{ty}`"));
        }
    }
}
