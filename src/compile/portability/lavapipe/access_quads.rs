//! lavapipe reaches a storage buffer in a loop over its invocations, and each scalar that it loads there stalls the
//! processor, whatever its width. So the scratch buffer becomes an array of two 64-bit integers, and each function of
//! `shaders/stages/quads.glsl` one access:
//!
//! ```text
//! load_quad(i)    ->    unpack(scratch.d[i >> 2])
//! scratch.d[i]    ->    unpack(scratch.d[i >> 2][i >> 1 & 1])[i & 1]
//! ```
//!
//! A single word can then be read but not written, so a module that does that stays as it is.

use naga::{
    Arena, ArraySize, BinaryOperator, Block, Expression, Function, GlobalVariable, Handle, Literal, Module, Scalar,
    Statement, Type, TypeInner, VectorSize,
};

use super::accesses::path;
use crate::compile::builder::Builder;
use crate::compile::ir::{Append, Value, add_type, contains, edit_functions, expand, functions};
use crate::lower::SCRATCH;

type Scratch = Handle<GlobalVariable>;

pub(super) fn run(module: &mut Module) {
    let scratch = module.global_variables.fetch_if(|global| global.name.as_deref() == Some(SCRATCH));
    let Some(scratch) = scratch.filter(|&scratch| writes_only_quads(module, scratch)) else { return };
    let TypeInner::Struct { mut members, .. } = module.types[module.global_variables[scratch].ty].inner.clone() else {
        return;
    };
    let [longs, quad, pair] =
        [(VectorSize::Bi, Scalar::U64), (VectorSize::Quad, Scalar::U32), (VectorSize::Bi, Scalar::U32)]
            .map(|(size, scalar)| add_type(module, TypeInner::Vector { size, scalar }));
    members[0].ty = add_type(module, TypeInner::Array { base: longs, size: ArraySize::Dynamic, stride: 16 });
    module.global_variables[scratch].ty = add_type(module, TypeInner::Struct { members, span: 16 });
    edit_functions(module, |_, function| match accesses_quad(function) {
        true => access_at_once(function, scratch, longs, quad),
        false => load_words(function, scratch, pair),
    });
}

fn accesses_quad(function: &Function) -> bool {
    matches!(function.name.as_deref(), Some("load_quad" | "store_quad"))
}

fn writes_only_quads(module: &Module, scratch: Scratch) -> bool {
    let writes_word = |Function { expressions, body, .. }: &Function| {
        let is_write = |statement: &Statement| {
            matches!(*statement, Statement::Store { pointer, .. } | Statement::Atomic { pointer, .. }
                if expressions[path(expressions, pointer).0] == Expression::GlobalVariable(scratch))
        };
        body.iter().any(|statement| contains(statement, &is_write))
    };
    functions(module).any(accesses_quad)
        && functions(module).all(|function| accesses_quad(function) || !writes_word(function))
}

fn access_at_once(function: &mut Function, scratch: Scratch, longs: Handle<Type>, quad: Handle<Type>) {
    let mut body = Builder::in_place_of(function);
    let [word, two, block] =
        [Expression::FunctionArgument(0), Expression::Literal(Literal::U32(2)), Expression::GlobalVariable(scratch)]
            .map(|expression| body.add(expression));
    let base = body.add(Expression::AccessIndex { base: block, index: 0 });
    let index = body.binary(word, BinaryOperator::ShiftRight, two);
    let pointer = body.add(Expression::Access { base, index });
    let statement = if body.function.result.is_some() {
        let loaded = body.add(Expression::Load { pointer });
        Statement::Return { value: Some(body.bitcast(loaded, longs, quad)) }
    } else {
        let given = body.add(Expression::FunctionArgument(1));
        Statement::Store { pointer, value: body.bitcast(given, quad, longs) }
    };
    body.push(statement);
    *function = body.function;
}

fn load_words(function: &mut Function, scratch: Scratch, pair: Handle<Type>) {
    let mut start = Arena::new();
    let [one, two] = [1, 2].map(|number| start.literal(Literal::U32(number)));
    let is_words = |expressions: &Arena<Expression>, value: Value| {
        matches!(expressions[value], Expression::AccessIndex { base, .. }
            if expressions[base] == Expression::GlobalVariable(scratch))
    };
    let unpacked = |expressions: &mut Arena<Expression>, long: Expression| {
        let pointer = expressions.add(long);
        let expr = expressions.add(Expression::Load { pointer });
        expressions.add(Expression::Bitcast { expr, ty: pair })
    };
    expand(function, (start, Block::new()), |expressions, _, expression| {
        let Expression::Load { pointer } = expression else { return expression };
        match expressions[pointer] {
            Expression::AccessIndex { base, index } if is_words(expressions, base) => {
                let base = expressions.add(Expression::AccessIndex { base, index: index >> 2 });
                let base = unpacked(expressions, Expression::AccessIndex { base, index: index >> 1 & 1 });
                Expression::AccessIndex { base, index: index & 1 }
            }
            Expression::Access { base, index } if is_words(expressions, base) => {
                let word = expressions.add(Expression::As { expr: index, target: Scalar::U32 });
                let [long, quad] = [one, two].map(|bits| expressions.binary(word, BinaryOperator::ShiftRight, bits));
                let [index, half] = [long, word].map(|number| expressions.binary(number, BinaryOperator::And, one));
                let base = expressions.add(Expression::Access { base, index: quad });
                Expression::Access { base: unpacked(expressions, Expression::Access { base, index }), index: half }
            }
            _ => expression,
        }
    });
}

#[cfg(test)]
mod tests {
    use super::super::super::testing::*;
    use super::run;

    fn kernel(body: &str) -> String {
        let quads = include_str!("../../../../shaders/stages/quads.glsl");
        format!(
            "layout(local_size_x = 1) in; layout(binding = 0) buffer Scratch {{ uint d[]; }} scratch;
            {quads} void main() {{ {body} }}"
        )
    }

    #[test]
    fn reads_words_from_longs() {
        let mut module = parse(&kernel("store_quad(4, load_quad(8) + scratch.d[scratch.d[7]]);"));
        run(&mut module);
        validate(&module);
        assert!(module.types.iter().any(|(_, ty)| matches!(ty.inner, naga::TypeInner::Array { stride: 16, .. })));
    }

    #[test]
    fn leaves_a_module_that_writes_a_word() {
        assert_unchanged(run, &kernel("scratch.d[1] = load_quad(4).x;"));
    }
}
