//! How scalars are kept in the words of a buffer. No other file knows how many words a scalar takes.

use super::{Sum, View};
use crate::glsl::tree::BinaryOp;
use crate::glsl::types::{Scalar, Shape, Type};
use crate::lower::GlobalName;
use crate::lower::text::{Operand, Printer};

/// In bytes.
pub(crate) const WORD: u32 = 4;

const UINT: Shape = Scalar::Uint.vector(1);

/// What an array of words is declared as an array of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::lower) enum Element {
    /// `uint`
    Word,
    /// `uvec4`, since the elements of an array in a uniform block are 16 bytes apart.
    Quad,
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
        if self.element == Element::Word {
            return self.element_at(UINT, offset);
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

impl Printer<'_> {
    /// The scalar or vector that starts `bytes` into a view.
    pub fn load_vector(&mut self, array: &WordArray, view: &View, shape: Shape, bytes: u32) -> Operand {
        let (offset, stride) = (view.offset.further(bytes), view.component_stride(shape.scalar));
        match shape.scalar {
            Scalar::Uint | Scalar::Int | Scalar::Bool => array.words(&offset, shape.rows, stride).cast(shape),
            Scalar::Float => {
                Operand::call(shape, word_to_scalar(shape.scalar), [&array.words(&offset, shape.rows, stride)])
            }
            _ => self.unsupported("double precision"),
        }
    }

    /// `value` is a named scalar or vector.
    pub fn store_vector(&mut self, array: &WordArray, view: &View, value: &Operand, scalar: Scalar) {
        for (component, row) in value.components().into_iter().zip(0..) {
            let offset = view.offset.further(row * view.component_stride(scalar));
            let word = match scalar {
                Scalar::Uint | Scalar::Int | Scalar::Bool => component.cast(UINT),
                Scalar::Float => Operand::call(UINT, "floatBitsToUint", [&component]),
                _ => self.unsupported("double precision"),
            };
            self.assign(&array.word(&offset), &word);
        }
    }
}
