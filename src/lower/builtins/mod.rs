//! Built-in functions. Most go to naga by name. Those that naga lacks, or that some back end cannot write, are
//! spelt out, taken from `shaders/prelude/`, or left as a placeholder for an IR pass.

mod atomic;
mod barrier;
mod double;
mod fragment;
mod image;
mod math;
mod prelude;
mod subgroup;
mod texture;

use crate::glsl::builtins::{Builtin, Overload};
use crate::glsl::tree::{ExprId, ExprKind};
use crate::glsl::types::{Holds, Scalar};
use crate::lower::text::{Operand, Printer};

impl Printer<'_> {
    pub fn builtin(&mut self, id: ExprId, overload: &Overload, arguments: &[ExprId]) -> Operand {
        use Builtin::*;
        self.span = self.unit[id].span;
        let mut from_prelude = |name| self.call_prelude(id, name, overload, arguments);
        match overload.function {
            Modf if overload.result.holds(Holds::DOUBLE) => from_prelude("split_whole64"),
            Frexp if overload.result.holds(Holds::DOUBLE) => from_prelude("split_exponent64"),
            Modf if overload.result.holds(Holds::HALF) => from_prelude("split_whole16"),
            Frexp if overload.result.holds(Holds::HALF) => from_prelude("split_exponent16"),
            Modf => from_prelude("split_whole"),
            Frexp => from_prelude("split_exponent"),
            AddCarry => from_prelude("add_carry"),
            SubBorrow => from_prelude("subtract_borrow"),
            MulExtended => from_prelude("multiply_extended"),
            Transpose => match self.unit[arguments[0]].kind {
                // The usual way to a normal matrix; naga is slow to check a `transpose`.
                ExprKind::Builtin(inner, matrix) if inner.function == Inverse && !inner.result.holds(Holds::HALF) => {
                    let matrix = self.value(self.unit.builtin_arguments(inner, matrix)[0]);
                    self.inverse_rows(&matrix)
                }
                _ => {
                    let values = self.values(arguments);
                    self.math(overload, values)
                }
            },
            Texture(call) => self.texture(call, overload, arguments),
            ImageLoad | ImageStore | ImageSize | ImageSamples | ImageAtomic(_) => self.image(id, overload, arguments),
            Atomic(op) => self.memory_atomic(op, arguments),
            CounterRead | CounterIncrement | CounterDecrement | Counter(_) => {
                self.counter(overload.function, arguments)
            }
            DerivativeY => self.derivative_y(overload, arguments),
            InterpolateAtOffset => self.interpolate_at_offset(arguments),
            InterpolateAtCentroid | InterpolateAtSample => self.interpolate_as_declared(overload, arguments),
            HelperInvocation => self.is_helper_now(),
            Barrier => self.barrier(),
            MemoryBarrier => self.memory_barrier(overload.name),
            EmitVertex | EndPrimitive => self.end_vertex_or_primitive(overload.function, arguments),
            SubpassLoad => self.subpass_load(overload, arguments),
            Subgroup(op) => self.subgroup(op, overload, arguments),
            _ => {
                let values = self.values(arguments);
                let result = self.math(overload, values);
                self.pinned_if_precise(result)
            }
        }
    }

    fn call_prelude(&mut self, id: ExprId, name: &'static str, overload: &Overload, arguments: &[ExprId]) -> Operand {
        let shape = overload.parameters[0].ty.shape().unwrap_or(Scalar::Float.vector(1));
        let name = self.prelude_for(name, shape.column());
        self.call(id, name, &overload.parameters, arguments)
    }

    fn end_vertex_or_primitive(&mut self, function: Builtin, arguments: &[ExprId]) -> Operand {
        let stream = arguments.first().and_then(|&stream| self.unit.constant(stream)).map(|values| values[0].bits());
        match (function, stream) {
            _ if self.harness.is_none() => {}
            (Builtin::EmitVertex, Some(stream)) => self.push(&format!("emit_stream_vertex({stream});")),
            (Builtin::EmitVertex, None) => self.push("emit_vertex();"),
            _ => self.push("end_primitive();"),
        }
        Operand::nothing()
    }
}
