//! naga walks all of a function's earlier expressions to find the type of each new one, which is quadratic. So in a
//! long function, each run of statements becomes a function of its own, which is given the locals that it shares:
//!
//! ```glsl
//! float b = a; b *= b; … use(b);   // becomes   float b; part1(a, b); … use(b);
//! if (a > b) return a; …           // becomes   float t1; if (part2(a, b, t1)) { return t1; }
//! ```

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::statement::is_jump;
use crate::glsl::tree::{ExprId, ExprKind, Function, Statement, Unit, VariableId};
use crate::glsl::types::Type;
use crate::lower::text::{Operand, Printer, emit};

/// In expressions. A shorter function is left as it is.
const LONG_FUNCTION: u32 = 2048;
const LONGEST_PART: usize = 256;
/// SPIR-V and WGSL allow 255.
const MOST_PARAMETERS: usize = 64;

pub(in crate::lower) struct LongFunction {
    /// For each variable, the last expression that mentions it.
    last_uses: FxHashMap<VariableId, ExprId>,
    result: Type,
}

impl LongFunction {
    pub fn of(unit: &Unit, function: &Function) -> Option<Self> {
        let body = function.body.as_ref().filter(|body| body.expressions.length > LONG_FUNCTION)?;
        let mention =
            |id: ExprId| if let ExprKind::Variable(variable) = unit[id].kind { Some((variable, id)) } else { None };
        let ids = body.expressions.range().map(|index| ExprId(index as u32));
        Some(Self { last_uses: ids.filter_map(mention).collect(), result: function.result.clone() })
    }
}

/// What some statements touch.
#[derive(Default)]
struct Footprint {
    size: usize,
    last: Option<ExprId>,
    returns: bool,
    /// Each local, and whether these statements declare it.
    locals: BTreeMap<VariableId, bool>,
}

/// Which jumps would leave the statements that are being measured.
#[derive(Clone, Copy)]
struct Exits {
    by_break: bool,
    by_continue: bool,
}

impl Printer<'_> {
    /// Gives up at a `break` or a `continue` that leaves, and when the statement is too long for a part.
    fn measure(&self, statement: &Statement, exits: Exits, footprint: &mut Footprint) -> Option<()> {
        let block = |body: &[Statement], exits, footprint: &mut Footprint| {
            body.iter().try_for_each(|statement| self.measure(statement, exits, footprint))
        };
        match statement {
            &Statement::Evaluate(id) => self.measure_expressions([id], footprint),
            &Statement::Declare(variable, value) => {
                footprint.locals.insert(variable, true);
                self.measure_expressions(value, footprint)
            }
            Statement::If { arms, otherwise } => {
                for (condition, body) in arms {
                    self.measure_expressions([*condition], footprint)?;
                    block(body, exits, footprint)?;
                }
                block(otherwise, exits, footprint)
            }
            Statement::Loop(parts) => {
                footprint.locals.extend(parts.declared.map(|variable| (variable, true)));
                self.measure_expressions(parts.condition.into_iter().chain(parts.step), footprint)?;
                block(&parts.body, Exits { by_break: false, by_continue: false }, footprint)
            }
            Statement::Switch { selector, cases } => {
                self.measure_expressions([*selector], footprint)?;
                cases.iter().try_for_each(|case| block(&case.body, Exits { by_break: false, ..exits }, footprint))
            }
            Statement::Break => (!exits.by_break).then_some(()),
            Statement::Continue => (!exits.by_continue).then_some(()),
            Statement::Demote | Statement::Discard => Some(()),
            &Statement::Return(value) => {
                footprint.returns = true;
                self.measure_expressions(value, footprint)
            }
        }
    }

    fn measure_expressions(&self, roots: impl IntoIterator<Item = ExprId>, footprint: &mut Footprint) -> Option<()> {
        let mut pending: SmallVec<[ExprId; 16]> = roots.into_iter().collect();
        while let Some(id) = pending.pop().filter(|_| footprint.size <= LONGEST_PART) {
            footprint.size += 1;
            footprint.last = footprint.last.max(Some(id));
            if let ExprKind::Variable(variable) = self.unit[id].kind
                && self.stage.global_of(self.shader, variable).is_none()
            {
                footprint.locals.entry(variable).or_default();
            }
            self.unit.for_each_operand(id, |operand| pending.push(operand));
        }
        (footprint.size <= LONGEST_PART && footprint.locals.len() <= MOST_PARAMETERS).then_some(())
    }

    /// The longest run at the start of `statements` that can be a part.
    fn leading_part(&self, statements: &[Statement]) -> (usize, Footprint) {
        let measure = |statements: &[Statement], footprint: &mut Footprint| {
            let exits = Exits { by_break: true, by_continue: true };
            let fits =
                |statement: &&Statement| !is_jump(statement) && self.measure(statement, exits, footprint).is_some();
            statements.iter().take_while(fits).count()
        };
        // The first pass also takes in some of the statement that does not fit.
        let count = measure(statements, &mut Footprint::default());
        let mut footprint = Footprint::default();
        (measure(&statements[..count], &mut footprint), footprint)
    }

    /// Like [`Self::statements`], for a long function.
    pub fn statements_in_parts(&mut self, mut statements: &[Statement], function: &LongFunction) -> bool {
        while !statements.is_empty() {
            let (count, footprint) = self.leading_part(statements);
            let (run, rest) = statements.split_at(count.max(1));
            if count > 0 && footprint.size > footprint.locals.len() + 8 {
                self.part(run, &footprint, function);
            } else if !run.iter().all(|statement| self.statement(statement)) {
                return false;
            }
            statements = rest;
        }
        true
    }

    fn part(&mut self, statements: &[Statement], footprint: &Footprint, function: &LongFunction) {
        let outlives = |variable: &VariableId| function.last_uses.get(variable).copied() > footprint.last;
        let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
        for (&id, &declared) in footprint.locals.iter().filter(|&(id, &declared)| !declared || outlives(id)) {
            if declared {
                self.local(id, None);
            }
            let local = self.local_variable(id);
            let qualifier = if declared || !self.is_read_only(id) { "inout" } else { "const" };
            parameters.push(format!("{qualifier} {} {local}", self.type_name(&local.ty)));
            arguments.push(local);
        }
        let mut result = Operand::nothing();
        if footprint.returns && function.result != Type::Void {
            result = self.variable(&function.result);
            parameters.push(format!("inout {} result", self.type_name(&function.result)));
            arguments.push(result.clone());
        }
        let (name, ty) = (self.fresh("part"), if footprint.returns { Type::BOOL } else { Type::Void });
        self.is_in_part = true;
        self.helper_function(format!("{ty} {name}({})", parameters.join(",")), |this| {
            for statement in statements {
                _ = match statement {
                    Statement::Declare(variable, _) if outlives(variable) => this.statement_of_declared(statement),
                    _ => this.statement(statement),
                };
            }
            if footprint.returns {
                this.push("return false;");
            }
        });
        self.is_in_part = false;
        let call = Operand::call(ty, name, &arguments);
        if footprint.returns {
            emit!(self, "if ({call}) {{ return {result}; }}");
        } else {
            self.run(&call);
        }
    }

    pub fn return_from_part(&mut self, value: Option<ExprId>) {
        if let Some(value) = value {
            emit!(self, "result = {};", self.marked_value(value).bare());
        }
        self.push("return true;");
    }
}
