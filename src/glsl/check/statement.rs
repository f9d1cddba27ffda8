//! Statements and control flow.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::diagnostic::{DiagnosticKind, Span};
use crate::glsl::ShaderType;
use crate::glsl::constant::Value;
use crate::glsl::language::{Extensions, gate};
use crate::glsl::parse::ast::{self, Condition, StatementKind};
use crate::glsl::tree::{Case, ExprId, ExprKind, If, Loop, Statement, VariableId};
use crate::glsl::types::{Flags, Type};

/// What is known about the function whose body is being checked.
pub(super) struct FunctionState {
    result: Type,
    is_main: bool,
    loops: u32,
    switches: u32,
    branches: u32,
    pub returns: bool,
    pub discards: bool,
    pub is_precise: bool,
}

impl FunctionState {
    pub fn new(result: Type, is_main: bool) -> Self {
        Self { result, is_main, loops: 0, switches: 0, branches: 0, returns: false, discards: false, is_precise: false }
    }

    pub fn is_straight_line_main(&self) -> bool {
        self.is_main && !self.returns && self.loops + self.switches + self.branches == 0
    }
}

fn only_declares(statement: &ast::Statement<'_>) -> bool {
    matches!(statement.kind, StatementKind::Declaration(ast::Declaration::Variables(variables))
        if variables.declarators.iter().all(|declarator| declarator.initializer.is_none()))
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn statements(&mut self, statements: &[ast::Statement<'a>], out: &mut Vec<Statement>) {
        for statement in statements {
            self.statement(statement, out);
        }
    }

    /// Notes that something with these flags is set.
    pub(super) fn note_precise(&mut self, flags: Flags) {
        self.function.iter_mut().for_each(|state| state.is_precise |= flags.contains(Flags::PRECISE));
    }

    /// Runs `inner` with one of the state's counters raised.
    fn inside<T>(&mut self, counter: fn(&mut FunctionState) -> &mut u32, inner: impl FnOnce(&mut Self) -> T) -> T {
        self.function.iter_mut().for_each(|state| *counter(state) += 1);
        let result = self.scoped(inner);
        self.function.iter_mut().for_each(|state| *counter(state) -= 1);
        result
    }

    fn branch(&mut self, statement: &ast::Statement<'a>) -> Vec<Statement> {
        let mut body = Vec::new();
        self.inside(|state| &mut state.branches, |this| this.statement(statement, &mut body));
        body
    }

    fn statement(&mut self, statement: &ast::Statement<'a>, out: &mut Vec<Statement>) {
        let span = statement.span;
        let (loops, switches) = self.function.as_ref().map_or((0, 0), |state| (state.loops, state.switches));
        match &statement.kind {
            StatementKind::Empty => {}
            StatementKind::Expr(expr) => out.push(Statement::Evaluate(self.expression(expr))),
            StatementKind::Declaration(declaration) => self.declaration(declaration, out),
            StatementKind::Compound(statements) => self.scoped(|this| this.statements(statements, out)),
            StatementKind::If(arms, otherwise) => self.if_statement(arms, *otherwise, out),
            StatementKind::Loop(syntax) => {
                self.inside(|state| &mut state.loops, |this| this.loop_statement(syntax, out))
            }
            StatementKind::Switch(selector, body) => {
                let selector = self.value(selector);
                let cases = self.inside(|state| &mut state.switches, |this| this.cases(selector, body, out));
                out.push(Statement::Switch { selector, cases: cases.into() });
            }
            StatementKind::Label(_) => _ = self.error(span, "a label must be directly inside the braces of a `switch`"),
            StatementKind::Break => {
                self.forbid(loops + switches == 0, span, "`break` must be inside a loop or a `switch`");
                out.push(Statement::Break);
            }
            StatementKind::Continue => {
                self.forbid(loops == 0, span, "`continue` must be inside a loop");
                out.push(Statement::Continue);
            }
            StatementKind::Return(value) => out.push(Statement::Return(self.return_value(value.as_ref(), span))),
            StatementKind::Print(arguments) => {
                self.report.warning(
                    DiagnosticKind::Unsupported,
                    span,
                    "wgpu has no `debugPrintfEXT`, so this prints nothing",
                );
                out.extend(arguments.iter().map(|argument| Statement::Evaluate(self.value(argument))));
            }
            StatementKind::Discard | StatementKind::Demote => {
                self.forbid(self.stage() != ShaderType::Fragment, span, "only a fragment shader can discard");
                self.function.iter_mut().for_each(|state| state.discards = true);
                out.push(if matches!(statement.kind, StatementKind::Demote) {
                    Statement::Demote
                } else {
                    Statement::Discard
                });
            }
        }
    }

    /// Branches that a constant condition rules out are checked and then dropped, so nothing in them is active.
    fn if_statement(
        &mut self,
        syntax: &[(ast::Expr<'a>, ast::Statement<'a>)],
        last: Option<&ast::Statement<'a>>,
        out: &mut Vec<Statement>,
    ) {
        let (mut arms, mut otherwise) = (Vec::new(), None);
        for (condition, body) in
            syntax.iter().map(|(condition, body)| (Some(condition), body)).chain(last.map(|body| (None, body)))
        {
            let start = self.unit.expressions.len();
            let (condition, body) = (condition.map(|condition| self.condition(condition)), self.branch(body));
            let known = condition
                .map_or(Some(true), |condition| self.unit.constant(condition).map(|values| values[0].is_true()));
            match (known, condition) {
                _ if otherwise.is_some() || known == Some(false) => {
                    self.unit.expressions[start..].iter_mut().for_each(|dead| dead.kind = ExprKind::Error)
                }
                (None, Some(condition)) => arms.push((condition, body)),
                _ => otherwise = Some(body),
            }
        }
        match otherwise.unwrap_or_default() {
            otherwise if arms.is_empty() => out.extend(otherwise),
            otherwise => out.push(Statement::If(Box::new(If { arms, otherwise }))),
        }
    }

    fn return_value(&mut self, value: Option<&ast::Expr<'a>>, span: Span) -> Option<ExprId> {
        let state = self.function.as_mut()?;
        state.returns = true;
        let result = state.result.clone();
        let Some(value) = value else {
            self.forbid(
                !matches!(result, Type::Void | Type::Error),
                span,
                format_args!("this function must return a value of type `{result}`"),
            );
            return None;
        };
        let id = self.value(value);
        let ty = self.ty(id);
        if result == Type::Void {
            return Some(self.fail(value.span, "a `void` function cannot return a value"));
        }
        let converted = self.convert(id, &result);
        if converted.is_none() {
            let hint = self.lenient_hint(|this| this.convert(id, &result).is_some());
            self.error(value.span, format!("this function returns `{result}`, not `{ty}`")).hint(hint);
        } else if converted != Some(id) {
            self.require(
                gate::PACK_420.or(Extensions::VULKAN),
                value.span,
                format_args!("conversion of a returned `{ty}` to `{result}`"),
            );
        }
        converted
    }

    fn loop_condition(&mut self, condition: &Condition<'a>) -> (Option<VariableId>, Option<ExprId>) {
        let variables = match condition {
            Condition::Expr(expr) => return (None, Some(self.condition(expr))),
            Condition::Declaration(variables) => variables,
        };
        let mut declared = Vec::new();
        self.variables(variables, &mut declared);
        let value = self.condition(&ast::Expr {
            kind: ast::ExprKind::Name(variables.declarators[0].name.symbol),
            span: variables.ty.span,
        });
        match declared.pop() {
            Some(Statement::Declare(variable, initializer)) => (Some(variable), initializer),
            _ => (None, Some(value)),
        }
    }

    fn loop_statement(&mut self, syntax: &ast::Loop<'a>, out: &mut Vec<Statement>) {
        if let Some(start) = &syntax.start {
            self.statement(start, out);
        }
        let (declared, condition) =
            syntax.condition.as_ref().map_or((None, None), |condition| self.loop_condition(condition));
        let step = syntax.step.as_ref().map(|step| self.expression(step));
        let mut body = Vec::new();
        match syntax.body.kind {
            // The body of a `for` or `while` shares the scope of what the loop declares.
            StatementKind::Compound(statements) if syntax.tests_first => self.statements(statements, &mut body),
            _ => self.statement(&syntax.body, &mut body),
        }
        out.push(Statement::Loop(Box::new(Loop { declared, condition, tests_first: syntax.tests_first, step, body })));
    }

    /// glslang lets variables be declared ahead of the first label. Those go to `before`.
    fn cases(&mut self, selector: ExprId, body: &[ast::Statement<'a>], before: &mut Vec<Statement>) -> Vec<Case> {
        let mut ty = self.ty(selector);
        if ![Type::INT, Type::UINT, Type::Error].contains(&ty) {
            self.error(self.unit[selector].span, format!("`switch` needs an integer, not `{ty}`"));
            ty = Type::Error;
        }
        let mut cases: Vec<Case> = Vec::new();
        let mut seen: FxHashMap<Option<u32>, Span> = FxHashMap::default();
        let mut after_label = false;
        for statement in body {
            let StatementKind::Label(label) = &statement.kind else {
                match cases.last_mut() {
                    Some(case) => self.statement(statement, &mut case.body),
                    None if self.language.vulkan && only_declares(statement) => self.statement(statement, before),
                    None => _ = self.error(statement.span, "a statement in a `switch` must come after a label"),
                }
                after_label = false;
                continue;
            };
            if !std::mem::replace(&mut after_label, true) {
                cases.push(Case { labels: Vec::new(), body: Vec::new() });
            }
            let value = match label.as_ref().map(|expr| self.case_value(expr, &ty)) {
                Some(None) => continue,
                value => value.flatten(),
            };
            if let Some(first) = seen.insert(value.map(Value::bits), statement.span) {
                self.error(statement.span, "this label appears twice in one `switch`")
                    .note_at(first, "first used here");
            }
            cases.last_mut().into_iter().for_each(|case| case.labels.push(value));
        }
        if let Some(last) = body.last() {
            self.forbid_in_opengl(after_label, last.span, "the last label of a `switch` needs a statement after it");
        }
        cases
    }

    fn case_value(&mut self, expr: &ast::Expr<'a>, selector: &Type) -> Option<Value> {
        let id = self.fixed_value(expr);
        let (ty, scalar) = (self.ty(id), selector.shape()?.scalar);
        let value = self.constant_integer(id);
        self.forbid(value.is_none() && !ty.is_error(), expr.span, "a `case` label must be a constant integer");
        let mismatched = value.is_some() && ty != *selector && !self.language.has(gate::RANKED_CONVERSIONS);
        self.tolerate(mismatched, expr.span, format_args!("this label is `{ty}`, but the `switch` is on `{selector}`"));
        Some(Value::from_bits(scalar, value? as u32))
    }
}
