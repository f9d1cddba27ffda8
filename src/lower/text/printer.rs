//! The printer's state, and declarations, which are printed when something first needs them.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Operand;
use super::squeeze::push_without_blanks;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::glsl::stage::{GlobalId, Stage, Traits};
use crate::glsl::tree::{BinaryOp, ExprId, Run, Unit};
use crate::glsl::types::Type;
use crate::lower::code::{BodyState, Specializations};
use crate::lower::names::numbered;
use crate::lower::storage::{Globals, LocalStandIns, Resources, Structs, Tables, WideStructs};
use crate::lower::{Harness, Lowered, Placeholder, ResourceId, Target, UniformBlock};

/// Appends statements to the function that is being printed.
macro_rules! emit {
    ($printer:expr, $($format:tt)*) => {{
        let mut line = String::with_capacity(128);
        _ = std::fmt::Write::write_fmt(&mut line, format_args!($($format)*));
        $printer.push(&line);
    }};
}
pub(in crate::lower) use emit;

/// What is declared at the top level at most once.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::lower) enum Once {
    Prelude(&'static str, Type),
    /// A constant of this shader, with the depth of its type.
    Table(usize, Run, u32),
    SharedWords(GlobalId),
    ColorOf(ResourceId),
    DemotedFlag,
}

/// Statements that are printed but not yet placed.
#[derive(Default)]
pub(in crate::lower) struct Statements {
    text: String,
    /// How many pieces `text` is made of, and how many of those are one assignment or one call.
    pieces: u32,
    simple_pieces: u32,
}

impl Statements {
    pub fn is_empty(&self) -> bool {
        self.pieces == 0
    }

    /// One assignment or call without its semicolon, as the head of a `for` loop takes it.
    pub fn as_expression(&self) -> Option<&str> {
        (self.pieces == 1 && self.simple_pieces == 1).then(|| &self.text[..self.text.len() - 1])
    }
}

impl std::fmt::Display for Statements {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}

/// The function that is being printed.
#[derive(Default)]
struct OpenFunction {
    head: String,
    body: Statements,
    /// Where each statement starts in the body, with the shader and the span that it came from.
    marks: Vec<(usize, usize, Span)>,
}

pub(in crate::lower) struct Printer<'p> {
    pub stage: &'p Stage,
    pub harness: Option<&'p Harness>,
    pub target: Target,
    pub lowered: Lowered,
    pub shader: usize,
    pub unit: &'p Unit,
    function: OpenFunction,
    /// The statement or expression that diagnostics point at.
    pub span: Span,
    pub body: BodyState,
    next_name: u32,
    declared: FxHashSet<Once>,
    /// The placeholders that several calls share, with the types of their arguments and result, and their names.
    pub(super) placeholders: Vec<(Placeholder, Vec<Type>, String)>,
    pub structs: Structs,
    pub globals: Globals,
    pub stand_ins: LocalStandIns,
    pub resources: Resources,
    pub wide_structs: WideStructs,
    pub tables: Tables,
    pub specializations: Specializations,
}

impl<'p> Printer<'p> {
    pub fn new(stage: &'p Stage, harness: Option<&'p Harness>, target: Target) -> Self {
        let uniforms = UniformBlock::of(stage, target);
        let body = Statements { text: String::with_capacity(1024), ..Statements::default() };
        Self {
            stage,
            harness,
            target,
            lowered: Lowered { text: String::with_capacity(1024), uniforms, ..Lowered::default() },
            shader: 0,
            unit: stage.unit(0),
            function: OpenFunction { body, ..OpenFunction::default() },
            span: Span::default(),
            body: BodyState::default(),
            next_name: 0,
            declared: FxHashSet::default(),
            placeholders: Vec::new(),
            structs: Structs::default(),
            globals: Globals::new(stage.globals.len()),
            stand_ins: LocalStandIns::default(),
            resources: Resources::default(),
            wide_structs: WideStructs::default(),
            tables: Tables::default(),
            specializations: Specializations::default(),
        }
    }

    pub fn enter_shader(&mut self, shader: usize) {
        self.shader = shader;
        self.unit = self.stage.unit(shader);
    }

    pub fn traits(&self, id: ExprId) -> Traits {
        self.stage.traits[self.shader][id.0 as usize]
    }

    pub fn ty(&self, id: ExprId) -> &'p Type {
        &self.unit[id].ty
    }

    /// Adds a diagnostic at the current span, unless an earlier one says the same.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let diagnostics = &mut self.lowered.diagnostics;
        if !diagnostics.iter().any(|earlier| earlier.message == diagnostic.message) {
            diagnostics.push(diagnostic.at(self.stage.locate_span(self.shader, self.span)));
        }
    }

    pub fn unsupported(&mut self, what: &str) -> Operand {
        self.report(Diagnostic::error(DiagnosticKind::Unsupported, format!("{what} cannot run on wgpu")));
        Operand::nothing()
    }

    pub fn approximated(&mut self, message: &str) {
        self.report(Diagnostic::warning(DiagnosticKind::Unsupported, message));
    }

    /// Reports what the checker should have made impossible.
    pub fn broken_invariant(&mut self, what: &str) -> Operand {
        self.report(crate::lower::internal_error(format!("lowering met {what}")));
        Operand::nothing()
    }

    /// Appends to the top level, before the function that is being printed.
    pub fn declare(&mut self, text: &str) {
        push_without_blanks(&mut self.lowered.text, text);
    }

    /// True the first time that it is asked about `key`.
    pub fn first_use(&mut self, key: Once) -> bool {
        self.declared.insert(key)
    }

    pub fn is_declared(&self, key: &Once) -> bool {
        self.declared.contains(key)
    }

    pub fn fresh(&mut self, prefix: &str) -> String {
        self.next_name += 1;
        numbered(prefix, self.next_name)
    }

    /// Ties the text that comes next to a place in the user's source.
    pub fn mark(&mut self, span: Span) {
        self.span = span;
        self.function.marks.push((self.function.body.text.len(), self.shader, span));
    }

    pub fn push(&mut self, statements: &str) {
        self.function.body.text.push_str(statements);
        self.function.body.pieces += 1;
    }

    pub fn place_statements(&mut self, statements: &Statements) {
        if !statements.is_empty() {
            self.push(&statements.text);
        }
    }

    fn push_simple(&mut self, parts: &[&str]) {
        let body = &mut self.function.body;
        body.text.extend(parts.iter().copied().chain([";"]));
        (body.pieces, body.simple_pieces) = (body.pieces + 1, body.simple_pieces + 1);
    }

    pub fn assign(&mut self, target: &Operand, value: &Operand) {
        self.push_simple(&[target.bare(), "=", value.bare()]);
    }

    pub fn update(&mut self, target: &Operand, operator: BinaryOp, value: &Operand) {
        self.push_simple(&[target.bare(), operator.text(), "=", value.bare()]);
    }

    /// Prints a call whose result is not used.
    pub fn run(&mut self, call: &Operand) -> Operand {
        self.push_simple(&[call.bare()]);
        Operand::nothing()
    }

    /// Runs `inner`, and gives the statements that it printed in place of keeping them.
    pub fn capture<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> (Statements, T) {
        let (outer, marks) = (std::mem::take(&mut self.function.body), self.function.marks.len());
        let result = inner(self);
        self.function.marks.truncate(marks);
        (std::mem::replace(&mut self.function.body, outer), result)
    }

    /// Whether the function that is being printed has just one statement.
    pub fn has_one_statement(&self) -> bool {
        self.function.body.pieces == 1
    }

    /// `head` is the result type, the name and the parameters.
    pub fn begin_function(&mut self, head: String) {
        self.function.head = head;
    }

    /// Gives the place of its body in the text.
    pub fn finish_function(&mut self) -> Range<usize> {
        self.count_copies();
        let Lowered { text, source_map, .. } = &mut self.lowered;
        let OpenFunction { head, body, marks } = &self.function;
        source_map.extend(marks.first().map(|&(_, shader, span)| (text.len(), shader, span)));
        push_without_blanks(text, head);
        text.push('{');
        let start = text.len();
        self.stand_ins.take().for_each(|declaration| push_without_blanks(text, &declaration));
        let mut done = 0;
        for &(at, shader, span) in marks {
            push_without_blanks(text, &body.text[done..at]);
            source_map.push((text.len(), shader, span));
            done = at;
        }
        push_without_blanks(text, &body.text[done..]);
        let end = text.len();
        text.push('}');
        self.drop_function();
        start..end
    }

    pub fn drop_function(&mut self) {
        let OpenFunction { body, marks, .. } = &mut self.function;
        body.text.clear();
        (body.pieces, body.simple_pieces) = (0, 0);
        marks.clear();
    }

    /// Sets the current function aside while `print` makes another one.
    pub fn aside<T>(&mut self, print: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (std::mem::take(&mut self.function), std::mem::take(&mut self.stand_ins));
        let result = print(self);
        (self.function, self.stand_ins) = outer;
        result
    }

    /// Declares a function, whose body `print` makes. Gives the place of that in the text.
    pub fn helper_function(&mut self, head: String, print: impl FnOnce(&mut Self)) -> Range<usize> {
        self.aside(|this| {
            this.begin_function(head);
            print(this);
            this.finish_function()
        })
    }

    /// Declares a variable with no value.
    pub fn variable(&mut self, ty: &Type) -> Operand {
        let (type_name, name) = (self.type_name(ty), self.fresh("t"));
        emit!(self, "{type_name} {name};");
        Operand::temporary(ty.clone(), name)
    }

    /// Evaluates `value` now, so that later effects cannot change it.
    pub fn temporary(&mut self, value: &Operand) -> Operand {
        let (type_name, name) = (self.type_name(&value.ty), self.fresh("t"));
        emit!(self, "{type_name} {name} = {};", value.bare());
        Operand::temporary(value.ty.clone(), name)
    }

    /// A name for `value`, which can then be printed several times. It also keeps a literal from naga's folding.
    pub fn named(&mut self, value: Operand) -> Operand {
        if value.is_name() { value } else { self.temporary(&value) }
    }

    /// Keeps `value` safe from effects that come later.
    pub fn saved(&mut self, value: Operand) -> Operand {
        if value.is_stable() { value } else { self.temporary(&value) }
    }

    /// Prints a loop from 0 to `count`; `body` gets the counter.
    pub fn for_each_index(&mut self, count: u32, body: impl FnOnce(&mut Self, &Operand)) {
        let index = Operand::temporary(Type::INT, self.fresh("t"));
        emit!(self, "for (int {index} = 0; {index} < {count}; {index}++) {{");
        body(self, &index);
        self.push("}");
    }
}
