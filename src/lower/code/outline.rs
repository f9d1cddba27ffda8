//! naga walks all of a function's earlier expressions to find the type of each new one, which is quadratic. So in a
//! long function, each run of statements, arms, cases or operands becomes a function of its own, which is given the locals
//! that it shares:
//!
//! ```glsl
//! float b = a; b *= b; … use(b);   // becomes   float b; part1(a, b); … use(b);
//! if (a > b) return a; …           // becomes   float t1; if (part2(a, b, t1)) { return t1; }
//! x = a + b * c + …;               // becomes   float t2 = a; part3(b, c, t2); … x = t2;
//! ```
//!
//! The calls of very many parts would be quadratic too, so a run of parts can be a part itself.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::glsl::tree::{Case, ExprId, ExprKind, Run, Statement, Unit, VariableId};
use crate::glsl::types::{Holds, Type};
use crate::lower::PART;
use crate::lower::text::{Operand, Printer, emit};

/// In expressions. A shorter function is left as it is.
const LONG_FUNCTION: u32 = 2048;
const LONGEST_PART: usize = 256;
/// Of a part that is made of parts.
const LONGEST_GROUP: usize = 32 * LONGEST_PART;
/// A part must save the function this many expressions, beyond one for each argument.
const SHORTEST_PART: usize = 8;
/// SPIR-V and WGSL allow 255.
const MOST_PARAMETERS: usize = 64;

pub(super) fn is_long(expressions: Run) -> bool {
    expressions.length > LONG_FUNCTION
}

pub(super) struct LongFunction {
    /// For each variable, the last expression that mentions it.
    last_uses: FxHashMap<VariableId, ExprId>,
    result: Type,
    has_groups: bool,
}

impl LongFunction {
    pub fn of(unit: &Unit, expressions: Run, result: Type) -> Option<Self> {
        let mention =
            |id: ExprId| if let ExprKind::Variable(variable) = unit[id].kind { Some((variable, id)) } else { None };
        let ids = expressions.range().map(|index| ExprId(index as u32));
        let has_groups = expressions.length as usize > 2 * LONGEST_GROUP;
        is_long(expressions).then(|| Self { last_uses: ids.filter_map(mention).collect(), result, has_groups })
    }
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    pub(super) struct Jumps: u8 {
        const RETURN = 1;
        const BREAK = 2;
        const CONTINUE = 4;
    }
}

/// The part that is being printed. It returns whether it jumps, or if it can in several ways, the bit of the way.
#[derive(Clone, Copy)]
pub(super) struct Part {
    ways_out: Jumps,
    /// The jumps that would leave it from the statement that is being printed.
    leaving: Jumps,
}

/// What some code touches.
#[derive(Default)]
pub(super) struct Footprint {
    size: usize,
    last: Option<ExprId>,
    ways_out: Jumps,
    /// Each local, and whether this code declares it.
    locals: BTreeMap<VariableId, bool>,
}

/// Adds code to a footprint. Each method gives up once that is too large for a part.
pub(super) struct Measure<'m, 'p> {
    printer: &'m Printer<'p>,
    footprint: Footprint,
    leaving: Jumps,
    longest: usize,
}

impl Measure<'_, '_> {
    /// Counts what the printer adds.
    pub fn extra(&mut self, expressions: usize) -> Option<()> {
        self.footprint.size += expressions;
        (self.footprint.size <= self.longest && self.footprint.locals.len() <= MOST_PARAMETERS).then_some(())
    }

    pub fn expression(&mut self, root: ExprId) -> Option<()> {
        let Printer { stage, unit, shader, .. } = *self.printer;
        let mut pending = SmallVec::<[ExprId; 16]>::from_elem(root, 1);
        while let Some(id) = pending.pop() {
            self.footprint.last = self.footprint.last.max(Some(id));
            if let ExprKind::Variable(variable) = unit[id].kind
                && stage.global_of(shader, variable).is_none()
            {
                self.footprint.locals.entry(variable).or_default();
            }
            self.extra(1)?;
            unit.for_each_operand(id, |operand| pending.push(operand));
        }
        Some(())
    }

    fn expressions(&mut self, roots: impl IntoIterator<Item = ExprId>) -> Option<()> {
        roots.into_iter().try_for_each(|root| self.expression(root))
    }

    fn block(&mut self, statements: &[Statement]) -> Option<()> {
        statements.iter().try_for_each(|statement| self.statement(statement))
    }

    pub fn arm(&mut self, (condition, body): &(ExprId, Vec<Statement>)) -> Option<()> {
        self.expression(*condition)?;
        self.block(body)
    }

    pub fn case(&mut self, case: &Case) -> Option<()> {
        self.extra(4 * case.labels.len())?;
        self.block(&case.body)
    }

    /// Measures code in which these jumps have a target of their own.
    fn catching(&mut self, caught: Jumps, inner: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let outer = self.leaving;
        self.leaving -= caught;
        inner(self)?;
        self.leaving = outer;
        Some(())
    }

    fn jump(&mut self, jump: Jumps) -> Option<()> {
        self.footprint.ways_out |= jump & self.leaving;
        self.extra(1)
    }

    pub fn statement(&mut self, statement: &Statement) -> Option<()> {
        match statement {
            &Statement::Evaluate(id) => self.expression(id),
            &Statement::Declare(variable, value) => {
                self.footprint.locals.insert(variable, true);
                self.extra(0)?;
                self.expressions(value)
            }
            Statement::If(chain) => {
                chain.arms.iter().try_for_each(|arm| self.arm(arm))?;
                self.block(&chain.otherwise)
            }
            Statement::Loop(parts) => {
                self.footprint.locals.extend(parts.declared.map(|variable| (variable, true)));
                self.expressions(parts.condition.into_iter().chain(parts.step))?;
                self.catching(Jumps::BREAK | Jumps::CONTINUE, |this| this.block(&parts.body))
            }
            Statement::Switch { selector, cases } => {
                self.expression(*selector)?;
                self.catching(Jumps::BREAK, |this| cases.iter().try_for_each(|case| this.case(case)))
            }
            Statement::Break => self.jump(Jumps::BREAK),
            Statement::Continue => self.jump(Jumps::CONTINUE),
            Statement::Demote | Statement::Discard => Some(()),
            &Statement::Return(value) => {
                self.jump(Jumps::RETURN)?;
                self.expressions(value)
            }
        }
    }
}

impl<'p> Printer<'p> {
    /// The longest run at the start of `items` that fits a part, and its footprint if it is worth one.
    fn leading_part<T>(
        &self,
        items: &[T],
        longest: usize,
        add: &impl Fn(&mut Measure<'_, 'p>, &T) -> Option<()>,
    ) -> (usize, Option<Footprint>) {
        let measure = |items: &[T]| {
            let mut measure =
                Measure { printer: self, footprint: Footprint::default(), leaving: Jumps::all(), longest };
            (items.iter().map_while(|item| add(&mut measure, item)).count(), measure.footprint)
        };
        let (count, mut footprint) = measure(items);
        // That has also taken in some of the item that does not fit.
        if count < items.len() {
            footprint = measure(&items[..count]).1;
        }
        let is_worth_it = footprint.size > footprint.locals.len() + SHORTEST_PART;
        (count, is_worth_it.then_some(footprint))
    }

    /// Gives `print` all of `items`: at once, or in a long function run by run. `shared` are the temporaries that it uses.
    pub(super) fn in_parts<T>(
        &mut self,
        mut items: &[T],
        shared: &[&Operand],
        measure: impl Fn(&mut Measure<'_, 'p>, &T) -> Option<()>,
        mut print: impl FnMut(&mut Self, &[T]),
    ) {
        let Some(function) = self.body.long_function.clone() else { return print(self, items) };
        let mut print_parts = |this: &mut Self, mut items: &[T]| {
            while !items.is_empty() {
                let (count, footprint) = this.leading_part(items, LONGEST_PART, &measure);
                let run = items.split_off(..count.max(1)).unwrap_or_default();
                match footprint {
                    Some(footprint) => this.part(&footprint, &function, shared, |this| print(this, run)),
                    None => print(this, run),
                }
            }
        };
        if self.body.part.is_some() || !function.has_groups {
            return print_parts(self, items);
        }
        while !items.is_empty() {
            let (count, footprint) = self.leading_part(items, LONGEST_GROUP, &measure);
            let run = items.split_off(..count.max(1)).unwrap_or_default();
            match footprint.filter(|footprint| footprint.size > 4 * LONGEST_PART) {
                Some(footprint) => self.part(&footprint, &function, shared, |this| print_parts(this, run)),
                None => print_parts(self, run),
            }
        }
    }

    /// The value of an operand in an expression that is too large for a part, if the operand is worth one.
    pub(super) fn value_in_part(&mut self, id: ExprId) -> Option<Operand> {
        let (function, ty) = (self.body.long_function.clone()?, self.ty(id));
        if *ty == Type::Void || ty.holds(Holds::OPAQUE | Holds::ARRAY) {
            return None;
        }
        let footprint = self.leading_part(&[id], LONGEST_PART, &|measure, &id| measure.expression(id)).1?;
        let result = self.variable(ty);
        self.part(&footprint, &function, &[&result], |this| {
            let value = this.value(id);
            this.assign(&result, &value);
        });
        Some(result)
    }

    fn part(
        &mut self,
        footprint: &Footprint,
        function: &LongFunction,
        shared: &[&Operand],
        print: impl FnOnce(&mut Self),
    ) {
        let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
        for (&id, &is_declared_here) in &footprint.locals {
            if is_declared_here && function.last_uses.get(&id).copied() > footprint.last {
                self.declare_early(id);
            }
            if self.body.aliases.contains_key(&id) || (is_declared_here && !self.body.declared_early.contains(&id)) {
                continue;
            }
            let local = self.local_variable(id);
            let qualifier = if is_declared_here || !self.is_read_only(id) { "inout" } else { "const" };
            parameters.push(format!("{qualifier} {} {local}", self.type_name(&local.ty)));
            arguments.push(local);
        }
        for &temporary in shared {
            parameters.push(format!("inout {} {temporary}", self.type_name(&temporary.ty)));
            arguments.push(temporary.clone());
        }
        let (ways_out, mut result) = (footprint.ways_out, Operand::nothing());
        if ways_out.contains(Jumps::RETURN) && function.result != Type::Void {
            result = self.variable(&function.result);
            parameters.push(format!("inout {} result", self.type_name(&function.result)));
            arguments.push(result.clone());
        }
        let (ty, end) = match ways_out.iter().count() {
            0 => (Type::Void, ""),
            1 => (Type::BOOL, "return false;"),
            _ => (Type::INT, "return 0;"),
        };
        let (name, outer) = (self.fresh(PART), (self.body.part, self.body.long_function.clone()));
        self.body.long_function.take_if(|_| footprint.size <= LONGEST_PART);
        self.body.part = Some(Part { ways_out, leaving: Jumps::all() });
        let body = self.helper_function(format!("{ty} {name}({})", parameters.join(",")), |this| {
            print(this);
            this.push(end);
        });
        self.lowered.parts.push(body);
        (self.body.part, self.body.long_function) = outer;
        self.call_part(Operand::call(ty, name, &arguments), ways_out, &result);
    }

    /// Makes the jump that the part has left to its caller.
    fn call_part(&mut self, call: Operand, ways_out: Jumps, result: &Operand) {
        let outcome = match call.ty {
            Type::Void => self.run(&call),
            Type::INT => self.temporary(&call),
            _ => call,
        };
        for way in ways_out {
            let test = if way == ways_out { String::new() } else { format!(" == {}", way.bits()) };
            emit!(self, "if ({outcome}{test}) {{");
            self.jump(way, (way == Jumps::RETURN && !result.is_nothing()).then_some(result));
            self.push("}");
        }
    }

    /// Prints code in which these jumps have a target of their own.
    pub(super) fn catching(&mut self, caught: Jumps, print: impl FnOnce(&mut Self)) {
        let outer = self.body.part;
        self.body.part = outer.map(|part| Part { leaving: part.leaving - caught, ..part });
        print(self);
        self.body.part = outer;
    }

    /// Prints a jump, which is a return if it leaves a part.
    pub(super) fn jump(&mut self, jump: Jumps, value: Option<&Operand>) {
        let Some(part) = self.body.part.filter(|part| part.leaving.contains(jump)) else {
            return match jump {
                Jumps::BREAK => self.push("break;"),
                Jumps::CONTINUE => self.push("continue;"),
                _ => emit!(self, "return {};", value.map_or("", Operand::bare)),
            };
        };
        if let Some(value) = value {
            emit!(self, "result = {};", value.bare());
        }
        if part.ways_out == jump { self.push("return true;") } else { emit!(self, "return {};", jump.bits()) }
    }
}
