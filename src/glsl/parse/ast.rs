//! The syntax tree. It lives in an arena and is dropped after checking.

use crate::diagnostic::Span;
use crate::glsl::constant::Value;
use crate::glsl::symbol::Symbol;
use crate::glsl::tree::{BinaryOp, UnaryOp};
use crate::glsl::types::{Flags, Interpolation, Opaque, Precision, Shape};

#[derive(Clone, Copy)]
pub(in crate::glsl) struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(in crate::glsl) struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub span: Span,
}

/// The larger kinds are behind a reference, to keep every expression small.
#[derive(Clone, Copy)]
pub(in crate::glsl) enum ExprKind<'a> {
    Literal(Value),
    Name(Symbol),
    Field(&'a Expr<'a>, Name),
    Method(&'a (Expr<'a>, Name, &'a [Expr<'a>])),
    Index(&'a Expr<'a>, &'a Expr<'a>),
    /// A function call or a constructor; a bare name can be either.
    Call(&'a (TypeSpecifier<'a>, &'a [Expr<'a>])),
    Unary(UnaryOp, &'a Expr<'a>),
    Step {
        target: &'a Expr<'a>,
        operator: BinaryOp,
        postfix: bool,
    },
    /// Operators applied from left to right. It is flat so that a long sum does not recurse.
    Chain(&'a (Expr<'a>, &'a [(BinaryOp, Expr<'a>)])),
    Assign(Option<BinaryOp>, &'a Expr<'a>, &'a Expr<'a>),
    Select(&'a [Expr<'a>; 3]),
    Sequence(&'a [Expr<'a>]),
    /// `{a, b}`, only as an initializer.
    List(&'a [Expr<'a>]),
}

/// One pair of brackets.
#[derive(Clone, Copy)]
pub(in crate::glsl) struct Dimension<'a> {
    pub size: Option<Expr<'a>>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(in crate::glsl) enum BaseType<'a> {
    Void,
    Numeric(Shape),
    Opaque(Opaque),
    Named(Symbol),
    Struct(Option<Name>, &'a [Variables<'a>]),
}

#[derive(Clone, Copy)]
pub(in crate::glsl) struct TypeSpecifier<'a> {
    pub base: BaseType<'a>,
    pub dimensions: &'a [Dimension<'a>],
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::glsl) enum StorageWord {
    In,
    Out,
    InOut,
    Attribute,
    Varying,
    Uniform,
    Buffer,
    Shared,
}

impl StorageWord {
    pub fn text(self) -> &'static str {
        ["in", "out", "inout", "attribute", "varying", "uniform", "buffer", "shared"][self as usize]
    }
}

#[derive(Clone, Copy)]
pub(in crate::glsl) struct LayoutItem<'a> {
    pub name: Name,
    pub value: Option<Expr<'a>>,
}

#[derive(Clone, Copy)]
pub(in crate::glsl) enum QualifierKind<'a> {
    Storage(StorageWord),
    Flag(Flags),
    Interpolation(Interpolation),
    Precision(Precision),
    Layout(&'a [LayoutItem<'a>]),
    /// With the subroutine types that a function has; with none, it declares a type or a uniform.
    Subroutine(&'a [Name]),
}

#[derive(Clone, Copy)]
pub(in crate::glsl) struct Qualifier<'a> {
    pub kind: QualifierKind<'a>,
    pub word: Name,
}

#[derive(Clone, Copy)]
pub(in crate::glsl) struct Declarator<'a> {
    pub name: Name,
    pub dimensions: &'a [Dimension<'a>],
    pub initializer: Option<&'a Expr<'a>>,
}

#[derive(Clone, Copy)]
pub(in crate::glsl) struct Variables<'a> {
    pub qualifiers: &'a [Qualifier<'a>],
    pub ty: TypeSpecifier<'a>,
    pub declarators: &'a [Declarator<'a>],
}

#[derive(Clone, Copy)]
pub(in crate::glsl) struct Block<'a> {
    pub qualifiers: &'a [Qualifier<'a>],
    pub name: Name,
    pub members: &'a [Variables<'a>],
    pub instance: Option<Declarator<'a>>,
}

#[derive(Clone, Copy)]
pub(in crate::glsl) struct Function<'a> {
    pub qualifiers: &'a [Qualifier<'a>],
    pub result: TypeSpecifier<'a>,
    pub name: Name,
    /// Each has one declarator at most.
    pub parameters: &'a [Variables<'a>],
    pub body: Option<&'a [Statement<'a>]>,
}

#[derive(Clone, Copy)]
pub(in crate::glsl) enum Declaration<'a> {
    Variables(Variables<'a>),
    Block(&'a Block<'a>),
    Function(&'a Function<'a>),
    Precision(Precision, TypeSpecifier<'a>),
    /// `layout(…) in;`
    Defaults(&'a [Qualifier<'a>]),
    /// `invariant a, b;`
    Requalify(&'a [Qualifier<'a>], &'a [Name]),
}

#[derive(Clone, Copy)]
pub(in crate::glsl) enum Condition<'a> {
    Expr(Expr<'a>),
    Declaration(Variables<'a>),
}

#[derive(Clone, Copy)]
pub(in crate::glsl) struct Loop<'a> {
    pub start: Option<Statement<'a>>,
    pub condition: Option<Condition<'a>>,
    pub step: Option<Expr<'a>>,
    pub body: Statement<'a>,
    pub tests_first: bool,
}

#[derive(Clone, Copy)]
pub(in crate::glsl) struct Statement<'a> {
    pub kind: StatementKind<'a>,
    /// The first token.
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(in crate::glsl) enum StatementKind<'a> {
    Empty,
    Expr(Expr<'a>),
    Declaration(&'a Declaration<'a>),
    Compound(&'a [Statement<'a>]),
    If(&'a [(Expr<'a>, Statement<'a>)], Option<&'a Statement<'a>>),
    Loop(&'a Loop<'a>),
    Switch(&'a Expr<'a>, &'a [Statement<'a>]),
    /// `None` is `default:`.
    Label(Option<Expr<'a>>),
    Break,
    Continue,
    Return(Option<Expr<'a>>),
    Discard,
    Demote,
    /// `debugPrintfEXT`, with the arguments after its format.
    Print(&'a [Expr<'a>]),
}
