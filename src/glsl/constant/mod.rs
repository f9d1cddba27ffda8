//! Constant values and their arithmetic. Integers wrap, and what GLSL leaves undefined gives some value.

mod functions;
mod operators;

pub(crate) use functions::call;
pub(crate) use operators::{binary, construct, unary};

use super::types::{Scalar, Shape};

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Value {
    Bool(bool),
    Int(i32),
    Uint(u32),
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
            Self::Float(_) => Scalar::Float,
            Self::Double(_) => Scalar::Double,
        }
    }

    pub fn real(self) -> f64 {
        match self {
            Self::Bool(value) => f64::from(u8::from(value)),
            Self::Int(value) => value.into(),
            Self::Uint(value) => value.into(),
            Self::Float(value) => value.into(),
            Self::Double(value) => value,
        }
    }

    pub fn integer(self) -> i64 {
        self.real() as i64
    }

    pub fn is_true(self) -> bool {
        self.real() != 0.0
    }

    /// The word that holds the value in a buffer.
    pub fn bits(self) -> u32 {
        match self {
            Self::Float(value) => value.to_bits(),
            _ => self.integer() as u32,
        }
    }

    pub fn from_bits(scalar: Scalar, bits: u32) -> Self {
        if scalar == Scalar::Float { Self::Float(f32::from_bits(bits)) } else { Self::Uint(bits).cast(scalar) }
    }

    pub fn cast(self, scalar: Scalar) -> Self {
        match (scalar, self) {
            _ if scalar == self.scalar() => self,
            (Scalar::Bool, _) => Self::Bool(self.is_true()),
            (Scalar::Int, Self::Uint(value)) => Self::Int(value as i32),
            (Scalar::Int, _) => Self::Int(self.real() as i32),
            (Scalar::Uint, _) => Self::Uint(self.integer() as u32),
            (Scalar::Float, _) => Self::Float(self.real() as f32),
            (Scalar::Double, _) => Self::Double(self.real()),
        }
    }
}
