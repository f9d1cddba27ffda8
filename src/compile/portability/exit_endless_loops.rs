//! WGSL refuses a loop that has no way out, even one that is never entered. It does not look at conditions.
//!
//! ```text
//! for (;;) { work(); }    ->    for (;;) { if (false) break; work(); }
//! ```

use naga::{Literal, Module, Statement};

use super::ir::{Append, Exits, edit_functions, edit_statements, when};

pub(super) fn run(module: &mut Module) {
    edit_functions(module, |_, function| {
        edit_statements(&mut function.body, &mut |statement| {
            let is_endless = matches!(statement, Statement::Loop { .. }) && Exits::of(statement).is_empty();
            if is_endless && let Statement::Loop { body, .. } = statement {
                let never = function.expressions.literal(Literal::Bool(false));
                body.splice(0..0, vec![when(never, vec![Statement::Break])].into());
            }
        });
    });
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::run;

    #[test]
    fn a_break_out_of_a_switch_is_no_exit() {
        let module = parse("void main() { for (;;) { switch (int(gl_FragCoord.x)) { default: break; } } }");
        assert_snapshot!(before_and_after(run, module));
    }

    #[test]
    fn leaves_a_loop_that_returns() {
        assert_unchanged(run, "void main() { for (;;) { if (gl_FragCoord.x > 1.0) return; } }");
    }
}
