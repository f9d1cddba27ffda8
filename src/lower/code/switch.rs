//! WGSL has no fall-through, so a `switch` becomes tests inside a block that `break` can leave:
//!
//! ```glsl
//! switch (s) { case 1: a(); case 2: b(); break; default: c(); }
//! // becomes
//! switch (0) { default: run = s == 1; if (run) { a(); } run = run || s == 2; if (run) { b(); break; }
//!     run = true; if (run) { c(); } break; }
//! ```

use super::outline::Jumps;
use crate::glsl::constant::Value;
use crate::glsl::tree::{BinaryOp, Case, ExprId, Statement};
use crate::glsl::types::Type;
use crate::lower::text::{Operand, Printer, emit};

/// In one statement, since naga recurses through an expression.
const MOST_TESTS: usize = 8;

fn is_default(case: &Case) -> bool {
    case.labels.contains(&None)
}

impl Printer<'_> {
    /// Sets `flag` if the selector is one of the labels. It stays set only if it `keeps` its value.
    fn test_labels(&mut self, flag: &Operand, mut keeps: bool, selector: &Operand, labels: &[Value]) {
        let print = |this: &mut Self, labels: &[Value]| {
            for labels in labels.chunks(MOST_TESTS) {
                let kept = std::mem::replace(&mut keeps, true).then(|| flag.clone());
                let test = |&label| Operand::binary(Type::BOOL, selector, BinaryOp::Equal, &this.literal(label));
                let tests = kept.into_iter().chain(labels.iter().map(test));
                let any = tests.reduce(|any, test| Operand::binary(Type::BOOL, &any, BinaryOp::Or, &test));
                this.assign(flag, &any.unwrap_or_else(Operand::nothing));
            }
        };
        self.in_parts(labels, &[flag, selector], |measure, _| measure.extra(4), print);
    }

    pub(super) fn switch(&mut self, selector: ExprId, cases: &[Case]) {
        let selector = self.marked_value(selector);
        let (selector, run) = (self.temporary(&selector), self.variable(&Type::BOOL));
        // A variable that one case declares is in scope in the later ones.
        for statement in cases.iter().flat_map(|case| &case.body) {
            if let &Statement::Declare(variable, _) = statement {
                self.declare_early(variable);
            }
        }
        let labels_of = |cases: &[Case]| -> Vec<Value> {
            cases.iter().flat_map(|case| case.labels.iter().flatten().copied()).collect()
        };
        // Whatever comes as far as `default` runs it, unless a later label is for it.
        let later = labels_of(cases.iter().position(is_default).map_or(&[], |at| &cases[at + 1..]));
        let is_for_later = (!later.is_empty()).then(|| self.variable(&Type::BOOL));
        if let Some(flag) = &is_for_later {
            self.test_labels(flag, false, &selector, &later);
        }
        let mut falls_through = false;
        let print = |this: &mut Self, cases: &[Case]| {
            for case in cases {
                match (is_default(case), &is_for_later) {
                    (true, Some(flag)) => emit!(this, "{run} = !{flag};"),
                    (true, None) => emit!(this, "{run} = true;"),
                    (false, _) => {
                        this.test_labels(&run, falls_through, &selector, &labels_of(std::slice::from_ref(case)))
                    }
                }
                emit!(this, "if ({run}) {{");
                falls_through = this.statements(&case.body);
                this.push("}");
            }
        };
        let shared: Vec<_> = [&selector, &run].into_iter().chain(&is_for_later).collect();
        self.push("switch (0) { default:");
        self.body.depth += 1;
        self.catching(Jumps::BREAK, |this| this.in_parts(cases, &shared, |measure, case| measure.case(case), print));
        self.body.depth -= 1;
        self.push("break; }");
    }
}
