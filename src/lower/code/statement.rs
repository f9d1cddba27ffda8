//! Control flow. naga's `do … while` skips its condition on `continue`, and WGSL has no fall-through, so a loop
//! that is no plain `while` becomes `for (;;)`, and a `switch` becomes tests inside a block that `break` can leave:
//!
//! ```glsl
//! switch (s) { case 1: a(); default: b(); }
//! // becomes
//! switch (0) { default: bool run = s == 1; if (run) { a(); } run = run || true; if (run) { b(); } break; }
//! ```

use crate::glsl::stage::Global;
use crate::glsl::tree::{Case, ExprId, Loop, Statement, Storage, VariableId};
use crate::glsl::types::{Holds, Type};
use crate::lower::text::{Once, Operand, Printer, emit};

/// An `else if` chain nests, and naga recurses. One that would reach deeper than this is printed flat, with flags.
const DEEPEST_CHAIN: usize = 12;

pub(super) fn is_jump(statement: &Statement) -> bool {
    matches!(statement, Statement::Break | Statement::Continue | Statement::Discard | Statement::Return(_))
}

fn continues(statements: &[Statement]) -> bool {
    statements.iter().any(|statement| match statement {
        Statement::Continue => true,
        Statement::If { arms, otherwise } => arms.iter().any(|(_, body)| continues(body)) || continues(otherwise),
        Statement::Switch { cases, .. } => cases.iter().any(|case| continues(&case.body)),
        _ => false,
    })
}

impl Printer<'_> {
    /// Tells whether control can reach the end. Nothing is printed after a jump, since naga would drop only half of it.
    pub fn statements(&mut self, statements: &[Statement]) -> bool {
        self.depth += 1;
        let reaches_end = match self.long_function.clone() {
            Some(function) => self.statements_in_parts(statements, &function),
            None => statements.iter().all(|statement| self.statement(statement)),
        };
        self.depth -= 1;
        reaches_end
    }

    pub fn marked_value(&mut self, id: ExprId) -> Operand {
        self.mark(self.unit[id].span);
        self.value(id)
    }

    pub fn statement(&mut self, statement: &Statement) -> bool {
        match statement {
            &Statement::Evaluate(id) => {
                self.mark(self.unit[id].span);
                self.effect(id);
            }
            &Statement::Declare(variable, value) => self.local(variable, value),
            Statement::If { arms, otherwise } => self.if_statement(arms, otherwise),
            Statement::Loop(parts) => {
                self.loops += 1;
                self.loop_statement(parts);
                self.loops -= 1;
            }
            Statement::Switch { selector, cases } => self.switch(*selector, cases),
            Statement::Break => self.push("break;"),
            Statement::Continue => self.push("continue;"),
            Statement::Discard => self.push("discard;"),
            Statement::Demote => self.demote(),
            &Statement::Return(value) if self.is_in_part => self.return_from_part(value),
            Statement::Return(None) => self.push("return;"),
            &Statement::Return(Some(value)) => emit!(self, "return {};", self.marked_value(value).bare()),
        }
        !is_jump(statement)
    }

    /// The entry point discards at its end. A demoted fragment must not write memory, so where the stage can, it is
    /// discarded at once.
    fn demote(&mut self) {
        let writes = |global: &Global| {
            global.active
                && (global.variable.storage == Storage::Buffer
                    || global.variable.ty.holds(Holds::IMAGE | Holds::COUNTER))
        };
        let flag = self.demoted_flag();
        emit!(self, "{flag} = true;");
        if self.stage.globals.iter().any(writes) {
            emit!(self, "if ({flag}) {{ discard; }}");
        }
    }

    pub fn demoted_flag(&mut self) -> Operand {
        if self.first_use(Once::DemotedFlag) {
            self.declare("bool demoted;");
        }
        Operand::variable(Type::BOOL, "demoted")
    }

    pub fn local_type(&self, id: VariableId) -> Type {
        let variable = &self.unit[id];
        match variable.ty.as_array() {
            Some(array) if array.length.is_none() => {
                Type::array(array.element.clone(), Some(variable.implied_length(None).max(1)))
            }
            _ => variable.ty.clone(),
        }
    }

    pub fn local(&mut self, id: VariableId, value: Option<ExprId>) {
        let (value, ty) = (value.map(|value| self.marked_value(value)), self.local_type(id));
        // naga zeroes a variable once for each call, and WebGL at each declaration. One that is never written stays zero.
        let value = value.or_else(|| (self.loops > 0).then(|| self.variable(&ty)));
        match value {
            Some(value) => emit!(self, "{} v{} = {};", self.type_name(&ty), id.0, value.bare()),
            None => emit!(self, "{} v{};", self.type_name(&ty), id.0),
        }
    }

    fn if_statement(&mut self, arms: &[(ExprId, Vec<Statement>)], otherwise: &[Statement]) {
        if arms.len() > 1 && self.depth + arms.len() > DEEPEST_CHAIN {
            return self.flat_chain(arms, otherwise);
        }
        let Some(((condition, body), rest)) = arms.split_first() else {
            self.statements(otherwise);
            return;
        };
        emit!(self, "if ({}) {{", self.marked_value(*condition).bare());
        self.statements(body);
        if !rest.is_empty() || !otherwise.is_empty() {
            emit!(self, "}} else {{");
            self.depth += 1;
            self.if_statement(rest, otherwise);
            self.depth -= 1;
        }
        self.push("}");
    }

    fn flat_chain(&mut self, arms: &[(ExprId, Vec<Statement>)], otherwise: &[Statement]) {
        let (open, taken) = (self.temporary(&Operand::bool(true)), self.variable(&Type::BOOL));
        for (condition, body) in arms {
            emit!(self, "{taken} = false; if ({open}) {{");
            emit!(self, "{taken} = {}; {open} = !{taken}; }} if ({taken}) {{", self.marked_value(*condition).bare());
            self.statements(body);
            self.push("}");
        }
        emit!(self, "if ({open}) {{");
        self.statements(otherwise);
        self.push("}");
    }

    /// The condition, after printing the statements that it needs.
    fn loop_condition(&mut self, parts: &Loop) -> Option<Operand> {
        match parts.declared {
            Some(variable) => {
                self.local(variable, parts.condition);
                Some(self.local_variable(variable))
            }
            None => parts.condition.map(|condition| self.marked_value(condition)),
        }
    }

    fn break_unless(&mut self, condition: Option<Operand>) {
        if let Some(condition) = condition {
            emit!(self, "if (!{condition}) {{ break; }}");
        }
    }

    fn loop_statement(&mut self, parts: &Loop) {
        let (between, ()) = self.capture(|this| match parts.step {
            Some(step) => this.effect(step),
            None if parts.tests_first => {}
            None => {
                let condition = this.loop_condition(parts);
                this.break_unless(condition);
            }
        });
        let (before_test, mut test) =
            self.capture(|this| parts.tests_first.then(|| this.loop_condition(parts)).flatten());
        self.mark(self.span);
        let mut at_end = None;
        if between.is_empty() || !continues(&parts.body) {
            match test.take_if(|_| before_test.is_empty()) {
                Some(condition) => emit!(self, "while ({}) {{", condition.bare()),
                None => emit!(self, "for (;;) {{"),
            }
            at_end = Some(&between);
        } else if let Some(step) = between.as_expression() {
            emit!(self, "for (;; {step}) {{");
        } else {
            let again = self.temporary(&Operand::bool(false));
            emit!(self, "for (;;) {{ if ({again}) {{ {between}}} {again} = true;");
        }
        self.place_statements(&before_test);
        self.break_unless(test);
        if self.statements(&parts.body)
            && let Some(at_end) = at_end
        {
            self.place_statements(at_end);
        }
        self.push("}");
    }

    fn switch(&mut self, selector: ExprId, cases: &[Case]) {
        let value = self.marked_value(selector);
        let value = self.temporary(&value);
        // A variable that one case declares is in scope in the later ones.
        for statement in cases.iter().flat_map(|case| &case.body) {
            if let &Statement::Declare(variable, _) = statement {
                self.local(variable, None);
            }
        }
        let mut matched = Vec::new();
        let any = self.temporary(&Operand::bool(false));
        let has_default = cases.iter().any(|case| case.labels.contains(&None));
        for case in cases {
            let name = self.temporary(&Operand::bool(false));
            for labels in case.labels.chunks(8) {
                let tests: String = labels
                    .iter()
                    .flatten()
                    .map(|&label| format!(" || {value} == {}", self.literal(label).bare()))
                    .collect();
                emit!(self, "{name} = {name}{tests};");
            }
            if has_default {
                emit!(self, "{any} = {any} || {name};");
            }
            matched.push(name);
        }
        emit!(self, "switch (0) {{ default:");
        let mut falls_from: Option<&Operand> = None;
        for (case, name) in cases.iter().zip(&matched) {
            if case.labels.contains(&None) {
                emit!(self, "{name} = {name} || !{any};");
            }
            if let Some(previous) = falls_from {
                emit!(self, "{name} = {name} || {previous};");
            }
            emit!(self, "if ({name}) {{");
            self.depth += 2;
            falls_from = case.body.iter().all(|statement| self.statement_of_declared(statement)).then_some(name);
            self.depth -= 2;
            self.push("}");
        }
        emit!(self, "break; }}");
    }

    /// A declaration only assigns, since its variable is already declared.
    pub fn statement_of_declared(&mut self, statement: &Statement) -> bool {
        match *statement {
            Statement::Declare(variable, Some(value)) => {
                emit!(self, "v{} = {};", variable.0, self.marked_value(value).bare())
            }
            Statement::Declare(_, None) => {}
            _ => return self.statement(statement),
        }
        true
    }
}
