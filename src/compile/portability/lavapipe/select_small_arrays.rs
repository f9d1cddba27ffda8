//! lavapipe keeps an array that is indexed at run time in memory, and reaches each scalar of it lane by lane. That
//! includes the zeros that naga starts it with, so a few small arrays can cost LLVM more than the rest of the shader.
//! With only constant indices, an array stays in registers, and a short choice is no slower than a trip to memory.
//!
//! ```text
//! x = a[i]; a[i] = y;    ->    x = i == 0 ? a[0] : a[1]; if (i == 0) a[0] = y; if (i == 1) a[1] = y;
//! ```

use naga::{Arena, ArraySize, BinaryOperator, Expression, Handle, Literal, Module, Scalar, Type, TypeInner};
use rustc_hash::FxHashMap;

use super::accesses::{Choice, Step, held_type, path, redirect, step};
use crate::compile::ir::{Append, Value, part_count, part_type, settle};

const MOST_CHOICES: u32 = 16;

/// The most places that one access to a value of this type can mean. Mesa chooses among components itself.
fn most_choices(module: &Module, ty: Handle<Type>, known: &mut FxHashMap<Handle<Type>, u32>) -> u32 {
    if let Some(&count) = known.get(&ty) {
        return count;
    }
    let count = match module.types[ty].inner {
        TypeInner::Matrix { columns, .. } => columns as u32,
        TypeInner::Array { base, size: ArraySize::Constant(length), .. } => {
            most_choices(module, base, known).saturating_mul(length.get())
        }
        TypeInner::Struct { ref members, .. } => {
            members.iter().map(|member| most_choices(module, member.ty, known)).fold(1, u32::max)
        }
        _ => 1,
    };
    known.insert(ty, count);
    count
}

pub(super) fn run(module: &mut Module) {
    let (mut known, mut work) = (FxHashMap::default(), Vec::new());
    for (handle, function) in module.functions.iter() {
        // The type decides, so that all accesses to a variable are changed or none.
        let small_root = |(_, expression): (_, &Expression)| {
            let Expression::Access { base, index } = *expression else { return None };
            let Step::Chosen(_) = step(&function.expressions, index) else { return None };
            let (root, _) = path(&function.expressions, base);
            let ty = held_type(module, function, &function.expressions[root])?;
            (2..=MOST_CHOICES).contains(&most_choices(module, ty, &mut known)).then_some((root, ty))
        };
        let roots: FxHashMap<Value, Handle<Type>> = function.expressions.iter().filter_map(small_root).collect();
        work.extend((!roots.is_empty()).then_some((handle, roots)));
    }
    for (handle, roots) in work {
        let mut function = std::mem::take(&mut module.functions[handle]);
        redirect(module, &mut function, |module, expressions, root, steps| {
            choices(module, expressions, (root, *roots.get(&root)?), steps)
        });
        settle(&mut function);
        module.functions[handle] = function;
    }
}

/// `None` if there is nothing to choose.
fn choices(
    module: &mut Module,
    expressions: &mut Arena<Expression>,
    (root, mut ty): (Value, Handle<Type>),
    steps: &[Step],
) -> Option<(Vec<Choice>, Handle<Type>)> {
    let mut choices = vec![(root, expressions.literal(Literal::Bool(true)))];
    for &step in steps {
        match (step, part_count(&module.types[ty].inner)) {
            (Step::Chosen(expr), Some(count)) => {
                let index = expressions.add(Expression::As { expr, target: Scalar::U32 });
                let earlier = std::mem::take(&mut choices);
                for at in 0..count {
                    let number = expressions.literal(Literal::U32(at));
                    let is_meant = expressions.binary(index, BinaryOperator::Equal, number);
                    for &(base, condition) in &earlier {
                        let both = expressions.binary(condition, BinaryOperator::LogicalAnd, is_meant);
                        choices.push((Step::Known(at).take(expressions, base), both));
                    }
                }
            }
            _ => choices.iter_mut().for_each(|choice| choice.0 = step.take(expressions, choice.0)),
        }
        ty = part_type(module, ty, step.index())?;
    }
    (choices.len() > 1).then_some((choices, ty))
}

#[cfg(test)]
mod tests {
    use super::super::super::testing::*;
    use super::run;

    const START: &str = "layout(location = 0) flat in int i; layout(location = 0) out vec4 o;";

    #[test]
    fn chooses_among_elements() {
        let module = parse(&format!("{START} void main() {{ vec4 a[2]; a[i][i] = 1.0; o = a[i + 1]; }}"));
        assert_snapshot!(before_and_after(run, module));
    }

    #[test]
    fn leaves_a_long_array() {
        assert_unchanged(run, &format!("{START} void main() {{ mat4 a[5]; a[1][i] = o; o = a[i][0]; }}"));
    }
}
