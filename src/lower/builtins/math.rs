//! Built-in functions of values alone.
//!
//! ```glsl
//! dot(a, b), isnan(x)   // become, for scalars   a * b, (floatBitsToUint(x) & 0x7fffffffu) > 0x7f800000u
//! ```

use crate::glsl::builtins::{Builtin, Overload};
use crate::glsl::tree::BinaryOp;
use crate::glsl::types::{Holds, Scalar, Shape};
use crate::lower::text::{Operand, Printer};

/// By its bits, since a driver may assume that no float is NaN.
fn classify(function: Builtin, magnitude: &Operand, shape: Shape) -> Operand {
    let (operator, name) = if function == Builtin::IsNan { (">", "greaterThan") } else { ("==", "equal") };
    let text = match shape.is_scalar() {
        true => format!("{magnitude} {operator} 0x7f800000u"),
        false => format!("{name}({magnitude}, {}(0x7f800000u))", shape.of(Scalar::Uint)),
    };
    Operand::formula(shape.of(Scalar::Bool), text)
}

impl Printer<'_> {
    /// naga knows few functions of 16-bit floats, so they are computed in 32 bits.
    fn math_of_other_widths(
        &mut self,
        overload: &Overload,
        values: &[Operand],
        shape: Shape,
        result: Shape,
    ) -> Option<Operand> {
        let is_32_bits = shape.scalar.bytes() == 4 && result.scalar.bytes() == 4;
        if overload.function == Builtin::Repack || (overload.function == Builtin::BitCast && !is_32_bits) {
            return Some(self.bitcast(&values[0], result));
        }
        if shape.scalar.is_long() {
            return self.long_math(overload.function, values, shape);
        }
        if values.iter().all(|value| !value.ty.holds(Holds::HALF)) {
            return None;
        }
        let widen = |shape: Shape| if shape.scalar == Scalar::Half { shape.of(Scalar::Float) } else { shape };
        let mut widened = Vec::new();
        for value in values {
            widened.push(self.construct_numeric(widen(value.ty.shape()?), vec![value.clone()]));
        }
        let wide = self.math(&Overload { result: widen(result).into(), parameters: Vec::new(), ..*overload }, widened);
        Some(self.construct_numeric(result, vec![wide]))
    }

    /// The transpose of the inverse.
    pub(super) fn inverse_rows(&mut self, matrix: &Operand) -> Operand {
        let column = matrix.ty.shape().map_or(Scalar::Float.vector(2), Shape::column);
        let name = ["inverse_rows2", "inverse_rows3", "inverse_rows4"][usize::from(column.rows) - 2];
        Operand::call(matrix.ty.clone(), self.prelude_for(name, column), [matrix])
    }

    pub(super) fn math(&mut self, overload: &Overload, mut values: Vec<Operand>) -> Operand {
        use Builtin::*;
        let Some((result, shape)) = overload.result.shape().zip(values.first().and_then(|first| first.ty.shape()))
        else {
            return self.broken_invariant(&format!("`{}` on what is no number", overload.name));
        };
        if let Some(converted) = self.math_of_other_widths(overload, &values, shape, result) {
            return converted;
        }
        let by_name = |name: &str, values: &[Operand]| Operand::call(result, name, values);
        match overload.function {
            MatrixCompMult | OuterProduct => {
                self.name_all(&mut values);
                let column = |at| {
                    let left = if overload.function == OuterProduct { values[0].clone() } else { values[0].nth(at) };
                    Operand::binary(result.column(), &left, BinaryOp::Multiply, &values[1].nth(at))
                };
                Operand::construct(result, &(0..result.columns.into()).map(column).collect::<Vec<_>>())
            }
            IsNan | IsInf => {
                let words = shape.of(Scalar::Uint);
                let magnitude = match shape.scalar {
                    Scalar::Double => Operand::call(words, self.prelude_for("magnitude64", shape), &values),
                    _ => Operand::formula(words, format!("floatBitsToUint({}) & 0x7fffffffu", values[0].bare())),
                };
                classify(overload.function, &magnitude, shape)
            }
            // naga's is false for a NaN.
            Compare(BinaryOp::NotEqual) if shape.scalar.is_real() => by_name("not", &[by_name("equal", &values)]),
            // naga mixes up its overloads that take a scalar beside vectors of doubles.
            Mix | Step | SmoothStep | Mod | Min | Max | Clamp if result.scalar == Scalar::Double => {
                let widen = |value: Operand| match value.ty.holds(Holds::BOOL) {
                    true => value,
                    false => value.cast(result),
                };
                by_name(overload.name, &values.into_iter().map(widen).collect::<Vec<_>>())
            }
            // naga has these only for vectors.
            Dot if shape.is_scalar() => Operand::binary(result, &values[0], BinaryOp::Multiply, &values[1]),
            Normalize if shape.is_scalar() => by_name("sign", &values),
            Reflect | Refract | FaceForward if shape.is_scalar() => {
                self.name_all(&mut values);
                let (wide, vectors) = (shape.scalar.vector(2), if overload.function == FaceForward { 3 } else { 2 });
                for value in &mut values[..vectors] {
                    *value = Operand::construct(wide, [&*value, &Operand::float(0.0).cast(shape)]);
                }
                self.math(&Overload { result: wide.into(), parameters: Vec::new(), ..*overload }, values).swizzle(&[0])
            }
            Refract if shape.scalar == Scalar::Double => by_name(self.prelude_for("refract_doubles", shape), &values),
            Mix if shape.scalar == Scalar::Bool => {
                let numbers = shape.of(Scalar::Uint);
                let [a, b] = [0, 1].map(|at| values[at].clone().cast(numbers));
                Operand::call(numbers, "mix", [&a, &b, &values[2]]).cast(result)
            }
            // naga gives these the type of their argument.
            BitCount | FindLsb | FindMsb => Operand::construct(result, [&by_name(overload.name, &values)]),
            Inverse => by_name("transpose", &[self.inverse_rows(&values[0])]),
            Trunc => by_name("trunc", &values),
            // Zero is what GLSL 4.40 and Mesa define these as.
            Noise => self.temporary(&Operand::float(0.0).cast(result)),
            // Each invocation is a group of its own.
            Vote => values.swap_remove(0),
            VoteEqual => self.temporary(&Operand::bool(true)),
            Radians | Degrees | Sin | Cos | Tan | Asin | Acos | Atan | Sinh | Cosh | Tanh | Asinh | Acosh | Atanh
            | Pow | Exp | Log | Exp2 | Log2 | Sqrt | InverseSqrt | Abs | Sign | Floor | RoundEven | Ceil | Fract
            | Mod | Min | Max | Clamp | Mix | Step | SmoothStep | BitCast | Fma | Ldexp | PackUnorm | PackSnorm
            | PackHalf | UnpackUnorm | UnpackSnorm | UnpackHalf | Length | Distance | Dot | Cross | Normalize
            | FaceForward | Reflect | Refract | Determinant | Transpose | Compare(_) | Any | All | Not
            | BitfieldExtract | BitfieldInsert | BitfieldReverse | DerivativeX | DerivativeY | Fwidth => {
                by_name(overload.name, &values)
            }
            _ => self.broken_invariant(&format!("`{}`, which it does not know", overload.name)),
        }
    }
}
