//! How scalars are kept in the words of a buffer. No other file knows how many words a scalar takes.

use super::{Sum, View};
use crate::glsl::builtins::AtomicOp;
use crate::glsl::tree::BinaryOp;
use crate::glsl::types::{Scalar, Shape, Type};
use crate::lower::text::{Operand, Printer};
use crate::lower::{GlobalName, Placeholder};

/// In bytes.
pub(crate) const WORD: u32 = 4;

const UINT: Shape = Scalar::Uint.vector(1);
const TWO_WORDS: Shape = Scalar::Uint.vector(2);

/// What an array of words is declared as an array of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::lower) enum Element {
    /// `uint`
    Word,
    /// `uvec4`, since the elements of an array in a uniform block are 16 bytes apart.
    Quad,
    /// No array at all: each word is a member, whose name ends in its number.
    Member,
}

/// An array of words that is already declared.
#[derive(Clone)]
pub(in crate::lower) struct WordArray {
    /// The global that it is, or is a member of.
    pub global: GlobalName<'static>,
    pub text: String,
    pub element: Element,
}

impl WordArray {
    /// The array `d` that is all of a block.
    pub fn in_block(global: GlobalName<'static>, element: Element) -> Self {
        Self { global, text: format!("{global}.d"), element }
    }

    fn element_at(&self, shape: Shape, offset: &Sum) -> Operand {
        Operand::place(shape, format!("{}[{}]", self.text, offset.in_units(WORD * u32::from(shape.rows)).bare()))
    }

    /// The word that holds the byte at `offset`.
    fn word(&self, offset: &Sum) -> Operand {
        match self.element {
            Element::Word => return self.element_at(UINT, offset),
            Element::Member => return Operand::place(UINT, format!("{}{}", self.text, offset.constant / WORD)),
            Element::Quad => {}
        }
        let quad = self.element_at(Scalar::Uint.vector(4), offset);
        match offset.remainder(4 * WORD) {
            Some(bytes) => quad.swizzle(&[(bytes / WORD) as u8]),
            None => quad.index(&Operand::binary(Type::INT, &offset.in_units(WORD), BinaryOp::BitAnd, &Operand::int(3))),
        }
    }

    /// `count` words that are `stride` bytes apart, as one scalar or vector.
    fn words(&self, offset: &Sum, count: u8, stride: u32) -> Operand {
        let in_one_quad = offset.remainder(4 * WORD).filter(|bytes| bytes / WORD + u32::from(count) <= 4);
        if let Some(bytes) = in_one_quad.filter(|_| self.element == Element::Quad && stride == WORD) {
            return self.element_at(Scalar::Uint.vector(4), offset).slice((bytes / WORD) as u8, count);
        }
        vector_of((0..u32::from(count)).map(|at| self.word(&offset.further(at * stride))).collect())
    }
}

fn vector_of(mut components: Vec<Operand>) -> Operand {
    match components[0].ty.shape() {
        Some(shape) if components.len() > 1 => {
            Operand::construct(shape.scalar.vector(components.len() as u8), &components)
        }
        _ => components.remove(0),
    }
}

/// The function or constructor that makes a 32-bit scalar from its word.
pub(crate) fn word_to_scalar(scalar: Scalar) -> &'static str {
    if scalar == Scalar::Float { "uintBitsToFloat" } else { scalar.name() }
}

/// Which half of its word the 16-bit value at `offset` is: 0 for the low one.
fn half_of_word(offset: &Sum) -> Operand {
    match offset.remainder(WORD) {
        Some(bytes) => Operand::int(bytes as i32 / 2),
        None => Operand::binary(Type::INT, &offset.in_units(2), BinaryOp::BitAnd, &Operand::int(1)),
    }
}

impl Printer<'_> {
    /// The same bits as another scalar or vector of the same size.
    pub fn bitcast(&mut self, value: &Operand, shape: Shape) -> Operand {
        self.call_placeholder(Placeholder::Bitcast, shape.into(), &[value])
    }

    /// The scalar or vector that starts `bytes` into a view.
    pub fn load_vector(&mut self, array: &WordArray, view: &View, shape: Shape, bytes: u32) -> Operand {
        let (offset, stride) = (view.offset.further(bytes), view.component_stride(shape.scalar));
        let (one, offsets) =
            (shape.scalar.vector(1), (0..u32::from(shape.rows)).map(|row| offset.further(row * stride)));
        match shape.scalar {
            Scalar::Uint | Scalar::Int | Scalar::Bool => array.words(&offset, shape.rows, stride).cast(shape),
            Scalar::Float => {
                Operand::call(shape, word_to_scalar(shape.scalar), [&array.words(&offset, shape.rows, stride)])
            }
            Scalar::Half => {
                let pair =
                    |offset: &Sum| Operand::call(Scalar::Float.vector(2), "unpackHalf2x16", [&array.word(offset)]);
                vector_of(offsets.map(|offset| pair(&offset).index(&half_of_word(&offset))).collect()).cast(shape)
            }
            Scalar::Double | Scalar::Int64 | Scalar::Uint64 => {
                let components = offsets.map(|offset| self.bitcast(&array.words(&offset, 2, WORD), one)).collect();
                self.construct_numeric(shape, components)
            }
        }
    }

    /// `value` is a named scalar or vector.
    pub fn store_vector(&mut self, array: &WordArray, view: &View, value: &Operand, scalar: Scalar) {
        for (component, row) in value.components().into_iter().zip(0..) {
            let offset = view.offset.further(row * view.component_stride(scalar));
            match scalar {
                Scalar::Uint | Scalar::Int | Scalar::Bool => self.assign(&array.word(&offset), &component.cast(UINT)),
                Scalar::Float => {
                    self.assign(&array.word(&offset), &Operand::call(UINT, "floatBitsToUint", [&component]))
                }
                Scalar::Half => self.store_half(array, &offset, &component),
                Scalar::Double | Scalar::Int64 | Scalar::Uint64 => {
                    let words = self.bitcast(&component, TWO_WORDS);
                    for (word, at) in self.temporary(&words).components().iter().zip(0..) {
                        self.assign(&array.word(&offset.further(at * WORD)), word);
                    }
                }
            }
        }
    }

    /// Another invocation may be writing the other half of the word, so this takes atomics.
    fn store_half(&mut self, array: &WordArray, offset: &Sum, value: &Operand) {
        let (word, shift) = (offset.in_units(WORD), format!("(uint({}) * 16u)", half_of_word(offset)));
        let bits = Operand::formula(UINT, format!("packHalf2x16(vec2(float({value}), 0.0)) << {shift}"));
        self.atomic(
            AtomicOp::And,
            Scalar::Uint,
            array,
            &word,
            &[Operand::formula(UINT, format!("~(0xffffu << {shift})"))],
        );
        self.atomic(AtomicOp::Or, Scalar::Uint, array, &word, &[bits]);
    }
}
