//! The printer's state, and declarations, which are printed when something first needs them.

use std::fmt::Write;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::compact::{blank_parentheses, push_without_blanks};
use super::globals::{Globals, LocalStandIns};
use super::names::numbered;
use super::outline::LongFunction;
use super::wide_structs::WideStructs;
use super::{Emulation, Lowered, SystemValue, UniformBlock};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Severity, Span};
use crate::glsl::stage::Traits;
use crate::glsl::stage::{FunctionRef, GlobalId, Stage};
use crate::glsl::tree::{Direction, ExprId, Unit, VariableId};
use crate::glsl::types::{Field, Holds, Type};

/// Appends one line to the function that is being printed.
macro_rules! emit {
    ($printer:expr, $($format:tt)*) => {{
        let mut line = String::with_capacity(128);
        _ = std::fmt::Write::write_fmt(&mut line, format_args!($($format)*));
        $printer.body.push_str(&line);
        $printer.body.push('\n');
    }};
}
pub(super) use emit;

pub(super) struct Printer<'p> {
    pub stage: &'p Stage,
    /// Set when the stage runs as part of an emulated draw.
    pub emulation: Option<&'p Emulation>,
    pub lowered: Lowered,
    pub shader: usize,
    pub unit: &'p Unit,
    /// The function that is being printed.
    pub body: String,
    body_map: Vec<(usize, usize, Span)>,
    /// The statement or expression that diagnostics point at.
    pub span: Span,
    /// How many blocks of statements are open.
    pub depth: usize,
    next_name: u32,
    struct_names: FxHashMap<Type, String>,
    pub globals: Globals,
    pub stand_ins: LocalStandIns,
    /// Keys of the helpers, tables and resources that are already declared.
    declared: FxHashSet<String>,
    pub resource_bindings: FxHashMap<(std::sync::Arc<str>, u8), usize>,
    /// By block, and element of an array of blocks.
    pub block_bindings: FxHashMap<(GlobalId, u32), usize>,
    pub wide_structs: WideStructs,
    /// Set by a statement that drops the value of its expression.
    pub unused_result: Option<ExprId>,
    /// Set in a function that is printed in parts.
    pub long_function: Option<Rc<LongFunction>>,
    /// Set in one of those parts.
    pub is_in_part: bool,
}

pub(crate) fn lower(stage: &Stage, emulation: Option<&Emulation>) -> Lowered {
    let mut printer = Printer {
        stage,
        emulation,
        lowered: Lowered { text: String::with_capacity(1024), uniforms: UniformBlock::of(stage), ..Lowered::default() },
        shader: 0,
        unit: stage.unit(0),
        body: String::with_capacity(1024),
        body_map: Vec::new(),
        span: Span::default(),
        depth: 0,
        next_name: 0,
        struct_names: FxHashMap::default(),
        globals: Globals::new(stage.globals.len()),
        stand_ins: LocalStandIns::default(),
        declared: FxHashSet::default(),
        resource_bindings: FxHashMap::default(),
        block_bindings: FxHashMap::default(),
        wide_structs: WideStructs::default(),
        unused_result: None,
        long_function: None,
        is_in_part: false,
    };

    printer.emulation_prelude();
    for &function in &stage.functions {
        printer.function(function);
    }
    printer.entry_point();
    printer.lowered
}

/// naga gives struct members std140's layout, in which it refuses matrices with two rows.
pub(super) fn is_disguised(field: &Field) -> bool {
    field.ty.innermost().shape().is_some_and(|shape| shape.is_matrix() && shape.rows == 2)
}

impl<'p> Printer<'p> {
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

    fn report(&mut self, severity: Severity, message: String) {
        let diagnostics = &mut self.lowered.diagnostics;
        if !diagnostics.iter().any(|earlier| earlier.message == message) {
            let diagnostic = Diagnostic { severity, ..Diagnostic::error(DiagnosticKind::Unsupported, message) };
            diagnostics.push(diagnostic.at(self.stage.locate_span(self.shader, self.span)));
        }
    }

    pub fn unsupported(&mut self, what: &str) {
        self.report(Severity::Error, format!("{what} cannot run on wgpu"));
    }

    pub fn approximated(&mut self, message: &str) {
        self.report(Severity::Warning, message.to_owned());
    }

    /// Appends to the top level, before the function that is being printed.
    pub fn declare(&mut self, text: &str) {
        push_without_blanks(&mut self.lowered.text, text.as_bytes());
    }

    /// True the first time that it is asked about `key`.
    pub fn first_use(&mut self, key: &str) -> bool {
        !self.declared.contains(key) && self.declared.insert(key.to_owned())
    }

    pub fn fresh(&mut self, prefix: &str) -> String {
        self.next_name += 1;
        numbered(prefix, self.next_name)
    }

    /// Ties the text that comes next to a place in the user's source.
    pub fn mark(&mut self, span: Span) {
        self.span = span;
        self.body_map.push((self.body.len(), self.shader, span));
    }

    /// Runs `inner`, and gives the statements that it printed in place of keeping them.
    pub fn capture<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> (String, T) {
        let (start, marks) = (self.body.len(), self.body_map.len());
        let result = inner(self);
        self.body_map.truncate(marks);
        (self.body.split_off(start), result)
    }

    /// The first line of the body must be the function's head.
    pub fn finish_function(&mut self) {
        emit!(self, "}}");
        self.count_copies();
        let mut body = std::mem::take(&mut self.body).into_bytes();
        blank_parentheses(&mut body);
        let Lowered { text, source_map, .. } = &mut self.lowered;
        let mut marks = self.body_map.drain(..).peekable();
        while let Some((_, shader, span)) = marks.next_if(|mark| mark.0 == 0) {
            source_map.push((text.len(), shader, span));
        }
        let mut done = memchr::memchr(b'\n', &body).unwrap_or(0);
        push_without_blanks(text, &body[..done]);
        self.stand_ins.take().for_each(|declaration| push_without_blanks(text, declaration.as_bytes()));
        for (at, shader, span) in marks {
            push_without_blanks(text, &body[done..at]);
            source_map.push((text.len(), shader, span));
            done = at;
        }
        push_without_blanks(text, &body[done..]);
        body.clear();
        self.body = String::from_utf8(body).unwrap_or_default();
    }

    pub fn drop_function(&mut self) {
        self.body.clear();
        self.body_map.clear();
    }

    /// Sets the current function aside while `print` makes another one, all but its closing brace.
    pub fn helper_function(&mut self, print: impl FnOnce(&mut Self)) {
        let outer = (std::mem::take(&mut self.body), std::mem::take(&mut self.body_map), self.long_function.take());
        let stand_ins = std::mem::take(&mut self.stand_ins);
        print(self);
        self.finish_function();
        self.stand_ins = stand_ins;
        (self.body, self.body_map, self.long_function) = outer;
    }

    /// Whether a local can be a `const` parameter. Without `const`, naga copies the argument.
    pub fn is_read_only(&self, id: VariableId) -> bool {
        !self.unit[id].written && !self.unit[id].ty.holds(Holds::ARRAY | Holds::STRUCT | Holds::MATRIX)
    }

    /// An opaque value is the number of its slot.
    pub fn type_name(&mut self, ty: &Type) -> String {
        match ty {
            Type::Error | Type::Void => "void".to_owned(),
            Type::Opaque(_) => "int".to_owned(),
            Type::Numeric(shape) => shape.to_string(),
            // naga reads dimensions from the innermost to the outermost.
            Type::Array(array) => format!("{}[{}]", self.type_name(&array.element), array.length.unwrap_or(1)),
            Type::Struct(_) => self.struct_names.get(ty).cloned().unwrap_or_else(|| self.declare_struct(ty)),
        }
    }

    /// A member that naga would give another type has a global beside it, `S1_m0`, with the type that it should have.
    fn declare_struct(&mut self, ty: &Type) -> String {
        let name = self.fresh("S");
        let mut text = format!("struct {name} {{");
        for (index, field) in ty.fields().iter().enumerate() {
            let mut member = self.type_name(&field.ty);
            if field.ty.is_array() || is_disguised(field) {
                self.declare_global(&format!("{member} {name}_m{index};"));
            }
            if let Some(shape) = field.ty.innermost().shape().filter(|_| is_disguised(field)) {
                member =
                    self.type_name(&field.ty.with_innermost(crate::glsl::types::Shape { rows: 4, ..shape }.into()));
            }
            _ = write!(text, " {member} m{index};");
        }
        self.declare(&(text + " };"));
        self.struct_names.insert(ty.clone(), name.clone());
        name
    }

    pub fn system_value(&mut self, value: SystemValue) -> &'static str {
        let (ty, name) = value.declaration();
        if !self.lowered.system_values.contains(&value) {
            self.lowered.system_values.push(value);
            self.declare(&format!("{ty} {name};"));
        }
        name
    }

    /// Declares a variable with no value.
    pub fn variable(&mut self, ty: &Type) -> String {
        let (ty, name) = (self.type_name(ty), self.fresh("t"));
        emit!(self, "{ty} {name};");
        name
    }

    /// Evaluates `text` now, so that later effects cannot change it.
    pub fn temporary(&mut self, ty: &Type, text: &str) -> String {
        let (ty, name) = (self.type_name(ty), self.fresh("t"));
        emit!(self, "{ty} {name} = {text};");
        name
    }

    /// A name for `text`, which can then be printed several times. It also keeps literals from naga's folding.
    pub fn named(&mut self, ty: &Type, text: String) -> String {
        let is_name =
            text.starts_with(['t', 'v', 'g']) && text.len() > 1 && text[1..].bytes().all(|byte| byte.is_ascii_digit());
        if is_name { text } else { self.temporary(ty, &text) }
    }

    pub fn function_name(&self, function: FunctionRef) -> String {
        if self.stage.main == Some(function) {
            "main".to_owned()
        } else {
            format!("f{}_{}", function.shader, function.id.0)
        }
    }

    /// A function that no shader defines yet gets an empty body, so that naga can check its callers.
    fn function(&mut self, reference: FunctionRef) {
        self.enter_shader(reference.shader);
        let function = self.stage.function(reference);
        self.mark(function.span);
        let mut parameters = Vec::new();
        for (index, parameter) in function.parameters.iter().enumerate() {
            let variable = function.body.as_ref().map(|body| body.parameters[index]);

            let qualifier = match parameter.direction {
                Direction::In if variable.is_some_and(|variable| self.is_read_only(variable)) => "const ",
                Direction::In => "",
                Direction::Out | Direction::InOut => "inout ",
            };
            parameters.push(format!(
                "{qualifier}{} v{}",
                self.type_name(&parameter.ty),
                variable.map_or(index as u32, |variable| variable.0)
            ));
        }
        emit!(
            self,
            "{} {}({}) {{",
            self.type_name(&function.result),
            self.function_name(reference),
            parameters.join(", ")
        );
        let statements = function.body.as_ref().map_or(&[][..], |body| &body.statements);
        self.long_function = LongFunction::of(self.unit, function).map(Rc::new);
        if self.statements(statements) && function.result != Type::Void {
            let undefined = self.variable(&function.result);
            emit!(self, "return {undefined};");
        }
        self.finish_function();
    }
}
