//! Built-in functions on constants.

use super::operators::scalar_binary;
use super::{Operand, Value};
use crate::glsl::builtins::Builtin;
use crate::glsl::types::{Scalar, Shape};

/// `None` for a function that is never constant.
pub(crate) fn call(function: Builtin, arguments: &[Operand<'_>], result: Shape) -> Option<Vec<Value>> {
    let first = arguments.first()?;
    if let Some(reals) = geometric(function, arguments, result) {
        return Some(reals.into_iter().map(|real| Value::Double(real).cast(result.scalar)).collect());
    }
    match function {
        Builtin::Any => Some(vec![Value::Bool(first.values.iter().any(|value| value.is_true()))]),
        Builtin::All => Some(vec![Value::Bool(first.values.iter().all(|value| value.is_true()))]),
        Builtin::Repack => Some(repack(first, result)),
        Builtin::PackUnorm | Builtin::PackSnorm | Builtin::PackHalf => {
            Some(vec![Value::Uint(pack(function, first.values))])
        }
        Builtin::UnpackUnorm | Builtin::UnpackSnorm | Builtin::UnpackHalf => {
            Some(unpack(function, first.at(0).bits(), result.rows))
        }
        _ => {
            let at = |index| [0, 1, 2, 3].map(|which: usize| arguments[which.min(arguments.len() - 1)].at(index));
            // Other functions can take arguments of several sizes, which `at` cannot index.
            let same_size =
                |argument: &Operand<'_>| argument.shape.is_scalar() || argument.values.len() == result.components();
            arguments.iter().all(same_size).then_some(())?;
            (0..result.components())
                .map(|index| component(function, at(index), arguments.len(), result.scalar))
                .collect()
        }
    }
}

fn component(function: Builtin, [a, b, c, d]: [Value; 4], count: usize, scalar: Scalar) -> Option<Value> {
    use Builtin::*;
    let (x, y, z) = (a.real(), b.real(), c.real());
    let bits = |word: u32| Some(Value::from_bits(scalar, word));
    let mask = |width: Value| (1_u64 << width.integer().clamp(0, 32)).wrapping_sub(1) as u32;
    let real = match function {
        Radians => x.to_radians(),
        Degrees => x.to_degrees(),
        Sin => x.sin(),
        Cos => x.cos(),
        Tan => x.tan(),
        Asin => x.asin(),
        Acos => x.acos(),
        Atan if count == 2 => x.atan2(y),
        Atan => x.atan(),
        Sinh => x.sinh(),
        Cosh => x.cosh(),
        Tanh => x.tanh(),
        Asinh => x.asinh(),
        Acosh => x.acosh(),
        Atanh => x.atanh(),
        Pow => x.powf(y),
        Exp => x.exp(),
        Log => x.ln(),
        Exp2 => x.exp2(),
        Log2 => x.log2(),
        Sqrt => x.sqrt(),
        InverseSqrt => x.sqrt().recip(),
        Abs if scalar.is_integer() => return Some(Value::from_wide_bits(scalar, a.integer().unsigned_abs())),
        Min if scalar.is_integer() => return Some(if b < a { b } else { a }),
        Max if scalar.is_integer() => return Some(if b > a { b } else { a }),
        Clamp if scalar.is_integer() => {
            return Some(if a < b { b } else { a }).map(|low| if low > c { c } else { low });
        }
        Abs => x.abs(),
        Sign => f64::from(i8::from(x > 0.0) - i8::from(x < 0.0)),
        Floor => x.floor(),
        Trunc => x.trunc(),
        RoundEven => x.round_ties_even(),
        Ceil => x.ceil(),
        Fract => x - x.floor(),
        // The quotient is rounded first, as it is at run time.
        Mod => x - y * Value::Double(x / y).cast(scalar).real().floor(),
        Min => x.min(y),
        Max => x.max(y),
        Clamp => x.max(y).min(z),
        Mix if c.scalar() == Scalar::Bool => return Some(if c.is_true() { b } else { a }),
        Mix => x * (1.0 - z) + y * z,
        Step => f64::from(u8::from(y >= x)),
        SmoothStep => {
            let t = ((z - x) / (y - x)).clamp(0.0, 1.0);
            t * t * (3.0 - 2.0 * t)
        }
        Fma => x * y + z,
        // GPUs flush a result that is too small to be normal.
        Ldexp if scalar == Scalar::Float && (x * y.exp2()).abs() < f32::MIN_POSITIVE.into() => 0.0_f64.copysign(x),
        Ldexp => x * (y / 2.0).floor().exp2() * (y / 2.0).ceil().exp2(),
        MatrixCompMult => x * y,
        IsNan => return Some(Value::Bool(x.is_nan())),
        IsInf => return Some(Value::Bool(x.is_infinite())),
        Not => return Some(Value::Bool(!a.is_true())),
        Compare(operator) => return Some(scalar_binary(operator, a, b)),
        BitCast => return Some(Value::from_wide_bits(scalar, a.wide_bits())),
        BitfieldReverse => return bits(a.bits().reverse_bits()),
        BitCount => return bits(a.bits().count_ones()),
        FindLsb => return bits(if a.bits() == 0 { u32::MAX } else { a.bits().trailing_zeros() }),
        FindMsb => return bits(if x < 0.0 { !a.bits() } else { a.bits() }.checked_ilog2().unwrap_or(u32::MAX)),
        BitfieldExtract => {
            let field = a.bits().wrapping_shr(b.bits()) & mask(c);
            let negative = scalar == Scalar::Int && field > mask(c) >> 1;
            return bits(if negative { field | !mask(c) } else { field });
        }
        BitfieldInsert => {
            let place = mask(d).wrapping_shl(c.bits());
            return bits((a.bits() & !place) | (b.bits().wrapping_shl(c.bits()) & place));
        }
        DerivativeX | DerivativeY | Fwidth => 0.0,
        _ => return None,
    };
    Some(Value::Double(real).cast(scalar))
}

fn geometric(function: Builtin, arguments: &[Operand<'_>], result: Shape) -> Option<Vec<f64>> {
    use Builtin::*;
    let reals = |which: usize| {
        arguments.get(which).map_or(Vec::new(), |operand| operand.values.iter().map(|value| value.real()).collect())
    };
    let (a, b, c) = (reals(0), reals(1), reals(2));
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(x, y)| x * y).sum::<f64>();
    let scale = |factor: f64| a.iter().map(|x| x * factor).collect();
    let blend = |p: f64, q: f64| a.iter().zip(&b).map(|(x, y)| p * x + q * y).collect::<Vec<f64>>();
    let size = usize::from(arguments[0].shape.rows);
    let cells =
        (0..usize::from(result.columns)).flat_map(|column| (0..usize::from(result.rows)).map(move |row| (column, row)));
    Some(match function {
        Length => vec![dot(&a, &a).sqrt()],
        Distance => vec![dot(&blend(1.0, -1.0), &blend(1.0, -1.0)).sqrt()],
        Dot => vec![dot(&a, &b)],
        Cross => (0..3).map(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]).collect(),
        Normalize => scale(dot(&a, &a).sqrt().recip()),
        FaceForward => scale(if dot(&c, &b) < 0.0 { 1.0 } else { -1.0 }),
        Reflect => blend(1.0, -2.0 * dot(&a, &b)),
        Refract => {
            let (cosine, eta) = (dot(&a, &b), c[0]);
            let k = 1.0 - eta * eta * (1.0 - cosine * cosine);
            if k < 0.0 { vec![0.0; size] } else { blend(eta, -(eta * cosine + k.sqrt())) }
        }
        OuterProduct => cells.map(|(column, row)| a[row] * b[column]).collect(),
        Transpose => cells.map(|(column, row)| a[row * size + column]).collect(),
        Determinant => vec![determinant(&a, size)],
        Inverse => cells.map(|(column, row)| cofactor(&a, size, row, column) / determinant(&a, size)).collect(),
        _ => return None,
    })
}

fn determinant(matrix: &[f64], size: usize) -> f64 {
    if size == 0 { 1.0 } else { (0..size).map(|row| matrix[row] * cofactor(matrix, size, 0, row)).sum() }
}

fn cofactor(matrix: &[f64], size: usize, column: usize, row: usize) -> f64 {
    let kept = (0..size * size).filter(|index| index / size != column && index % size != row);
    let minor: Vec<f64> = kept.map(|index| matrix[index]).collect();
    determinant(&minor, size - 1) * if (column + row) & 1 == 0 { 1.0 } else { -1.0 }
}

fn repack(operand: &Operand<'_>, result: Shape) -> Vec<Value> {
    let size = |shape: Shape| shape.scalar.bytes() as usize;
    let parts =
        operand.values.iter().flat_map(|value| value.wide_bits().to_le_bytes().into_iter().take(size(operand.shape)));
    let bytes: Vec<u8> = parts.collect();
    let joined = |chunk: &[u8]| chunk.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
    bytes.chunks(size(result)).map(|chunk| Value::from_wide_bits(result.scalar, joined(chunk))).collect()
}

fn pack(function: Builtin, values: &[Value]) -> u32 {
    let width = 32 / values.len() as u32;
    let mask = (1_u32 << width) - 1;
    let field = |real: f32| match function {
        Builtin::PackUnorm => (real.clamp(0.0, 1.0) * mask as f32).round_ties_even() as u32,
        Builtin::PackSnorm => (real.clamp(-1.0, 1.0) * (mask >> 1) as f32).round_ties_even() as i32 as u32 & mask,
        _ => half::f16::from_f32(real).to_bits().into(),
    };
    values.iter().rev().fold(0, |word, value| (word << width) | field(value.real() as f32))
}

fn unpack(function: Builtin, word: u32, count: u8) -> Vec<Value> {
    let width = 32 / u32::from(count);
    let mask = (1_u32 << width) - 1;
    let real = |field: u32| match function {
        Builtin::UnpackUnorm => field as f32 / mask as f32,
        Builtin::UnpackSnorm => {
            ((((field << (32 - width)) as i32) >> (32 - width)) as f32 / (mask >> 1) as f32).max(-1.0)
        }
        _ => half::f16::from_bits(field as u16).to_f32(),
    };
    (0..u32::from(count)).map(|index| Value::Float(real((word >> (index * width)) & mask))).collect()
}
