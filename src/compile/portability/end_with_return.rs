//! In WGSL and HLSL every path of a function with a result must return one, even after `discard`.
//!
//! ```text
//! float f() { discard; }    ->    float f() { discard; return 0.0; }
//! ```

use naga::{Expression, Module, Span, Statement};

use super::ir::{Append, Exits, edit_functions};

pub(super) fn run(module: &mut Module) {
    edit_functions(module, |_, function| {
        if let Some(result) = &function.result
            && Exits::of_block(&function.body).contains(Exits::NEXT)
        {
            let value = Some(function.expressions.add(Expression::ZeroValue(result.ty)));
            function.body.push(Statement::Return { value }, Span::UNDEFINED);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::run;

    #[test]
    fn returns_after_discard() {
        let module = parse("float f(float x) { if (x > 0.0) return x; discard; } void main() { f(gl_FragCoord.x); }");
        assert_snapshot!(before_and_after(run, module));
    }

    #[test]
    fn leaves_a_function_that_returns_on_both_paths() {
        assert_unchanged(run, "float f(float x) { if (x > 0.0) return x; else return 1.0; } void main() { f(2.0); }");
    }
}
