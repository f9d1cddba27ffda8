//! Names in scope, and default precisions.

use super::Checker;
use super::subroutine::SubroutineType;
use crate::diagnostic::{DiagnosticKind, Span, closest};
use crate::glsl::ShaderType;
use crate::glsl::builtins::{self, variables};
use crate::glsl::language::LENIENT_HINT;
use crate::glsl::parse::ast::Name;
use crate::glsl::parse::keyword_gate;
use crate::glsl::symbol::{Symbol, SymbolMap};
use crate::glsl::tree::VariableId;
use crate::glsl::types::{Dimension, Opaque, Precision, Scalar, Type};

#[derive(Clone)]
pub(super) enum Meaning {
    Variable(VariableId),
    /// A member of a block that has no instance name.
    Member(VariableId, u32),
    Type(Type),
    Function,
    SubroutineType(SubroutineType),
    SubroutineUniform(VariableId, SubroutineType),
    /// The name of an interface block, which nothing else in its scope may take.
    Block,
    /// A name that was already reported as unknown.
    Unknown,
}

struct Binding {
    symbol: Symbol,
    meaning: Meaning,
    span: Span,
    hidden: Option<usize>,
}

#[derive(Default)]
pub(super) struct Scopes {
    bindings: Vec<Binding>,
    innermost: SymbolMap<Option<usize>>,
    /// Built-in variables join the outermost scope, whichever is open.
    builtins: SymbolMap<Option<VariableId>>,
    /// Of `int` and `float`, which nearly every declaration asks for.
    number_precisions: [Option<Precision>; 2],
    /// Of the opaque types.
    precisions: Vec<(Type, Precision)>,
    /// The lengths of `bindings` and `precisions` where each open scope began.
    marks: Vec<(usize, usize)>,
}

impl Scopes {
    pub fn lookup(&self, symbol: Symbol) -> Option<Meaning> {
        let declared = self.innermost.get(symbol).map(|index| self.bindings[index].meaning.clone());
        declared.or_else(|| self.builtins.get(symbol).map(Meaning::Variable))
    }

    /// What the name means in the innermost scope alone, and where it was declared.
    pub fn lookup_here(&self, symbol: Symbol) -> Option<(Meaning, Span)> {
        let index = self.innermost.get(symbol).filter(|&index| index >= self.marks.last().map_or(0, |mark| mark.0))?;
        let binding = &self.bindings[index];
        (!matches!(binding.meaning, Meaning::Unknown)).then(|| (binding.meaning.clone(), binding.span))
    }

    pub fn bind(&mut self, name: Name, meaning: Meaning) {
        let hidden = self.innermost.slot(name.symbol).replace(self.bindings.len());
        self.bindings.push(Binding { symbol: name.symbol, meaning, span: name.span, hidden });
    }

    pub fn bind_builtin(&mut self, symbol: Symbol, variable: VariableId) {
        *self.builtins.slot(symbol) = Some(variable);
    }

    pub fn is_global(&self) -> bool {
        self.marks.is_empty()
    }

    pub fn set_precision(&mut self, ty: Type, precision: Precision) {
        match ty {
            Type::Numeric(shape) => self.number_precisions[usize::from(shape.scalar.is_real())] = Some(precision),
            _ => self.precisions.push((ty, precision)),
        }
    }

    fn stated_precision(&self, ty: &Type) -> Option<Precision> {
        match ty {
            Type::Numeric(shape) => self.number_precisions[usize::from(shape.scalar.is_real())],
            _ => self.precisions.iter().rev().find(|entry| entry.0 == *ty).map(|entry| entry.1),
        }
    }
}

impl Checker<'_, '_> {
    pub(super) fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let mark = (self.scopes.bindings.len(), self.scopes.precisions.len());
        self.scopes.marks.push(mark);
        let number_precisions = self.scopes.number_precisions;
        let result = inner(self);
        let scopes = &mut self.scopes;
        scopes.number_precisions = number_precisions;
        scopes.marks.pop();
        scopes.precisions.truncate(mark.1);
        for binding in scopes.bindings.drain(mark.0..).rev() {
            *scopes.innermost.slot(binding.symbol) = binding.hidden;
        }
        result
    }

    pub(super) fn check_name(&mut self, name: Name) {
        let text = self.text(name);
        if text.starts_with("gl_") {
            self.error(name.span, format!("`{text}` cannot be declared: names that start with `gl_` are reserved"));
        } else if text.contains("__") {
            self.warning(name.span, format!("names with `__`, like `{text}`, are reserved"));
        }
        self.forbid(self.language.es && text.len() > 1024, name.span, "a name in GLSL ES has at most 1024 characters");
    }

    /// GLSL 1.10 keeps functions and variables apart.
    pub(super) fn functions_have_own_names(&self) -> bool {
        !self.language.since(120, 100)
    }

    pub(super) fn declare(&mut self, name: Name, meaning: Meaning) {
        self.check_name(name);
        match self.scopes.lookup_here(name.symbol) {
            Some((Meaning::Function, _))
                if matches!(meaning, Meaning::Variable(_)) && self.functions_have_own_names() => {}
            Some((_, first)) => return self.redeclared(name, first),
            None => {}
        }
        self.scopes.bind(name, meaning);
    }

    pub(super) fn redeclared(&mut self, name: Name, first: Span) {
        let text = self.text(name);
        self.error(name.span, format!("`{text}` is already declared in this scope"))
            .note_at(first, "first declared here");
    }

    /// Reports an unknown name, once for each scope. `what` is "variable", "function" or "type".
    pub(super) fn unknown_name(&mut self, name: Name, what: &str) {
        let text = self.text(name);
        if let Some(gate) = keyword_gate(text).filter(|gate| what != "variable" || !gate.needs_vulkan()) {
            let hint = (self.language.can_borrow(gate) && !self.language.lenient).then_some(LENIENT_HINT);
            self.error(name.span, self.language.lacks(gate, format_args!("`{text}`"))).hint(hint);
        } else if variables::exists_in_some_stage(text) {
            let stage = self.stage();
            self.error(name.span, format!("`{text}` does not exist in {stage} shaders"));
        } else {
            let fits = |meaning: &Meaning| match meaning {
                Meaning::Variable(_) | Meaning::Member(..) => what == "variable",
                Meaning::Type(_) => what != "variable",
                Meaning::Function | Meaning::SubroutineUniform(..) => what == "function",
                Meaning::Block | Meaning::SubroutineType(_) | Meaning::Unknown => false,
            };
            let bindings = self.scopes.bindings.iter().filter(|binding| fits(&binding.meaning));
            let mut known: Vec<&str> = bindings.map(|binding| self.symbols.text(binding.symbol)).collect();
            match what {
                "variable" => known.extend(variables::names().map(|name| -> &str { name })),
                "function" => known.extend(builtins::function_names().map(|name| -> &str { name })),
                _ => {}
            }
            if what != "variable" {
                known.extend([
                    "float",
                    "vec2",
                    "vec3",
                    "vec4",
                    "mat2",
                    "mat3",
                    "mat4",
                    "bool",
                    "sampler2D",
                    "samplerCube",
                ]);
            }
            let suggestion = if self.report.is_full() { None } else { closest(text, known) };
            self.error(name.span, format!("there is no {what} named `{text}`")).suggest(suggestion);
        }
        self.scopes.bind(name, Meaning::Unknown);
    }

    /// The precision that a declaration of `ty` gets in GLSL ES. It reports a type that has none.
    pub(super) fn precision_of(&mut self, written: Option<Precision>, ty: &Type, span: Span) -> Option<Precision> {
        let key = match ty.innermost() {
            Type::Numeric(shape) if matches!(shape.scalar, Scalar::Int | Scalar::Uint) => Type::INT,
            Type::Numeric(shape) if shape.scalar == Scalar::Float => Type::FLOAT,
            opaque @ Type::Opaque(_) => opaque.clone(),
            Type::Error => return None,
            other => {
                self.forbid(written.is_some(), span, format_args!("`{other}` cannot have a precision qualifier"));
                return None;
            }
        };
        if !self.language.es {
            return None;
        }
        let stated = self.scopes.stated_precision(&key);
        let precision = written.or(stated).or_else(|| self.initial_precision(&key));
        if precision.is_none() {
            self.language
                .tolerate(self.report, DiagnosticKind::Semantic, span, format!("`{key}` has no default precision here"))
                .note(format!("add `precision mediump {key};` at the top of the shader"));
            self.scopes.set_precision(key, Precision::High);
        } else if key == Type::Opaque(Opaque::Counter) {
            self.forbid(precision != Some(Precision::High), span, "an atomic counter can only be `highp`");
        }
        precision
    }

    fn initial_precision(&self, ty: &Type) -> Option<Precision> {
        match ty {
            Type::Opaque(Opaque::Counter) => Some(Precision::High),
            Type::Opaque(_) if self.language.vulkan => Some(Precision::High),
            Type::Opaque(Opaque::Sampler(texture)) => {
                let plain = texture.scalar == Scalar::Float && !texture.arrayed && !texture.shadow;
                (plain && matches!(texture.dimension, Dimension::D2 | Dimension::Cube)).then_some(Precision::Low)
            }
            Type::Opaque(_) => None,
            _ if self.stage() != ShaderType::Fragment => Some(Precision::High),
            _ => (*ty == Type::INT).then_some(Precision::Medium),
        }
    }
}
