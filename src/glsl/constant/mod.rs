//! Constant values and their arithmetic. Integers wrap, and what GLSL leaves undefined gives some value.

mod functions;
mod operators;

pub(crate) use functions::call;
pub(crate) use operators::{binary, construct, unary};

use half::f16;

use super::types::{Scalar, Shape};

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Value {
    Bool(bool),
    Int(i32),
    Uint(u32),
    Int64(i64),
    Uint64(u64),
    Half(f16),
    Float(f32),
    Double(f64),
}

/// A scalar, vector or matrix constant.
#[derive(Clone, Copy)]
pub(crate) struct Operand<'v> {
    pub shape: Shape,
    pub values: &'v [Value],
}

impl Operand<'_> {
    /// A component; a scalar stands for all of them.
    fn at(&self, index: usize) -> Value {
        self.values[if self.shape.is_scalar() { 0 } else { index }]
    }

    fn element(&self, column: u8, row: u8) -> Value {
        self.values[usize::from(column * self.shape.rows + row)]
    }
}

impl Value {
    pub fn scalar(self) -> Scalar {
        match self {
            Self::Bool(_) => Scalar::Bool,
            Self::Int(_) => Scalar::Int,
            Self::Uint(_) => Scalar::Uint,
            Self::Int64(_) => Scalar::Int64,
            Self::Uint64(_) => Scalar::Uint64,
            Self::Half(_) => Scalar::Half,
            Self::Float(_) => Scalar::Float,
            Self::Double(_) => Scalar::Double,
        }
    }

    pub fn real(self) -> f64 {
        match self {
            Self::Bool(value) => f64::from(u8::from(value)),
            Self::Int(value) => value.into(),
            Self::Uint(value) => value.into(),
            Self::Int64(value) => value as f64,
            Self::Uint64(value) => value as f64,
            Self::Half(value) => value.into(),
            Self::Float(value) => value.into(),
            Self::Double(value) => value,
        }
    }

    /// A `uint64_t` past the range of `i64` wraps.
    pub fn integer(self) -> i64 {
        match self {
            Self::Int64(value) => value,
            Self::Uint64(value) => value as i64,
            _ => self.real() as i64,
        }
    }

    pub fn is_true(self) -> bool {
        self.real() != 0.0
    }

    /// The first word of the value in a buffer.
    #[inline]
    pub fn bits(self) -> u32 {
        self.wide_bits() as u32
    }

    /// The value in a buffer is the low [`Scalar::bytes`] bytes of this.
    #[inline]
    pub fn wide_bits(self) -> u64 {
        match self {
            Self::Half(value) => value.to_bits().into(),
            Self::Float(value) => value.to_bits().into(),
            Self::Double(value) => value.to_bits(),
            _ => self.integer() as u64,
        }
    }

    /// One word, or for a 64-bit value two, the low one first.
    pub fn words(self) -> impl Iterator<Item = u32> {
        let bits = self.wide_bits();
        [bits as u32, (bits >> 32) as u32].into_iter().take(self.scalar().vector(1).words())
    }

    /// The inverse of [`Self::words`].
    pub fn from_words(scalar: Scalar, words: &[u32]) -> Self {
        Self::from_wide_bits(scalar, words.iter().rev().fold(0, |bits, &word| bits << 32 | u64::from(word)))
    }

    pub fn from_bits(scalar: Scalar, bits: u32) -> Self {
        Self::from_wide_bits(scalar, bits.into())
    }

    pub fn from_wide_bits(scalar: Scalar, bits: u64) -> Self {
        match scalar {
            Scalar::Bool => Self::Bool(bits != 0),
            Scalar::Int => Self::Int(bits as i32),
            Scalar::Uint => Self::Uint(bits as u32),
            Scalar::Int64 => Self::Int64(bits as i64),
            Scalar::Uint64 => Self::Uint64(bits),
            Scalar::Half => Self::Half(f16::from_bits(bits as u16)),
            Scalar::Float => Self::Float(f32::from_bits(bits as u32)),
            Scalar::Double => Self::Double(f64::from_bits(bits)),
        }
    }

    pub fn cast(self, scalar: Scalar) -> Self {
        let from_real = self.scalar().is_real();
        match scalar {
            _ if scalar == self.scalar() => self,
            Scalar::Bool => Self::Bool(self.is_true()),
            Scalar::Int if from_real => Self::Int(self.real() as i32),
            Scalar::Uint64 if from_real && self.real() > 0.0 => Self::Uint64(self.real() as u64),
            Scalar::Int | Scalar::Uint | Scalar::Int64 | Scalar::Uint64 => {
                Self::from_wide_bits(scalar, self.integer() as u64)
            }
            Scalar::Half => Self::Half(f16::from_f64(self.real())),
            Scalar::Float => Self::Float(self.real() as f32),
            Scalar::Double => Self::Double(self.real()),
        }
    }
}
