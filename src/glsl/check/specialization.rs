//! Specialization constants. They are variables that a pipeline can override, and have a value here too, for the
//! places where GLSL needs a true constant. Such a place is checked with each of them read as its value.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use crate::diagnostic::Span;
use crate::glsl::constant::Value;
use crate::glsl::parse::ast;
use crate::glsl::tree::{ExprId, ExprKind, Known, Run, Storage, Variable, VariableId};
use crate::glsl::types::{Flags, Scalar, Type};

/// The value at compile time of a specialization constant, or of a `const` that is derived from some.
#[derive(Clone)]
pub(super) struct Fixed {
    values: Run,
    /// The specialization constants that it depends on.
    sources: Vec<VariableId>,
}

pub(super) struct Specialization<'c> {
    given: &'c [(u32, f64)],
    fixed: FxHashMap<VariableId, Fixed>,
    by_id: FxHashMap<u32, VariableId>,
    /// Set while constants are read as their values: the sources of those read so far.
    reading: Option<Vec<VariableId>>,
    warned: FxHashSet<VariableId>,
}

impl<'c> Specialization<'c> {
    pub fn new(given: &'c [(u32, f64)]) -> Self {
        Self {
            given,
            fixed: FxHashMap::default(),
            by_id: FxHashMap::default(),
            reading: None,
            warned: FxHashSet::default(),
        }
    }

    fn given(&self, id: u32) -> Option<f64> {
        self.given.iter().rfind(|entry| entry.0 == id).map(|entry| entry.1)
    }
}

impl<'a> Checker<'_, 'a> {
    /// The value of a variable, if it has one and that is what is wanted here.
    pub(super) fn specialized(&mut self, id: VariableId, span: Span) -> Option<ExprId> {
        let read = self.specialization.reading.as_mut()?;
        let fixed = self.specialization.fixed.get(&id)?;
        read.extend(&fixed.sources);
        let values = fixed.values;
        Some(self.add(ExprKind::Constant(values, Known::AsConstantExpression), self.unit[id].ty.clone(), span))
    }

    /// Runs `check` with constants read as their values, and also gives those that it has read.
    fn with_fixed_values(&mut self, check: impl FnOnce(&mut Self) -> ExprId) -> (ExprId, Vec<VariableId>) {
        let outer = self.specialization.reading.replace(Vec::new());
        let value = check(self);
        let mut sources = std::mem::replace(&mut self.specialization.reading, outer).unwrap_or_default();
        sources.sort_unstable();
        sources.dedup();
        (value, sources)
    }

    fn warn_of_fixing(&mut self, sources: Vec<VariableId>, span: Span) {
        for source in sources {
            let Some(id) = self.unit[source].qualifiers.constant_id else { continue };
            if self.specialization.given(id).is_none() && self.specialization.warned.insert(source) {
                let message = format!(
                    "a constant is needed here, so a pipeline's override of `{}` does not change this place; set it \
                     with `CompileOptions::with_constant` or `--constant {id}=VALUE`",
                    self.unit[source].name
                );
                self.warning(span, message);
            }
        }
    }

    /// An expression in a place that needs a constant.
    pub(super) fn fixed_value(&mut self, expr: &ast::Expr<'a>) -> ExprId {
        let (value, sources) = self.with_fixed_values(|this| this.value(expr));
        self.warn_of_fixing(sources, expr.span);
        value
    }

    /// Checks again what has given `value`, in case only specialization constants keep it from being a constant.
    pub(super) fn derive(&mut self, value: ExprId, check: impl FnOnce(&mut Self) -> ExprId) -> Option<Fixed> {
        let state = &self.specialization;
        if state.fixed.is_empty() || state.reading.is_some() || self.unit.constant(value).is_some() {
            return None;
        }
        let end = self.unit.expressions.len();
        let (again, sources) = self.with_fixed_values(check);
        let kind = self.unit[again].kind;
        self.unit.expressions.truncate(end);
        if let ExprKind::Constant(values, _) = kind { Some(Fixed { values, sources }) } else { None }
    }

    /// An argument that is meant to be a constant. `value` is what `expr` has already given.
    pub(super) fn fixed_if_possible(&mut self, value: ExprId, expr: &ast::Expr<'a>) -> ExprId {
        let Some(fixed) = self.derive(value, |this| this.value(expr)) else { return value };
        self.warn_of_fixing(fixed.sources, expr.span);
        self.add(ExprKind::Constant(fixed.values, Known::AsConstantExpression), self.ty(value), expr.span)
    }

    pub(super) fn remember_derived(&mut self, id: VariableId, fixed: Fixed) {
        self.specialization.fixed.insert(id, fixed);
    }

    /// Makes a `const` with a `constant_id` a specialization constant. `default` is a constant or an error.
    pub(super) fn add_specialization_constant(
        &mut self,
        mut variable: Variable,
        id: u32,
        default: ExprId,
    ) -> VariableId {
        let (name, span) = (variable.name.clone(), variable.span);
        variable.storage = Storage::Constant;
        variable.qualifiers.flags -= Flags::CONST;
        let Some(&[mut value]) = self.unit.constant(default).filter(|_| variable.ty.shape().is_some()) else {
            self.forbid(!self.any_error(&[default]), span, "a specialization constant must be a scalar");
            return self.add_variable(Variable { ty: Type::Error, ..variable });
        };
        if let Some(given) = self.specialization.given(id) {
            value = Value::Double(given).cast(value.scalar());
            let misfit = value.scalar().is_integer() && value.real() != given;
            self.forbid(
                misfit,
                span,
                format_args!("the value {given} that is given for `{name}` does not fit `{}`", variable.ty),
            );
        }
        let start = self.unit.expressions.len() as u32;
        let initializer = self.add_constant(&[value], variable.ty.clone(), span);
        variable.initializer = Some((initializer, Run { start, length: 1 }));
        let own = match self.specialization.by_id.get(&id) {
            // `gl_WorkGroupSize` has made one up for this id.
            Some(&made) if self.unit[made].name.starts_with("gl_") && self.unit[made].ty == variable.ty => {
                self.unit[made] = Variable { used: true, ..variable };
                made
            }
            Some(&other) => {
                let first = self.unit[other].span;
                self.error(span, format!("two constants have `constant_id = {id}`"))
                    .note_at(first, "the other is here");
                self.add_variable(variable)
            }
            None => self.add_variable(variable),
        };
        self.specialization.by_id.insert(id, own);
        if let ExprKind::Constant(values, _) = self.unit[initializer].kind {
            self.specialization.fixed.insert(own, Fixed { values, sources: vec![own] });
        }
        own
    }

    /// The constant that gives one dimension of the work group. It is made up if the shader has none of that id.
    fn work_group_constant(&mut self, axis: usize, span: Span) -> Option<VariableId> {
        let id = self.unit.layout.local_size_ids[axis]?;
        if let Some(&declared) = self.specialization.by_id.get(&id) {
            return Some(declared);
        }
        let name = format!("gl_WorkGroupSize.{}", ["x", "y", "z"][axis]);
        let mut variable = Variable::new(name.into(), Type::UINT, Storage::Constant, span);
        variable.qualifiers.constant_id = Some(id);
        let size = self.unit.layout.local_size.map_or(1, |size| size[axis]);
        let default = self.add_constant(&[Value::Uint(size)], Type::UINT, span);
        Some(self.add_specialization_constant(variable, id, default))
    }

    pub(super) fn work_group_size(&mut self, span: Span) -> ExprId {
        let Some(size) = self.unit.layout.local_size else {
            return self.fail(span, "`gl_WorkGroupSize` cannot be used before the work group size is declared");
        };
        let parts = [0, 1, 2].map(|axis| match self.work_group_constant(axis, span) {
            Some(constant) => self.variable_value(constant, span),
            None => self.add_constant(&[Value::Uint(size[axis])], Type::UINT, span),
        });
        self.constructor(Scalar::Uint.vector(3).into(), &parts, span)
    }

    /// Gives the work group the size that its constants have at compile time.
    pub(super) fn settle_work_group_size(&mut self) {
        let mut size = self.unit.layout.local_size.unwrap_or([1; 3]);
        let mut span = Span::default();
        for (axis, extent) in size.iter_mut().enumerate() {
            let Some(constant) = self.work_group_constant(axis, span) else { continue };
            span = self.unit[constant].span;
            let value = self.unit[constant].initializer.and_then(|(value, _)| self.constant_integer(value));
            self.forbid(
                value.is_none() && !self.unit[constant].ty.is_error(),
                span,
                "the size of a work group must be an integer",
            );
            *extent = value.map_or(1, |value| value.max(0) as u32);
        }
        self.unit.layout.local_size = Some(size);
        if self.unit.layout.local_size_ids != [None; 3] {
            self.check_stage_limits(&{ self.unit.layout }, span);
        }
    }
}
