//! Whether WGSL can prove that all invocations reach each barrier together. This analysis proves less than WGSL's: it
//! knows nothing of arguments and results, and a variable is uniform either everywhere or nowhere.

use naga::{AddressSpace, Block, Expression, Function, Module, Statement, StorageAccess};

use super::ir::{Exits, Search, Value, operands};

pub(super) fn has_only_uniform_barriers(module: &Module, function: &Function, barriers: &Search) -> bool {
    let mut analysis = Analysis {
        module,
        function,
        barriers,
        varying_locals: vec![false; function.local_variables.len()],
        uniform: Vec::new(),
        barriers_are_uniform: true,
    };
    loop {
        let before = analysis.varying_locals.clone();
        analysis.classify_expressions();
        analysis.block(&function.body, true);
        if !analysis.barriers_are_uniform || analysis.varying_locals == before {
            return analysis.barriers_are_uniform;
        }
    }
}

struct Analysis<'a> {
    module: &'a Module,
    function: &'a Function,
    barriers: &'a Search,
    varying_locals: Vec<bool>,
    /// For each expression. A pointer counts as uniform if what it points at is.
    uniform: Vec<bool>,
    barriers_are_uniform: bool,
}

impl Analysis<'_> {
    fn classify_expressions(&mut self) {
        use Expression as E;
        self.uniform.clear();
        for (_, expression) in self.function.expressions.iter() {
            self.uniform.push(match *expression {
                E::Literal(_) | E::Constant(_) | E::Override(_) | E::ZeroValue(_) => true,
                E::WorkGroupUniformLoadResult { .. } => true,
                E::LocalVariable(local) => !self.varying_locals[local.index()],
                E::GlobalVariable(global) => match self.module.global_variables[global].space {
                    AddressSpace::Uniform | AddressSpace::Immediate => true,
                    AddressSpace::Storage { access } => access == StorageAccess::LOAD,
                    _ => false,
                },
                _ => {
                    let operands = operands(expression);
                    !operands.is_empty() && operands.iter().all(|&operand| self.is_uniform(operand))
                }
            });
        }
    }

    fn is_uniform(&self, value: Value) -> bool {
        self.uniform[value.index()]
    }

    fn mark_varying(&mut self, pointer: Value) {
        match self.function.expressions[pointer] {
            Expression::LocalVariable(local) => self.varying_locals[local.index()] = true,
            Expression::Access { base, .. } | Expression::AccessIndex { base, .. } => self.mark_varying(base),
            _ => {}
        }
    }

    /// `together` says whether control flow is uniform at the start, and the result whether it is at the end.
    fn block(&mut self, block: &Block, together: bool) -> bool {
        block.iter().fold(together, |together, statement| {
            // Invocations meet again after a statement, unless some may have jumped out of it.
            self.statement(statement, together) || (together && !Exits::of(statement).jumps())
        })
    }

    fn statement(&mut self, statement: &Statement, together: bool) -> bool {
        match *statement {
            Statement::Block(ref block) => return self.block(block, together),
            Statement::If { condition, ref accept, ref reject } => {
                let inside = together && self.is_uniform(condition);
                return self.block(accept, inside) & self.block(reject, inside);
            }
            Statement::Switch { selector, ref cases } => {
                let inside = together && self.is_uniform(selector);
                return cases.iter().fold(inside, |all, case| self.block(&case.body, inside) & all);
            }
            Statement::Loop { ref body, ref continuing, break_if } => {
                let mut turn = |together| {
                    let after_body = self.block(body, together);
                    self.block(continuing, after_body) && break_if.is_none_or(|condition| self.is_uniform(condition))
                };
                // What parts the invocations in one turn has parted them at the start of the next.
                return (together && turn(true)) || turn(false);
            }
            Statement::Store { pointer, value }
                if !(together && self.is_uniform(pointer) && self.is_uniform(value)) =>
            {
                self.mark_varying(pointer);
            }
            Statement::Call { ref arguments, .. } => arguments.iter().for_each(|&argument| self.mark_varying(argument)),
            _ => {}
        }
        self.barriers_are_uniform &= together || !self.barriers.finds(&self.function.expressions, statement);
        together
    }
}
