//! Dispatch of expressions, names and the constant pool.

use super::scope::Meaning;
use super::{Checker, vulkan};
use crate::diagnostic::{DiagnosticKind, Span};
use crate::glsl::ShaderType;
use crate::glsl::builtins::variables;
use crate::glsl::constant::{Operand, Value};
use crate::glsl::parse::ast::{self, Name};
use crate::glsl::tree::{Expr, ExprId, ExprKind, Known, Run, Storage, VariableId};
use crate::glsl::types::{Flags, Type};

impl<'a> Checker<'_, 'a> {
    /// An expression whose value is read.
    pub(super) fn value(&mut self, expr: &ast::Expr<'a>) -> ExprId {
        let id = self.expression(expr);
        self.check_readable(id);
        id
    }

    pub(super) fn expression(&mut self, expr: &ast::Expr<'a>) -> ExprId {
        use ast::ExprKind as Syntax;
        let span = expr.span;
        match expr.kind {
            Syntax::Literal(value) => self.add_constant(&[value], value.scalar().vector(1).into(), span),
            Syntax::Name(symbol) => self.name(Name { symbol, span }),
            Syntax::Field(base, name) => self.field(base, name, span),
            Syntax::Method((base, name, arguments)) => self.method(base, *name, arguments, span),
            Syntax::Index(base, index) => self.index(base, index, span),
            Syntax::Call((callee, arguments)) => self.call(callee, arguments, span),
            Syntax::Unary(operator, operand) => self.unary(operator, operand, span),
            Syntax::Step { target, operator, postfix } => self.step(target, operator, postfix, span),
            Syntax::Chain(&(first, rest)) => {
                let mut left = self.value(&first);
                for (operator, operand) in rest {
                    let right = self.value(operand);
                    left = self.binary(*operator, left, right, first.span.to(operand.span));
                }
                left
            }
            Syntax::Assign(operator, target, value) => self.assign(operator, target, value, span),
            Syntax::Select(operands) => self.select(operands, span),
            Syntax::Sequence(parts) => self.sequence(parts, span),
            Syntax::List(_) => self.fail(span, "a list in braces can only initialize a variable"),
        }
    }

    pub(super) fn add(&mut self, kind: ExprKind, ty: Type, span: Span) -> ExprId {
        self.unit.expressions.push(Expr { kind, ty, span });
        ExprId(self.unit.expressions.len() as u32 - 1)
    }

    pub(super) fn poison(&mut self, span: Span) -> ExprId {
        self.add(ExprKind::Error, Type::Error, span)
    }

    pub(super) fn fail(&mut self, span: Span, message: impl Into<String>) -> ExprId {
        self.error(span, message);
        self.poison(span)
    }

    pub(super) fn ty(&self, id: ExprId) -> Type {
        self.unit[id].ty.clone()
    }

    pub(super) fn any_error(&self, ids: &[ExprId]) -> bool {
        ids.iter().any(|&id| self.unit[id].ty.is_error())
    }

    pub(super) fn add_arguments(&mut self, arguments: &[ExprId]) -> Run {
        let start = self.unit.arguments.len() as u32;
        self.unit.arguments.extend_from_slice(arguments);
        Run { start, length: arguments.len() as u32 }
    }

    pub(super) fn add_constant(&mut self, values: &[Value], ty: Type, span: Span) -> ExprId {
        let start = self.unit.values.len();
        // A few bytes of source can copy a large constant again and again.
        let limit = self.limits.variable_components as usize * 8;
        if start + values.len() > limit {
            self.report.error(
                DiagnosticKind::Limit,
                span,
                format!("constants are over the limit of {limit} components"),
            );
            return self.poison(span);
        }
        self.unit.values.extend_from_slice(values);
        self.add(
            ExprKind::Constant(Run { start: start as u32, length: values.len() as u32 }, Known::AsConstantExpression),
            ty,
            span,
        )
    }

    /// A constant that is a constant expression only if all of `operands` are.
    pub(super) fn add_folded(&mut self, values: &[Value], ty: Type, operands: &[ExprId], span: Span) -> ExprId {
        let id = self.add_constant(values, ty, span);
        self.inherit_constness(id, operands)
    }

    pub(super) fn inherit_constness(&mut self, id: ExprId, operands: &[ExprId]) -> ExprId {
        let is_folded = operands.iter().any(|&operand| self.unit[operand].is_known_by_folding());
        self.unit[id].set_known(if is_folded { Known::ByFolding } else { Known::AsConstantExpression });
        id
    }

    pub(super) fn operand(&self, id: ExprId) -> Option<Operand<'_>> {
        Some(Operand { values: self.unit.constant(id)?, shape: self.unit[id].ty.shape()? })
    }

    pub(super) fn is_constant_expression(&self, id: ExprId) -> bool {
        matches!(self.unit[id].kind, ExprKind::Constant(_, Known::AsConstantExpression))
    }

    pub(super) fn constant_integer(&self, id: ExprId) -> Option<i64> {
        match self
            .unit
            .constant(id)
            .filter(|_| self.is_constant_expression(id) && self.unit[id].ty.shape().is_some())?
        {
            &[value @ (Value::Int(_) | Value::Uint(_))] => Some(value.integer()),
            _ => None,
        }
    }

    /// Checks an expression that must be a constant integer. `what` names it in the error.
    pub(super) fn required_integer(&mut self, expr: &ast::Expr<'a>, what: &str) -> Option<i64> {
        let id = self.fixed_value(expr);
        let value = self.constant_integer(id);
        self.forbid(
            value.is_none() && !self.any_error(&[id]),
            expr.span,
            format_args!("{what} must be a constant integer"),
        );
        value
    }

    /// Finds a name, and declares it first if it is a built-in variable.
    pub(super) fn lookup(&mut self, name: Name) -> Option<Meaning> {
        let text = self.text(name);
        let found = self.scopes.lookup(name.symbol);
        if found.is_some() || !text.starts_with("gl_") {
            return found;
        }
        let meaning = if let Some((ty, gate)) = variables::structure(text) {
            self.require(gate, name.span, format_args!("`{text}`")).then_some(Meaning::Type(ty))
        } else {
            let (variable, gate) = variables::variable(text, &self.language, name.span)?;
            let kept = self.per_vertex_outputs.as_ref().is_none_or(|kept| kept.contains(&name.symbol));
            if variable.storage == Storage::Output && variables::is_per_vertex(text) && !kept {
                self.error(name.span, format!("`{text}` is not in this shader's redeclaration of `gl_PerVertex`"));
            }
            match vulkan::replacement_for(&variable).filter(|_| self.language.vulkan) {
                Some(other) => {
                    _ = self.error(name.span, self.language.lacks(gate, format_args!("`{text}`; use `{other}`")))
                }
                None => _ = self.require(gate, name.span, format_args!("`{text}`")),
            }
            let id = self.add_variable(variable);
            self.size_per_vertex_array(id);
            self.scopes.bind_builtin(name.symbol, id);
            Some(Meaning::Variable(id))
        };
        meaning.or(Some(Meaning::Unknown))
    }

    pub(super) fn name(&mut self, name: Name) -> ExprId {
        let (text, span) = (self.text(name), name.span);
        match self.lookup(name) {
            Some(Meaning::Variable(variable)) => self.variable_value(variable, span),
            Some(Meaning::Member(block, index)) => {
                let base = self.variable_value(block, span);
                let ty = self.unit[block].ty.fields()[index as usize].ty.clone();
                self.add(ExprKind::Field(base, index), ty, span)
            }
            Some(Meaning::Type(_)) => self.fail(span, format!("`{text}` is a type, not a value")),
            Some(Meaning::Block) => self.fail(span, format!("`{text}` is the name of a block, not a value")),
            Some(Meaning::Function) => self.fail(span, format!("`{text}` is a function, not a value")),
            Some(Meaning::SubroutineType(_)) => self.fail(span, format!("`{text}` is a subroutine type, not a value")),
            Some(Meaning::SubroutineUniform(..)) => {
                self.fail(span, format!("the subroutine uniform `{text}` can only be called"))
            }
            Some(Meaning::Unknown) => self.poison(span),
            None => self.builtin_constant(name).unwrap_or_else(|| {
                self.unknown_name(name, "variable");
                self.poison(span)
            }),
        }
    }

    pub(super) fn variable_value(&mut self, id: VariableId, span: Span) -> ExprId {
        if let Some(value) = self.specialized(id, span) {
            return value;
        }
        let variable = &mut self.unit[id];
        variable.used = true;
        let ty = variable.ty.clone();
        match variable.initializer.filter(|_| variable.qualifiers.flags.contains(Flags::CONST)) {
            Some((value, _)) => {
                let named = self.add(self.unit[value].kind, self.ty(value), span);
                self.unit[named].set_known(Known::AsConstantExpression);
                named
            }
            None => self.add(ExprKind::Variable(id), ty, span),
        }
    }

    fn builtin_constant(&mut self, name: Name) -> Option<ExprId> {
        let (text, span) = (self.text(name), name.span);
        if text == "gl_WorkGroupSize" && self.stage() == ShaderType::Compute {
            return Some(self.work_group_size(span));
        }
        let (values, gate) = variables::constant(text)?;
        self.require(gate, span, format_args!("`{text}`"));
        Some(self.add_constant(&values, values[0].scalar().vector(values.len() as u8).into(), span))
    }
}
