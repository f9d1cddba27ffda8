//! Control flow. naga's `do … while` skips its condition on `continue`, so a loop that is no plain `while` becomes
//! `for (;;)`:
//!
//! ```glsl
//! do { a(); } while (b);   // becomes   for (;;) { a(); if (!b) { break; } }
//! ```

use super::outline::Jumps;
use super::trail::is_large;
use crate::glsl::stage::Global;
use crate::glsl::tree::{ExprId, Loop, Statement, Storage, VariableId};
use crate::glsl::types::{Holds, Type};
use crate::lower::text::{Once, Operand, Printer, emit};

/// An `else if` chain nests, and naga recurses. One that would reach deeper than this is printed flat, with flags.
const DEEPEST_CHAIN: usize = 12;

fn is_jump(statement: &Statement) -> bool {
    matches!(statement, Statement::Break | Statement::Continue | Statement::Discard | Statement::Return(_))
}

fn continues(statements: &[Statement]) -> bool {
    statements.iter().any(|statement| match statement {
        Statement::Continue => true,
        Statement::If(chain) => chain.arms.iter().any(|(_, body)| continues(body)) || continues(&chain.otherwise),
        Statement::Switch { cases, .. } => cases.iter().any(|case| continues(&case.body)),
        _ => false,
    })
}

impl Printer<'_> {
    /// Tells whether control can reach the end. Nothing is printed after a jump, since naga would drop only half of it.
    pub fn statements(&mut self, statements: &[Statement]) -> bool {
        let (before, rest) = statements.split_at(statements.iter().position(is_jump).unwrap_or(statements.len()));
        let print = |this: &mut Self, run: &[Statement]| run.iter().for_each(|statement| this.statement(statement));
        self.body.depth += 1;
        self.in_parts(before, &[], |measure, statement| measure.statement(statement), print);
        if let Some(jump) = rest.first() {
            self.statement(jump);
        }
        self.body.depth -= 1;
        rest.is_empty()
    }

    pub fn marked_value(&mut self, id: ExprId) -> Operand {
        self.mark(self.unit[id].span);
        self.value(id)
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            &Statement::Evaluate(id) => {
                self.mark(self.unit[id].span);
                self.effect(id);
            }
            &Statement::Declare(variable, value) => self.local(variable, value),
            Statement::If(chain) => self.if_statement(&chain.arms, &chain.otherwise),
            Statement::Loop(parts) => {
                self.body.loops += 1;
                self.catching(Jumps::BREAK | Jumps::CONTINUE, |this| this.loop_statement(parts));
                self.body.loops -= 1;
            }
            Statement::Switch { selector, cases } => self.switch(*selector, cases),
            Statement::Break => self.jump(Jumps::BREAK, None),
            Statement::Continue => self.jump(Jumps::CONTINUE, None),
            Statement::Discard => self.push("discard;"),
            Statement::Demote => self.demote(),
            &Statement::Return(value) => {
                let value = value.map(|value| self.marked_value(value));
                self.jump(Jumps::RETURN, value.as_ref());
            }
        }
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

    fn local(&mut self, id: VariableId, value: Option<ExprId>) {
        let is_declared = self.body.declared_early.contains(&id);
        match value {
            Some(value) if self.try_alias(id, value) => {}
            Some(value) => {
                let value = self.marked_value(value);
                let type_name = if is_declared { String::new() } else { self.type_name(&self.local_type(id)) };
                emit!(self, "{type_name} v{} = {};", id.0, value.bare());
            }
            None if is_declared => {}
            None => self.zeroed_local(id),
        }
    }

    /// naga zeroes a variable once for each call, and WebGL at each declaration.
    fn zeroed_local(&mut self, id: VariableId) {
        let local = self.local_variable(id);
        emit!(self, "{} {local};", self.type_name(&local.ty));
        if self.body.loops > 0 {
            self.zero(&local);
        }
    }

    fn zero(&mut self, target: &Operand) {
        match target.ty.as_array().filter(|_| is_large(&target.ty)) {
            Some(array) => self.for_each_index(array.length.unwrap_or(1), |this, at| this.zero(&target.index(at))),
            None => {
                // A variable that is never written stays zero.
                let zero = self.variable(&target.ty);
                self.assign(target, &zero);
            }
        }
    }

    pub(super) fn declare_early(&mut self, id: VariableId) {
        if self.body.declared_early.insert(id) {
            self.zeroed_local(id);
        }
    }

    fn if_statement(&mut self, arms: &[(ExprId, Vec<Statement>)], otherwise: &[Statement]) {
        if arms.len() > 1 && self.body.depth + arms.len() > DEEPEST_CHAIN {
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
            self.body.depth += 1;
            self.if_statement(rest, otherwise);
            self.body.depth -= 1;
        }
        self.push("}");
    }

    fn flat_chain(&mut self, arms: &[(ExprId, Vec<Statement>)], otherwise: &[Statement]) {
        let open = self.temporary(&Operand::bool(true));
        let print = |this: &mut Self, arms: &[(ExprId, Vec<Statement>)]| {
            let taken = this.variable(&Type::BOOL);
            for (condition, body) in arms {
                emit!(this, "{taken} = false; if ({open}) {{");
                emit!(
                    this,
                    "{taken} = {}; {open} = !{taken}; }} if ({taken}) {{",
                    this.marked_value(*condition).bare()
                );
                this.statements(body);
                this.push("}");
            }
        };
        self.in_parts(arms, &[&open], |measure, arm| measure.extra(6).and_then(|()| measure.arm(arm)), print);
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
}
