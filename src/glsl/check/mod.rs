//! Resolves names, types, overloads and constants, and refuses what the shader's version forbids.
//!
//! Something that was reported gets [`Type::Error`], which every rule accepts, so that one fault gives one error.

mod access;
mod block;
mod builtin_call;
mod call;
mod capture;
mod constructor;
mod conversion;
mod expression;
mod function;
mod generated;
mod interface;
mod layout;
mod operator;
mod overload;
mod qualifier;
mod redeclare;
mod scope;
mod specialization;
mod stage_layout;
mod statement;
mod subroutine;
mod type_specifier;
mod variable;
mod vulkan;
mod whole_shader;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(crate) use self::overload::signature_text;
use self::scope::Scopes;
use self::specialization::Specialization;
use self::statement::FunctionState;
use super::language::{Gate, LENIENT_HINT, Language};
use super::parse::ast::{Declaration, Name};
use super::symbol::{Symbol, Symbols};
use super::tree::{FunctionId, StageLayout, Statement, Storage, Subroutines, Unit};
use super::types::{Capture, Qualifiers, Type};
use super::{CompileLimits, CompileOptions, ShaderType};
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
    specialization: Specialization<'c>,
    subroutines: subroutine::Declarations,
    /// The functions that stand for `mid3`, one for each type. Their bodies come last.
    medians: Vec<FunctionId>,
}

pub(super) fn check<'a>(
    items: &'a [Declaration<'a>],
    language: Language,
    options: &CompileOptions,
    symbols: &mut Symbols<'a>,
    report: &mut Report,
) -> Unit {
    let limits = &options.limits;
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
        subroutines: Subroutines::default(),
        link_faults: Vec::new(),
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
        specialization: Specialization::new(&options.constants),
        subroutines: subroutine::Declarations::default(),
        medians: Vec::new(),
    };
    for item in items {
        checker.declaration(item, &mut Vec::new());
    }
    checker.check_whole_shader();
    // The tree lives as long as the shader object.
    checker.unit.expressions.shrink_to_fit();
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

    /// Like [`Self::forbid`], for a rule of Mesa's that glslang does not have.
    fn forbid_in_opengl(&mut self, broken: bool, span: Span, message: impl std::fmt::Display) {
        self.forbid(broken && !self.language.vulkan, span, message);
    }

    /// Like [`Self::forbid`], but only a warning in the lenient mode.
    fn tolerate(&mut self, broken: bool, span: Span, message: impl std::fmt::Display) {
        if broken {
            self.language.tolerate(self.report, DiagnosticKind::Semantic, span, message.to_string());
        }
    }

    /// Reports a feature that this version lacks, and tells whether the shader may use it.
    fn require(&mut self, gate: Gate, span: Span, what: impl std::fmt::Display) -> bool {
        self.language.require(gate, self.report, DiagnosticKind::Semantic, span, what)
    }

    /// The hint for an error, if `attempt` succeeds in the lenient mode. Nothing that it reports is kept.
    fn lenient_hint(&mut self, attempt: impl FnOnce(&mut Self) -> bool) -> Option<&'static str> {
        let (report, lenient) = (std::mem::take(self.report), std::mem::replace(&mut self.language.lenient, true));
        let succeeds = attempt(self);
        (*self.report, self.language.lenient) = (report, lenient);
        (succeeds && !lenient).then_some(LENIENT_HINT)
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
