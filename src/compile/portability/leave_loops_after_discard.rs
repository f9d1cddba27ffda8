//! In WGSL, HLSL and Metal a discarded invocation goes on as a helper, so a loop that counts on `discard` to end it, or
//! to keep bad values from it, would hang. lavapipe goes on too, until its own limit of 65,535 rounds.
//!
//! ```text
//! for (;;) { if (x < 0.0) discard; }    ->    for (;;) { if (gone) break; if (x < 0.0) { gone = true; discard; } }
//! ```
//!
//! A loop that takes derivatives and does not discard is left alone: the other invocations need the helper there.

use naga::{AddressSpace, Arena, Expression, Literal, Module, SampleLevel, Scalar, Statement};

use super::ir::{Append, Search, add_global, contains, edit_functions, edit_statements, functions, settle, when};

pub(super) fn run(module: &mut Module) {
    let discards = Search::new(module, |_, statement| matches!(statement, Statement::Kill));
    let is_loop = |statement: &Statement| matches!(statement, Statement::Loop { .. });
    // The entry point itself discards only for clip distances, after all loops.
    if !module.functions.iter().any(|(_, function)| discards.finds_in(function))
        || !functions(module).flat_map(|function| &function.body).any(|statement| contains(statement, &is_loop))
    {
        return;
    }
    let derivatives = Search::new(module, takes_derivative);
    let discarded = add_global(module, "discarded", AddressSpace::Private, Scalar::BOOL);
    edit_functions(module, |_, function| {
        let expressions = &mut function.expressions;
        edit_statements(&mut function.body, &mut |statement| {
            let must_end = is_loop(statement)
                && (discards.finds(expressions, statement) || !derivatives.finds(expressions, statement));
            match statement {
                Statement::Kill => {
                    let note = expressions.store(discarded, Literal::Bool(true));
                    *statement = Statement::Block(vec![note, Statement::Kill].into());
                }
                Statement::Loop { body, .. } if must_end => {
                    body.splice(0..0, vec![when(expressions.load(discarded), vec![Statement::Break])].into());
                }
                _ => {}
            }
        });
        settle(function);
    });
}

fn takes_derivative(expressions: &Arena<Expression>, statement: &Statement) -> bool {
    let Statement::Emit(range) = statement else { return false };
    range.clone().any(|value| {
        matches!(
            expressions[value],
            Expression::Derivative { .. }
                | Expression::ImageSample { level: SampleLevel::Auto | SampleLevel::Bias(_), .. }
        )
    })
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::run;

    #[test]
    fn ends_loops_but_for_those_with_derivatives() {
        let module = parse(
            "layout(location = 0) in float x; layout(location = 0) out float o;
            void test() { if (o > x) discard; }
            void main() {
                while (o < 1.0) o += dFdx(x);
                for (;;) { o += dFdy(x); test(); }
            }",
        );
        assert_snapshot!(before_and_after(run, module));
    }

    #[test]
    fn leaves_a_shader_with_no_loop() {
        assert_unchanged(run, "void main() { if (gl_FragCoord.x > 1.0) discard; }");
    }
}
