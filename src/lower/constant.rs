//! Constants as text. The checker has folded them, so naga's own evaluator only ever sees literals.

use super::printer::{Printer, emit};
use crate::glsl::constant::Value;
use crate::glsl::tree::Run;
use crate::glsl::types::Type;

/// In components.
const SMALL_TABLE: usize = 16;

impl Printer<'_> {
    pub(super) fn literal(&mut self, value: Value) -> String {
        match value {
            Value::Bool(value) => value.to_string(),
            Value::Int(i32::MIN) => "0x80000000".to_owned(),
            Value::Int(value) if value < 0 => format!("({value})"),
            Value::Int(value) => value.to_string(),
            Value::Uint(value) => format!("{value}u"),
            Value::Float(real) if !real.is_finite() => format!("{}({}u)", self.prelude("from_bits", 1), real.to_bits()),
            Value::Float(real) if real.is_sign_negative() => format!("({real:?})"),
            Value::Float(real) => format!("{real:?}"),
            _ => self.literal(Value::Float(value.real() as f32)),
        }
    }

    pub(super) fn constant(&mut self, mut values: &[Value], ty: &Type) -> String {
        let parts: Vec<String> = match ty {
            Type::Numeric(shape) if shape.is_scalar() => return self.literal(values[0]),
            Type::Numeric(shape)
                if !shape.is_matrix() && values.iter().all(|value| value.bits() == values[0].bits()) =>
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
        format!("{}({})", self.type_name(ty), parts.join(", "))
    }

    /// A constant that is indexed at run time, as a global that is filled once.
    pub(super) fn table(&mut self, run: Run, ty: &Type) -> String {
        let values = &self.unit.values[run.range()];
        let is_better_local = self.globals.are_many() && values.len() <= SMALL_TABLE;
        // naga drops the initializer of a global in silence unless it is all literals.
        if is_better_local || values.iter().any(|value| !value.real().is_finite()) {
            let (name, text) = (self.variable(ty), self.constant(values, ty));
            emit!(self, "{name} = {text};");
            return name;
        }
        let name = format!("k{}_{}_{}_{}", self.shader, run.start, run.length, ty.summary().depth);
        if self.first_use(&name) {
            let (type_name, text) = (self.type_name(ty), self.constant(values, ty));
            self.declare_global(&format!("{type_name} {name} = {text};"));
        }
        name
    }
}
