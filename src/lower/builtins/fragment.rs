//! Built-in functions that depend on where a fragment is. OpenGL's y goes up, and wgpu's goes down on a surface, as
//! Vulkan's does.
//!
//! ```glsl
//! dFdy(v)   // becomes   dFdy(v) * -u.target.x
//! ```

use crate::glsl::builtins::Overload;
use crate::glsl::tree::{BinaryOp, ExprId, UnaryOp};
use crate::glsl::types::{Interpolation, Scalar, Type};
use crate::lower::text::{Operand, Printer};
use crate::lower::{HeaderField, SystemValue};

impl Printer<'_> {
    /// What turns a step along the shader's y into one along wgpu's.
    fn y_direction(&mut self) -> Operand {
        match self.stage.is_vulkan() {
            true => Operand::float(1.0),
            false => Operand::unary(UnaryOp::Negate, &self.header_field(HeaderField::YSign)),
        }
    }

    pub(super) fn derivative_y(&mut self, overload: &Overload, arguments: &[ExprId]) -> Operand {
        let values = self.values(arguments);
        let derivative = self.math(overload, values);
        if self.stage.is_vulkan() {
            return derivative;
        }
        Operand::binary(overload.result.clone(), &derivative, BinaryOp::Multiply, &self.y_direction())
    }

    pub(super) fn interpolate_at_offset(&mut self, arguments: &[ExprId]) -> Operand {
        let values = self.named_values(arguments);
        let interpolation =
            self.unit.root_variable(arguments[0]).and_then(|root| self.unit[root].qualifiers.interpolation);
        let one_over_w = match interpolation {
            Some(Interpolation::NoPerspective) => Operand::float(1.0),
            _ => self.system_value(SystemValue::FRAG_COORD).swizzle(&[3]),
        };
        let vec2 = Scalar::Float.vector(2);
        let directions = Operand::construct(vec2, [&Operand::float(1.0), &self.y_direction()]);
        let offset = Operand::binary(vec2, &values[1], BinaryOp::Multiply, &directions);
        let name = self.prelude("interpolate_at", values[0].ty.shape().map_or(1, |shape| shape.rows));
        Operand::call(values[0].ty.clone(), name, [&values[0], &offset, &one_over_w])
    }

    pub(super) fn interpolate_as_declared(&mut self, overload: &Overload, arguments: &[ExprId]) -> Operand {
        let mut values = self.values(arguments);
        self.approximated(&format!(
            "`{}` gives the input as it is declared, which is exact only without multisampling",
            overload.name
        ));
        values.swap_remove(0)
    }

    pub(super) fn is_helper_now(&mut self) -> Operand {
        let helper = Operand::binary(Type::BOOL, &self.demoted_flag(), BinaryOp::Or, &self.is_helper_invocation());
        self.temporary(&helper)
    }
}
