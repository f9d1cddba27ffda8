//! Constants as text. The checker has folded them, so naga's own evaluator only ever sees literals.

use crate::glsl::constant::Value;
use crate::glsl::types::{Scalar, Type};
use crate::lower::text::{Operand, Printer};

fn is_exact_float(real: f64) -> bool {
    real == 0.0 || ((real as f32).is_normal() && f64::from(real as f32) == real)
}

impl Printer<'_> {
    pub fn literal(&mut self, value: Value) -> Operand {
        Operand::literal(value).unwrap_or_else(|| match value {
            Value::Float(real) => {
                let name = self.prelude("from_bits", 1);
                Operand::call(Type::FLOAT, name, [&Operand::uint(real.to_bits())]).into_constant()
            }
            Value::Half(_) => self.literal(value.cast(Scalar::Float)).cast(Scalar::Half.vector(1)).into_constant(),
            Value::Double(real) if is_exact_float(real) => {
                Operand::float(real as f32).cast(Scalar::Double.vector(1)).into_constant()
            }
            _ => {
                let words: Vec<Operand> = value.words().map(Operand::uint).collect();
                self.bitcast(&Operand::construct(Scalar::Uint.vector(2), &words), value.scalar().vector(1))
                    .into_constant()
            }
        })
    }

    pub fn constant(&mut self, mut values: &[Value], ty: &Type) -> Operand {
        let parts: Vec<Operand> = match ty {
            Type::Numeric(shape) if shape.is_scalar() => return self.literal(values[0]),
            Type::Numeric(shape)
                if !shape.is_matrix() && values.iter().all(|value| value.wide_bits() == values[0].wide_bits()) =>
            {
                vec![self.literal(values[0])]
            }
            Type::Numeric(_) => values.iter().map(|&value| self.literal(value)).collect(),
            _ => {
                let part = |part: &Type| {
                    self.constant(values.split_off(..part.components() as usize).unwrap_or_default(), part)
                };
                ty.parts().iter().map(part).collect()
            }
        };
        Operand::call(ty.clone(), self.type_name(ty), &parts).into_constant()
    }
}
