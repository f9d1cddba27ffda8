//! In a fragment shader, lavapipe 22.3 loads each scalar of a uniform eight times, once for each invocation. Those loads
//! are half of the code of a lit material, and slow both to compile and to run.
//!
//! So a block becomes an array of words. At the start each invocation loads a different word of a row of eight, and a
//! use takes its word from the invocation that has it, which is one instruction.
//!
//! ```text
//! u.x, in word 13    ->    subgroupShuffle(row, 5)    where    row = words[8 + gl_SubgroupInvocationID]
//! ```
//!
//! Vulkan leaves a value from an inactive invocation undefined. This version computes all eight, whichever are active.

use std::collections::BTreeMap;
use std::num::NonZeroU32;

use naga::{
    AddressSpace, Arena, ArraySize, BinaryOperator, Block, BuiltIn, Expression, Function, GatherMode, GlobalVariable,
    Handle, Literal, MathFunction, Module, Scalar, Span, Statement, Type, TypeInner, VectorSize,
};
use rustc_hash::FxHashMap;

use super::accesses::{Step, step};
use super::builtin_input;
use crate::compile::ir::{Append, Value, add_global, add_type, edit_functions, part_count, part_type, settle};

pub(super) const INVOCATIONS: u32 = 8;

type Global = Handle<GlobalVariable>;

/// What a pointer into a block points at.
#[derive(Clone, Copy)]
struct Place {
    block: Global,
    ty: Handle<Type>,
    /// In words.
    offset: u32,
    index: Option<Index>,
}

/// The words that indices add to an offset at run time.
#[derive(Clone, Copy)]
struct Index {
    words: Value,
    is_multiple_of_four: bool,
}

/// The variable that holds each row that is read, by its block and its first word.
type Rows = BTreeMap<(Global, u32), Global>;

pub(super) fn run(module: &mut Module) {
    let quads = |(block, global): (Global, &GlobalVariable)| {
        let suits = global.space == AddressSpace::Uniform && has_only_words(module, global.ty);
        let bytes = suits.then(|| module.types[global.ty].inner.size(module.to_ctx()))?;
        // A larger type would ask for a larger binding.
        Some((block, NonZeroU32::new(bytes / 16).filter(|_| bytes.is_multiple_of(16))?))
    };
    let blocks: Vec<_> = module.global_variables.iter().filter_map(quads).collect();
    if blocks.is_empty() {
        return;
    }
    let (mut rows, word) = (Rows::new(), add_type(module, TypeInner::Scalar(Scalar::F32)));
    let is_block = |global: Global| blocks.iter().any(|block| block.0 == global);
    edit_functions(module, |module, function| {
        let names_block = |(_, it): (_, &Expression)| matches!(*it, Expression::GlobalVariable(it) if is_block(it));
        if function.expressions.iter().any(names_block) {
            let (expressions, (start, loaded_rows, shuffled, quads)) = (&mut function.expressions, Default::default());
            let mut rewriter =
                Rewriter { module, expressions, rows: &mut rows, word, start, loaded_rows, shuffled, quads };
            rewriter.rewrite(is_block);
            function.body.splice(..0, rewriter.start);
            settle(function);
        }
    });
    let base = add_type(module, TypeInner::Vector { size: VectorSize::Quad, scalar: Scalar::F32 });
    for &(block, quads) in &blocks {
        let words = TypeInner::Array { base, size: ArraySize::Constant(quads), stride: 16 };
        module.global_variables[block].ty = add_type(module, words);
    }
    load_rows(module, &rows);
}

fn has_only_words(module: &Module, ty: Handle<Type>) -> bool {
    match module.types[ty].inner {
        TypeInner::Struct { ref members, .. } => members.iter().all(|member| has_only_words(module, member.ty)),
        TypeInner::Array { base, size: ArraySize::Constant(_), .. } => has_only_words(module, base),
        ref other => other.scalar_width() == Some(4),
    }
}

/// The words from one part of an array, a matrix or a vector to the next.
fn stride(ty: &TypeInner) -> u32 {
    match *ty {
        TypeInner::Array { stride, .. } => stride / 4,
        TypeInner::Matrix { rows, .. } => u32::from(rows as u8).next_power_of_two(),
        _ => 1,
    }
}

fn length(ty: &TypeInner) -> Option<u32> {
    if let TypeInner::Vector { size, .. } = *ty { Some(size as u32) } else { part_count(ty) }
}

impl Place {
    fn part(self, module: &mut Module, index: u32) -> Option<Self> {
        let offset = match &module.types[self.ty].inner {
            TypeInner::Struct { members, .. } => members.get(index as usize)?.offset / 4,
            other => index.min(length(other)? - 1) * stride(other),
        };
        Some(Self { ty: part_type(module, self.ty, index)?, offset: self.offset + offset, ..self })
    }
}

/// Rewrites one function.
struct Rewriter<'r> {
    module: &'r mut Module,
    expressions: &'r mut Arena<Expression>,
    rows: &'r mut Rows,
    /// `float`, which most words are.
    word: Handle<Type>,
    /// The shuffles, with which the function will start.
    start: Block,
    loaded_rows: FxHashMap<(Global, u32), Value>,
    shuffled: FxHashMap<(Global, u32), Value>,
    /// The vectors that the present load has read at an index.
    quads: FxHashMap<u32, Value>,
}

impl Rewriter<'_> {
    /// A pointer is left as a number: what it adds at run time, or zero. Only an invalid function gives `None`.
    fn rewrite(&mut self, is_block: impl Fn(Global) -> bool) -> Option<()> {
        let mut places = FxHashMap::default();
        for value in self.expressions.iter().map(|(value, _)| value).collect::<Vec<_>>() {
            let (whole, step) = match self.expressions[value] {
                Expression::GlobalVariable(block) if is_block(block) => {
                    (Place { block, ty: self.module.global_variables[block].ty, offset: 0, index: None }, None)
                }
                Expression::AccessIndex { base, index } if places.contains_key(&base) => {
                    (places[&base], Some(Step::Known(index)))
                }
                Expression::Access { base, index } if places.contains_key(&base) => {
                    (places[&base], Some(step(self.expressions, index)))
                }
                Expression::Load { pointer } if places.contains_key(&pointer) => {
                    self.quads.clear();
                    self.expressions[value] = self.load(places[&pointer])?;
                    continue;
                }
                _ => continue,
            };
            self.expressions[value] = Expression::Literal(Literal::U32(0));
            let mut place = step.map_or(Some(whole), |step| whole.part(self.module, step.index()))?;
            if let Some(Step::Chosen(index)) = step {
                place.index = Some(self.add_index(whole, index, value)?);
            }
            places.insert(value, place);
        }
        Some(())
    }

    /// Makes `words` the sum of all indices so far. As in naga, an index beyond the end means the last part.
    fn add_index(&mut self, whole: Place, index: Value, words: Value) -> Option<Index> {
        let (ty, expressions) = (&self.module.types[whole.ty].inner, &mut *self.expressions);
        let is_multiple_of_four =
            stride(ty).is_multiple_of(4) && whole.index.is_none_or(|index| index.is_multiple_of_four);
        let [last, stride] = [length(ty)? - 1, stride(ty)].map(|number| expressions.literal(Literal::U32(number)));
        let arg = expressions.add(Expression::As { expr: index, target: Scalar::U32 });
        let left =
            expressions.add(Expression::Math { fun: MathFunction::Min, arg, arg1: Some(last), arg2: None, arg3: None });
        let mut sum = Expression::Binary { op: BinaryOperator::Multiply, left, right: stride };
        if let Some(earlier) = whole.index {
            sum = Expression::Binary { op: BinaryOperator::Add, left: expressions.add(sum), right: earlier.words };
        }
        expressions[words] = sum;
        Some(Index { words, is_multiple_of_four })
    }

    fn load(&mut self, place: Place) -> Option<Expression> {
        let Some(count) = length(&self.module.types[place.ty].inner) else {
            return Some(Expression::Bitcast { expr: self.word(place), ty: place.ty });
        };
        let part = |index| {
            let part = place.part(self.module, index)?;
            if part.ty == self.word {
                return Some(self.word(part));
            }
            let loaded = self.load(part)?;
            Some(self.expressions.add(loaded))
        };
        Some(Expression::Compose { ty: place.ty, components: (0..count).map(part).collect::<Option<_>>()? })
    }

    /// An index can differ between invocations, so each loads such a word for itself.
    fn word(&mut self, Place { block, offset, index, .. }: Place) -> Value {
        let Some(Index { words, is_multiple_of_four }) = index else { return self.shuffle(block, offset) };
        if !is_multiple_of_four {
            return load_word(self.expressions, block, words, offset);
        }
        let base = *self.quads.entry(offset / 4).or_insert_with(|| {
            let (pointer, _) = quad_of(self.expressions, block, words, offset);
            self.expressions.add(Expression::Load { pointer })
        });
        Step::Known(offset % 4).take(self.expressions, base)
    }

    fn shuffle(&mut self, block: Global, offset: u32) -> Value {
        *self.shuffled.entry((block, offset)).or_insert_with(|| {
            let row = (block, offset - offset % INVOCATIONS);
            let argument = *self.loaded_rows.entry(row).or_insert_with(|| {
                let add = || add_global(self.module, "row", AddressSpace::Private, Scalar::F32);
                self.expressions.load(*self.rows.entry(row).or_insert_with(add))
            });
            let mode = GatherMode::Shuffle(self.expressions.literal(Literal::U32(offset % INVOCATIONS)));
            let result = self.expressions.add(Expression::SubgroupOperationResult { ty: self.word });
            self.start.push(Statement::SubgroupGather { mode, argument, result }, Span::UNDEFINED);
            result
        })
    }
}

fn with_number(expressions: &mut Arena<Expression>, value: Value, op: BinaryOperator, number: u32) -> Value {
    let number = expressions.literal(Literal::U32(number));
    expressions.binary(value, op, number)
}

/// A pointer to the vector that holds word `index + offset`, and that sum.
fn quad_of(expressions: &mut Arena<Expression>, block: Global, index: Value, offset: u32) -> (Value, Value) {
    let word = with_number(expressions, index, BinaryOperator::Add, offset);
    let index = with_number(expressions, word, BinaryOperator::ShiftRight, 2);
    let base = expressions.add(Expression::GlobalVariable(block));
    (expressions.add(Expression::Access { base, index }), word)
}

fn load_word(expressions: &mut Arena<Expression>, block: Global, index: Value, offset: u32) -> Value {
    let (base, word) = quad_of(expressions, block, index, offset);
    let index = with_number(expressions, word, BinaryOperator::And, 3);
    let pointer = expressions.add(Expression::Access { base, index });
    expressions.add(Expression::Load { pointer })
}

/// Before any branch, so that the driver masks none of it.
fn load_rows(module: &mut Module, rows: &Rows) {
    if rows.is_empty() {
        return;
    }
    let unsigned = add_type(module, TypeInner::Scalar(Scalar::U32));
    let entry = &mut module.entry_points[0].function;
    let invocation = builtin_input(entry, BuiltIn::SubgroupInvocationId, unsigned);
    let Function { expressions, body, .. } = entry;
    let load = |(&(block, first), &row)| {
        let value = load_word(expressions, block, invocation, first);
        Statement::Store { pointer: expressions.add(Expression::GlobalVariable(row)), value }
    };
    body.splice(..0, rows.iter().map(load).collect::<Vec<_>>().into());
    settle(entry);
}

#[cfg(test)]
mod tests {
    use super::super::super::testing::*;
    use super::run;

    fn shader(members: &str, value: &str) -> String {
        format!(
            "layout(binding = 0) uniform B {{ {members} }} b; layout(location = 0) out vec4 o;
            void main() {{ o = vec4({value}); }}"
        )
    }

    #[test]
    fn shuffles_known_words_and_loads_the_others() {
        let mut module = parse(&shader("vec4 steps[2]; int at; vec2 size;", "b.steps[b.at].xy, b.size"));
        crate::compile::narrow_loads::narrow_loads(&mut module);
        assert_snapshot!(before_and_after(run, module));
    }

    #[test]
    fn leaves_a_block_with_wider_scalars() {
        assert_unchanged(run, &shader("dvec2 wide; vec4 tint;", "b.tint"));
    }
}
