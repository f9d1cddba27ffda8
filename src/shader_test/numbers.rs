//! The numbers of a test, by the GLSL type that it names for them.

use std::fmt;

use super::words::{Step, Words, parse_float, parse_integer};

/// One component of a uniform, an attribute or a buffer.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Number {
    Float(f32),
    Int(i32),
    Uint(u32),
    Double(f64),
    Int64(i64),
    Uint64(u64),
}

/// With all 64 bits, and negative ones in two's complement.
fn parse_long(word: &str) -> Option<u64> {
    let digits = word.trim_start_matches('-').trim_end_matches(['u', 'U', 'l', 'L']);
    let value = match digits.strip_prefix("0x").or_else(|| digits.strip_prefix("0X")) {
        Some(hexadecimal) => u64::from_str_radix(hexadecimal, 16).ok()?,
        None => digits.parse().ok()?,
    };
    Some(if word.starts_with('-') { value.wrapping_neg() } else { value })
}

/// A hexadecimal integer gives the bits of the double.
fn parse_double(word: &str) -> Option<f64> {
    match word.starts_with("0x") {
        true => parse_long(word).map(f64::from_bits),
        false => word.parse().ok().or_else(|| word.trim_end_matches(['l', 'L', 'f', 'F']).parse().ok()),
    }
}

impl Number {
    /// The zero of a scalar, vector or matrix type.
    pub fn zero(ty: &str) -> Self {
        match ty.as_bytes() {
            [b'd', ..] => Self::Double(0.0),
            [b'i', ..] if ty.contains("64") => Self::Int64(0),
            [b'u', ..] if ty.contains("64") => Self::Uint64(0),
            [b'i' | b'b', ..] => Self::Int(0),
            [b'u', ..] => Self::Uint(0),
            _ => Self::Float(0.0),
        }
    }

    pub fn bytes(self) -> Vec<u8> {
        match self {
            Self::Float(value) => value.to_le_bytes().into(),
            Self::Int(value) => value.to_le_bytes().into(),
            Self::Uint(value) => value.to_le_bytes().into(),
            Self::Double(value) => value.to_le_bytes().into(),
            Self::Int64(value) => value.to_le_bytes().into(),
            Self::Uint64(value) => value.to_le_bytes().into(),
        }
    }

    /// The number of the same type that `bytes` start with.
    pub fn read_like(self, bytes: &[u8]) -> Option<Self> {
        Some(match self {
            Self::Float(_) => Self::Float(f32::from_le_bytes(*bytes.first_chunk()?)),
            Self::Int(_) => Self::Int(i32::from_le_bytes(*bytes.first_chunk()?)),
            Self::Uint(_) => Self::Uint(u32::from_le_bytes(*bytes.first_chunk()?)),
            Self::Double(_) => Self::Double(f64::from_le_bytes(*bytes.first_chunk()?)),
            Self::Int64(_) => Self::Int64(i64::from_le_bytes(*bytes.first_chunk()?)),
            Self::Uint64(_) => Self::Uint64(u64::from_le_bytes(*bytes.first_chunk()?)),
        })
    }

    pub fn real(self) -> f64 {
        match self {
            Self::Float(value) => value.into(),
            Self::Int(value) => value.into(),
            Self::Uint(value) => value.into(),
            Self::Double(value) => value,
            Self::Int64(value) => value as f64,
            Self::Uint64(value) => value as f64,
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int64(value) => value.fmt(f),
            Self::Uint64(value) => value.fmt(f),
            _ => self.real().fmt(f),
        }
    }
}

impl Words<'_> {
    /// One component of the type `ty`.
    pub fn number(&mut self, ty: &str) -> Step<Number> {
        self.parsed("a number", |word| match Number::zero(ty) {
            Number::Float(_) => parse_float(word).map(Number::Float),
            Number::Int(_) => parse_integer(word).map(|value| Number::Int(value as i32)),
            Number::Uint(_) => parse_integer(word).map(|value| Number::Uint(value as u32)),
            Number::Double(_) => parse_double(word).map(Number::Double),
            Number::Int64(_) => parse_long(word).map(|value| Number::Int64(value as i64)),
            Number::Uint64(_) => parse_long(word).map(Number::Uint64),
        })
    }
}
