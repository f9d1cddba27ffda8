//! Atomics on buffers, shared variables and counters. naga's front end has none, so each is a placeholder function
//! that works on `uint` words:
//!
//! ```glsl
//! atomicAdd(block.total, 2)   // becomes   int(placeholder1(3, uint(2)))
//! ```

use crate::glsl::builtins::{AtomicOp, Builtin};
use crate::glsl::tree::{BinaryOp, ExprId};
use crate::glsl::types::{Scalar, Type};
use crate::lower::code::Place;
use crate::lower::storage::{Subscript, WordArray};
use crate::lower::text::{Operand, Printer, emit};
use crate::lower::{Placeholder, WORD};

impl Printer<'_> {
    /// Applies `op` to a word that holds a `scalar`, and gives the old value as a `uint`. `operands` are `uint`s in GLSL's order.
    pub fn atomic(
        &mut self,
        op: AtomicOp,
        scalar: Scalar,
        array: &WordArray,
        word: &Operand,
        operands: &[Operand],
    ) -> Operand {
        let global = array.global;
        let is_native = match op {
            AtomicOp::CompareSwap => false,
            AtomicOp::Min | AtomicOp::Max => scalar == Scalar::Uint,
            AtomicOp::Add => scalar != Scalar::Float,
            _ => true,
        };
        if is_native {
            let name = self.placeholder(Placeholder::Atomic { op, global }, |name| {
                format!("uint {name}(int word, uint value) {{ return value; }}")
            });
            return self.temporary(&Operand::call(Type::UINT, name, [word, &operands[0]]));
        }
        // wgpu's exchange may fail for no reason, and its arithmetic on words is unsigned. Both take a loop.
        let name = self.placeholder(Placeholder::Atomic { op: AtomicOp::CompareSwap, global }, |name| {
            format!("uvec2 {name}(int word, uint value, uint expected) {{ return uvec2(value); }}")
        });
        let (old, seen, finished) = (self.temporary(&operands[0]), self.fresh("t"), self.fresh("t"));
        let (read, write) =
            if scalar == Scalar::Float { ("uintBitsToFloat", "floatBitsToUint") } else { ("int", "uint") };
        let (left, right) = (format!("{read}({old})"), format!("{read}({})", operands[0]));
        let (new, or_differs) = match op {
            AtomicOp::CompareSwap => (operands[1].to_string(), format!(" || {seen}.x != {old}")),
            AtomicOp::Add => (format!("{write}({left} + {right})"), String::new()),
            AtomicOp::Min => (format!("{write}(min({left}, {right}))"), String::new()),
            _ => (format!("{write}(max({left}, {right}))"), String::new()),
        };
        emit!(self, "for (;;) {{ uvec2 {seen} = {name}({}, {new}, {old});", word.bare());
        emit!(self, "bool {finished} = {seen}.y != 0u{or_differs}; {old} = {seen}.x; if ({finished}) {{ break; }} }}");
        old
    }

    pub(super) fn memory_atomic(&mut self, op: AtomicOp, arguments: &[ExprId]) -> Operand {
        let view = match self.place(arguments[0], true) {
            Place::Memory(view) => Some(*view),
            Place::Swizzled(vector, swizzle) => match *vector {
                Place::Memory(view) => Some(view.element(&Subscript::Constant(swizzle.pattern[0].into()))),
                _ => None,
            },
            Place::Plain(_) | Place::Disguised(_) => None,
        };
        let Some((view, shape)) = view.zip(self.ty(arguments[0]).shape()) else {
            return self.broken_invariant("an atomic outside a buffer");
        };
        if shape.scalar.bytes() != WORD {
            return self.unsupported(&format!("an atomic operation on a `{shape}`"));
        }
        let is_float = shape.scalar == Scalar::Float;
        let to_word = |value: Operand| {
            if is_float {
                Operand::call(Type::UINT, "floatBitsToUint", [&value])
            } else {
                value.cast(Scalar::Uint.vector(1))
            }
        };
        let operands: Vec<Operand> = self.named_values(&arguments[1..]).into_iter().map(to_word).collect();
        let old = self.with_words(&view, true, &Type::UINT, |this, array| {
            this.atomic(op, shape.scalar, array, &view.offset.in_units(WORD), &operands)
        });
        if is_float { Operand::call(shape, "uintBitsToFloat", [&old]) } else { old.cast(shape) }
    }

    pub(super) fn counter(&mut self, function: Builtin, arguments: &[ExprId]) -> Operand {
        let values = self.values(arguments);
        let (op, operands) = match function {
            Builtin::Counter(op) => (op, values[1..].iter().map(|value| self.temporary(value)).collect()),
            Builtin::CounterDecrement => (AtomicOp::Subtract, vec![Operand::uint(1)]),
            Builtin::CounterIncrement => (AtomicOp::Add, vec![Operand::uint(1)]),
            _ => (AtomicOp::Add, vec![Operand::uint(0)]),
        };
        let old = self.with_slot((arguments[0], &values[0]), &Type::UINT, |this, slot| {
            let (array, word) = this.counter_word(slot);
            this.atomic(op, Scalar::Uint, &array, &Operand::int(word as i32), &operands)
        });
        match function {
            Builtin::CounterDecrement => Operand::binary(Type::UINT, &old, BinaryOp::Subtract, &Operand::uint(1)),
            _ => old,
        }
    }
}
