//! WGSL makes it an error to give some operations constant arguments for which GLSL only leaves the result undefined,
//! even in code that never runs. A `let` hides such an argument until run time.
//!
//! ```text
//! smoothstep(0.5, 0.5, x)    ->    let edge = 0.5; smoothstep(edge, 0.5, x)
//! ```

use naga::{Arena, BinaryOperator as Op, Expression, Function, Literal, MathFunction as Math, Module};

use super::ir::{Append, Value, edit_functions, operands, replace_operand, settle, types_in};

/// The largest exponent that `ldexp` may be given for every float type.
const LARGEST_EXPONENT: f64 = 16.0;

pub(super) fn run(module: &mut Module) {
    edit_functions(module, |module, function| {
        let refused = refused_arguments(module, function);
        let Some(types) = (!refused.is_empty()).then(|| types_in(module, function)).flatten() else { return };
        for (user, argument) in refused {
            let Some(target) = types.get(argument, &module.types).scalar() else { continue };
            // naga writes a `let` for an expression that has a name, but a literal cannot have one.
            let hidden = function.expressions.add(Expression::As { expr: argument, target });
            function.named_expressions.insert(hidden, "deferred".to_owned());
            replace_operand(&mut function.expressions[user], argument, hidden);
        }
        settle(function);
    });
}

/// Each expression that WGSL may refuse, with the argument to hide.
fn refused_arguments(module: &Module, function: &Function) -> Vec<(Value, Value)> {
    let mut constants = Constants { module, expressions: &function.expressions, is_constant: Vec::new() };
    let required = required_constants(function);
    let mut refused = Vec::new();
    for (value, expression) in function.expressions.iter() {
        let argument = constants.refused_argument(expression).filter(|_| !required[value.index()]);
        refused.extend(argument.map(|argument| (value, argument)));
        constants.is_constant.push(argument.is_none() && constants.makes_constant(expression));
    }
    refused
}

/// Which expressions must stay constant: the parts of initial values and of texel offsets.
fn required_constants(function: &Function) -> Vec<bool> {
    let mut required = vec![false; function.expressions.len()];
    function.local_variables.iter().filter_map(|(_, local)| local.init).for_each(|init| required[init.index()] = true);
    for (value, expression) in function.expressions.iter().rev() {
        match *expression {
            Expression::ImageSample { offset: Some(offset), .. } => required[offset.index()] = true,
            _ if required[value.index()] => operands(expression).iter().for_each(|part| required[part.index()] = true),
            _ => {}
        }
    }
    required
}

struct Constants<'c> {
    module: &'c Module,
    expressions: &'c Arena<Expression>,
    /// For the expressions so far. An override counts, since WGSL checks it when the pipeline is made.
    is_constant: Vec<bool>,
}

impl Constants<'_> {
    fn has_constant_operands(&self, expression: &Expression) -> bool {
        operands(expression).iter().all(|operand| self.is_constant[operand.index()])
    }

    fn makes_constant(&self, expression: &Expression) -> bool {
        use Expression as E;
        match expression {
            E::Literal(_) | E::Constant(_) | E::Override(_) | E::ZeroValue(_) => true,
            _ => !operands(expression).is_empty() && self.has_constant_operands(expression),
        }
    }

    fn refused_argument(&self, expression: &Expression) -> Option<Value> {
        match *expression {
            // naga has folded what it could, so what is left may well overflow or be outside its domain.
            Expression::Binary { right: last, .. }
            | Expression::Math { arg: last, .. }
            | Expression::As { expr: last, .. }
            | Expression::Bitcast { expr: last, .. }
                if self.has_constant_operands(expression) =>
            {
                // With one argument hidden, the rules for the others still hold.
                self.refused_in_part(expression).or(Some(last))
            }
            _ => self.refused_in_part(expression),
        }
    }

    /// WGSL's rules for operations of which only some arguments are constant.
    fn refused_in_part(&self, expression: &Expression) -> Option<Value> {
        match *expression {
            Expression::Access { index, .. } => self.unless(index, |index| index >= 0.0),
            Expression::Binary { op: Op::Divide | Op::Modulo, right, .. } => self.unless(right, |by| by != 0.0),
            Expression::Binary { op: Op::ShiftLeft | Op::ShiftRight, right, .. } => self.unless(right, |by| by < 32.0),
            Expression::Math { fun, arg, arg1: Some(second), arg2, arg3 } => match (fun, arg2, arg3) {
                (Math::Ldexp, ..) => self.unless(second, |exponent| exponent <= LARGEST_EXPONENT),
                (Math::SmoothStep, ..) => self.unless_both(arg, second, |low, high| low < high),
                (Math::Clamp, Some(high), _) => self.unless_both(second, high, |low, high| low <= high),
                (Math::ExtractBits, Some(count), _) => self.unless_both(second, count, |at, count| at + count <= 32.0),
                (Math::InsertBits, Some(at), Some(count)) => {
                    self.unless_both(at, count, |at, count| at + count <= 32.0)
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// `value`, if it is constant and not known to be allowed.
    fn unless(&self, value: Value, is_allowed: impl Fn(f64) -> bool) -> Option<Value> {
        self.unless_both(value, value, |number, _| is_allowed(number))
    }

    fn unless_both(&self, first: Value, second: Value, are_allowed: impl Fn(f64, f64) -> bool) -> Option<Value> {
        if !(self.is_constant[first.index()] && self.is_constant[second.index()]) {
            return None;
        }
        let both = self.components(self.expressions, first).zip(self.components(self.expressions, second));
        let allowed = both.is_some_and(|(first, second)| {
            let count = first.len().max(second.len());
            first.iter().cycle().zip(second.iter().cycle()).take(count).all(|(&a, &b)| are_allowed(a, b))
        });
        (!allowed).then_some(first)
    }

    /// The numbers of a scalar or a vector.
    fn components(&self, arena: &Arena<Expression>, value: Value) -> Option<Vec<f64>> {
        match &arena[value] {
            Expression::Literal(literal) => Some(vec![match *literal {
                Literal::F32(number) => number.into(),
                Literal::F16(number) => number.into(),
                Literal::I32(number) => number.into(),
                Literal::U32(number) => number.into(),
                _ => return None,
            }]),
            Expression::Constant(constant) => {
                self.components(&self.module.global_expressions, self.module.constants[*constant].init)
            }
            Expression::Splat { size, value } => Some(self.components(arena, *value)?.repeat(*size as usize)),
            Expression::Compose { components, .. } => {
                Some(components.iter().map(|&part| self.components(arena, part)).collect::<Option<Vec<_>>>()?.concat())
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::run;

    const HEAD: &str =
        "layout(location = 0) in vec2 x; layout(location = 1) flat in int i; layout(location = 0) out vec2 o;";

    #[test]
    fn hides_what_wgsl_refuses() {
        let module = parse(&format!(
            "{HEAD} void main() {{
                o = clamp(x, vec2(0.0, 2.0), vec2(1.0)) + smoothstep(0.25, 0.25, x.x);
                o.y = ldexp(x.y, 200) + float(bitfieldExtract(i, 28, 5) + bitfieldInsert(i, i, 31, 2));
            }}"
        ));
        assert_snapshot!(before_and_after(run, module));
    }

    #[test]
    fn leaves_allowed_arguments() {
        let body = "o = clamp(x, 0.0, 1.0) / 2.0 + smoothstep(0.0, 1.0, x.x) + float(bitfieldExtract(i << 31, 28, 4));";
        assert_unchanged(run, &format!("{HEAD} void main() {{ {body} }}"));
    }
}
