//! Resolves names, types, overloads and constants, and refuses what the shader's version forbids.
//!
//! Something that was reported gets [`Type::Error`], which every rule accepts, so that one fault gives one error.

mod access;
mod block;
mod builtin_call;
mod call;
mod capture;
mod constructor;
mod expression;
mod function;
mod interface;
mod layout;
mod operator;
mod overload;
mod qualifier;
mod redeclare;
mod scope;
mod stage_layout;
mod statement;
mod type_specifier;
mod variable;
mod whole_shader;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(crate) use self::overload::signature_text;
use self::scope::Scopes;
use self::statement::FunctionState;
use super::language::{Gate, Language};
use super::parse::ast::{Declaration, Name};
use super::symbol::{Symbol, Symbols};
use super::tree::{FunctionId, StageLayout, Statement, Storage, Unit};
use super::types::{Capture, Qualifiers, Type};
use super::{CompileLimits, ShaderType};
use crate::diagnostic::{DiagnosticKind, Problem, Report, Span};

struct Checker<'c, 'a> {
    unit: Unit,
    language: Language,
    limits: &'c CompileLimits,
    symbols: &'c mut Symbols<'a>,
    report: &'c mut Report,
    scopes: Scopes,
    /// The user's functions by name.
    overloads: FxHashMap<Symbol, SmallVec<[FunctionId; 4]>>,
    /// Set inside a function's body.
    function: Option<FunctionState>,
    /// What `layout(…) uniform;` and `layout(…) buffer;` have set.
    block_defaults: FxHashMap<Storage, Qualifiers>,
    /// What `layout(…) out;` has set.
    capture_defaults: Capture,
    /// The next free offset in each atomic counter binding.
    counter_offsets: FxHashMap<u32, u32>,
    /// The built-in outputs that a redeclared `gl_PerVertex` has kept.
    per_vertex_outputs: Option<Vec<Symbol>>,
    /// The limit on the size of a type, which is higher inside a storage block.
    most_components: u32,
}

pub(super) fn check<'a>(
    items: &'a [Declaration<'a>],
    language: Language,
    limits: &CompileLimits,
    symbols: &mut Symbols<'a>,
    report: &mut Report,
) -> Unit {
    let unit = Unit {
        language,
        expressions: Vec::with_capacity(256),
        arguments: Vec::new(),
        values: Vec::new(),
        variables: Vec::new(),
        functions: Vec::new(),
        layout: StageLayout::default(),
        streams: Vec::new(),
        redeclared_per_vertex: Vec::new(),
    };
    let mut checker = Checker {
        unit,
        language,
        limits,
        symbols,
        report,
        scopes: Scopes::default(),
        overloads: FxHashMap::default(),
        function: None,
        block_defaults: FxHashMap::default(),
        capture_defaults: Capture::default(),
        counter_offsets: FxHashMap::default(),
        per_vertex_outputs: None,
        most_components: limits.variable_components,
    };
    for item in items {
        checker.declaration(item, &mut Vec::new());
    }
    checker.check_whole_shader();
    checker.unit
}

impl<'a> Checker<'_, 'a> {
    fn declaration(&mut self, declaration: &Declaration<'a>, out: &mut Vec<Statement>) {
        match *declaration {
            Declaration::Variables(ref variables) => self.variables(variables, out),
            Declaration::Block(block) => self.block(block),
            Declaration::Function(function) => self.function_declaration(function),
            Declaration::Precision(precision, ref ty) => self.precision_statement(precision, ty),
            Declaration::Defaults(qualifiers) => self.defaults(qualifiers),
            Declaration::Requalify(qualifiers, names) => self.requalify(qualifiers, names),
        }
    }

    fn stage(&self) -> ShaderType {
        self.language.stage
    }

    fn text(&self, name: Name) -> &'a str {
        self.symbols.text(name.symbol)
    }

    fn error(&mut self, span: Span, message: impl Into<String>) -> &mut Problem {
        self.report.error(DiagnosticKind::Semantic, span, message)
    }

    fn warning(&mut self, span: Span, message: impl Into<String>) {
        self.report.warning(DiagnosticKind::Semantic, span, message);
    }

    /// Reports `message` if `broken`.
    fn forbid(&mut self, broken: bool, span: Span, message: impl std::fmt::Display) {
        if broken {
            self.error(span, message.to_string());
        }
    }

    /// Reports a feature that this version lacks, and tells whether it is there.
    fn require(&mut self, gate: Gate, span: Span, what: impl std::fmt::Display) -> bool {
        let present = self.language.has(gate);
        if !present {
            self.error(span, self.language.lacks(gate, what));
        }
        present
    }

    /// Gives [`Type::Error`] for a type that is too large or too deep.
    fn within_limits(&mut self, ty: Type, span: Span) -> Type {
        let (summary, limits) = (ty.summary(), self.limits);
        let message = if summary.components > self.most_components {
            format!("`{ty}` is over the limit of {} components", self.most_components)
        } else if summary.depth > limits.nesting {
            format!("this type nests deeper than the limit of {} levels", limits.nesting)
        } else {
            return ty;
        };
        self.report.error(DiagnosticKind::Limit, span, message);
        Type::Error
    }
}
