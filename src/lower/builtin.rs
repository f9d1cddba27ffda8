//! Built-in functions. Most go to naga by name. Those that naga lacks, or that some back end cannot write, are
//! spelt out here or taken from `shaders/prelude/`.

use super::place::Place;
use super::printer::{Printer, emit};
use super::{Placeholder, SystemValue};
use crate::glsl::builtins::{AtomicOp, Builtin, Overload};
use crate::glsl::tree::{ExprId, ExprKind};
use crate::glsl::types::{Interpolation, Scalar, Shape, Type};

macro_rules! prelude {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../shaders/prelude/", $name, ".glsl")))),*] };
}

/// Each file defines a function of its own name. `genF`, `genI`, `genU` and `genB` stand for types of one size.
const PRELUDE: &[(&str, &str)] = prelude!(
    "add_carry" "cube_face" "from_bits" "interpolate_at" "inverse_rows2" "inverse_rows3" "inverse_rows4"
    "level_of_detail" "multiply_extended" "split_exponent" "split_whole" "subtract_borrow" "wrap_texel"
);

impl Printer<'_> {
    /// Declares a prelude function for vectors of `size`, and gives its name.
    pub(super) fn prelude(&mut self, name: &'static str, size: u8) -> &'static str {
        if self.first_use(&format!("{name}{size}")) {
            let mut text = PRELUDE.iter().find(|entry| entry.0 == name).map_or("", |entry| entry.1).to_owned();
            for (generic, scalar) in
                [("genF", Scalar::Float), ("genI", Scalar::Int), ("genU", Scalar::Uint), ("genB", Scalar::Bool)]
            {
                text = text.replace(generic, &scalar.vector(size).to_string());
            }
            self.declare(&text);
        }
        name
    }

    pub(super) fn builtin(&mut self, id: ExprId, overload: &Overload, arguments: &[ExprId]) -> String {
        use Builtin::*;
        self.span = self.unit[id].span;
        let shape = arguments.first().and_then(|&first| self.ty(first).shape()).unwrap_or(Scalar::Float.vector(1));
        let from_prelude = match overload.function {
            Modf => "split_whole",
            Frexp => "split_exponent",
            AddCarry => "add_carry",
            SubBorrow => "subtract_borrow",
            MulExtended => "multiply_extended",
            Inverse => return format!("transpose({})", self.inverse_rows(id, overload, arguments)),
            Transpose => {
                // The usual way to a normal matrix; naga is slow to check a `transpose`.
                return match self.unit[arguments[0]].kind {
                    ExprKind::Builtin(inner, matrix) if inner.function == Inverse => {
                        self.inverse_rows(arguments[0], inner, self.unit.arguments(matrix))
                    }
                    _ => format!("transpose({})", self.value(arguments[0])),
                };
            }
            Texture(call) => return self.texture(call, overload, arguments),
            ImageLoad | ImageStore | ImageSize | ImageSamples | ImageAtomic(_) => {
                return self.image(id, overload, arguments);
            }
            Atomic(op) => return self.memory_atomic(op, arguments),
            CounterRead | CounterIncrement | CounterDecrement | Counter(_) => {
                return self.counter(overload.function, arguments);
            }
            InterpolateAtOffset => return self.interpolate_at_offset(arguments, shape),
            Barrier | MemoryBarrier | EmitVertex | EndPrimitive => {
                self.synchronize(overload.function, arguments);
                return String::new();
            }
            _ => {
                let texts = self.values(arguments);
                return self.pure_builtin(overload, texts, shape);
            }
        };
        let name = self.prelude(from_prelude, shape.rows);
        self.call(id, name, &overload.parameters, arguments)
    }

    fn inverse_rows(&mut self, id: ExprId, inverse: &Overload, arguments: &[ExprId]) -> String {
        let size = inverse.result.shape().map_or(2, |shape| shape.rows);
        let name = self.prelude(["inverse_rows2", "inverse_rows3", "inverse_rows4"][usize::from(size) - 2], size);
        self.call(id, name, &inverse.parameters, arguments)
    }

    /// `shape` is that of the first argument.
    fn pure_builtin(&mut self, overload: &Overload, mut texts: Vec<String>, shape: Shape) -> String {
        use Builtin::*;
        let result = &overload.result;
        let mut name_all = |this: &mut Self| -> Vec<String> {
            std::mem::take(&mut texts)
                .into_iter()
                .zip(&overload.parameters)
                .map(|(text, parameter)| this.named(&parameter.ty, text))
                .collect()
        };
        let by_column = |columns: u8, column: &dyn Fn(u8) -> String| {
            format!("{result}({})", (0..columns).map(column).collect::<Vec<_>>().join(", "))
        };
        match overload.function {
            MatrixCompMult => {
                let named = name_all(self);
                by_column(shape.columns, &|at| format!("{}[{at}] * {}[{at}]", named[0], named[1]))
            }
            OuterProduct => {
                let named = name_all(self);
                by_column(result.shape().map_or(0, |shape| shape.columns), &|at| {
                    format!("{} * {}[{at}]", named[0], named[1])
                })
            }
            // By their bits, since a driver may assume that no float is NaN.
            IsNan | IsInf => {
                let magnitude = format!("(floatBitsToUint({}) & 0x7fffffffu)", texts[0]);
                match (overload.function == IsNan, shape.is_scalar()) {
                    (true, true) => format!("({magnitude} > 0x7f800000u)"),
                    (false, true) => format!("({magnitude} == 0x7f800000u)"),
                    (nan, false) => format!(
                        "{}({magnitude}, {}(0x7f800000u))",
                        if nan { "greaterThan" } else { "equal" },
                        shape.of(Scalar::Uint)
                    ),
                }
            }
            // naga has these only for vectors.
            Dot if shape.is_scalar() => format!("({} * {})", texts[0], texts[1]),
            Normalize if shape.is_scalar() => format!("sign({})", texts[0]),
            Reflect | Refract | FaceForward if shape.is_scalar() => {
                let widened = name_all(self).into_iter().enumerate().map(|(at, text)| match (at, overload.function) {
                    (2, Refract) => text,
                    _ => format!("vec2({text}, 0.0)"),
                });
                format!("{}({}).x", overload.name, widened.collect::<Vec<_>>().join(", "))
            }
            Mix if shape.scalar == Scalar::Bool => {
                let [a, b, choice] = [0, 1, 2].map(|at| &texts[at]);
                format!("{shape}(mix({0}({a}), {0}({b}), {choice}))", shape.of(Scalar::Uint))
            }
            BitCount | FindLsb | FindMsb => format!("{result}({}({}))", overload.name, texts[0]),
            Trunc => format!("trunc({})", texts[0]),
            DerivativeY => format!("({}({}) * -{})", overload.name, texts[0], self.uniform_member("target.x")),
            InterpolateAtCentroid | InterpolateAtSample => {
                self.approximated(&format!(
                    "`{}` gives the input as it is declared, which is exact only without multisampling",
                    overload.name
                ));
                texts.swap_remove(0)
            }
            HelperInvocation => {
                let helper = format!("{} || {}", self.demoted_flag(), self.is_helper_invocation());
                self.temporary(result, &helper)
            }
            // Zero is what GLSL 4.40 and Mesa define these as.
            Noise => self.temporary(result, &format!("{result}(0.0)")),
            // Each invocation is a group of its own.
            Vote => texts.swap_remove(0),
            VoteEqual => self.temporary(result, "true"),
            _ => format!("{}({})", overload.name, texts.join(", ")),
        }
    }

    fn interpolate_at_offset(&mut self, arguments: &[ExprId], shape: Shape) -> String {
        let texts = self.named_values(arguments);
        let interpolation =
            self.unit.root_variable(arguments[0]).and_then(|root| self.unit[root].qualifiers.interpolation);
        let one_over_w = match interpolation {
            Some(Interpolation::NoPerspective) => "1.0".to_owned(),
            _ => format!("{}.w", self.system_value(SystemValue::FragCoord)),
        };
        let sign = self.uniform_member("target.x");
        format!(
            "{}({}, {} * vec2(1.0, -{sign}), {one_over_w})",
            self.prelude("interpolate_at", shape.rows),
            texts[0],
            texts[1]
        )
    }

    fn synchronize(&mut self, function: Builtin, arguments: &[ExprId]) {
        // Only stream 0 is drawn.
        let drawn =
            arguments.iter().all(|&stream| self.unit.constant(stream).is_some_and(|values| !values[0].is_true()));
        match function {
            Builtin::Barrier if self.stage.kind == crate::glsl::ShaderType::Compute || self.emulation.is_some() => {
                emit!(self, "barrier();")
            }
            Builtin::EmitVertex if drawn && self.emulation.is_some() => {
                emit!(self, "{}();", self.emit_vertex_function())
            }
            Builtin::EndPrimitive if drawn && self.emulation.is_some() => emit!(self, "strip_length = 0;"),
            // wgpu orders memory only at `barrier()`, which does so for all kinds of it.
            _ => {}
        }
    }

    /// Declares a function that an IR pass completes, and gives its name.
    pub(super) fn placeholder(&mut self, placeholder: Placeholder, declaration: impl FnOnce(&str) -> String) -> String {
        let name = self.fresh("placeholder");
        self.declare(&declaration(&name));
        self.lowered.placeholders.push((name.clone(), placeholder));
        name
    }

    /// Applies `op` to a word, and gives the old value as a `uint`. `operands` are `uint`s in GLSL's order.
    fn atomic(&mut self, op: AtomicOp, signed: bool, array: &str, word: &str, operands: &[String]) -> String {
        let global = array.trim_end_matches(".d").to_owned();
        if op != AtomicOp::CompareSwap && !(signed && matches!(op, AtomicOp::Min | AtomicOp::Max)) {
            let name = self.placeholder(Placeholder::Atomic { op, global }, |name| {
                format!("uint {name}(int word, uint value) {{ return value; }}")
            });
            return self.temporary(&Type::UINT, &format!("{name}({word}, {})", operands[0]));
        }
        let swap = Placeholder::Atomic { op: AtomicOp::CompareSwap, global };
        let name = self.placeholder(swap, |name| {
            format!("uvec2 {name}(int word, uint value, uint expected) {{ return uvec2(value); }}")
        });
        let (old, seen) = (self.temporary(&Type::UINT, &operands[0]), self.fresh("t"));
        let (new, done) = match op {
            AtomicOp::CompareSwap => (operands[1].clone(), format!("{seen}.x != {old}")),
            AtomicOp::Min => (format!("uint(min(int({old}), int({})))", operands[0]), "false".to_owned()),
            _ => (format!("uint(max(int({old}), int({})))", operands[0]), "false".to_owned()),
        };
        let finished = self.fresh("t");
        emit!(
            self,
            "for (;;) {{\nuvec2 {seen} = {name}({word}, {new}, {old});\nbool {finished} = {seen}.y != 0u || {done};"
        );
        emit!(self, "{old} = {seen}.x;\nif ({finished}) {{ break; }}\n}}");
        old
    }

    fn memory_atomic(&mut self, op: AtomicOp, arguments: &[ExprId]) -> String {
        let ty = self.ty(arguments[0]);
        let view = match self.place(arguments[0], true) {
            Place::Memory(view) => *view,
            Place::Swizzled(vector, _, swizzle) => match *vector {
                Place::Memory(view) => view.element(&super::memory::Subscript::Constant(swizzle.pattern[0].into())),
                _ => return String::new(),
            },
            Place::Plain { text, .. } => return text,
        };
        let operands: Vec<String> =
            self.named_values(&arguments[1..]).iter().map(|text| format!("uint({text})")).collect();
        let old = self.with_words(&view, true, &Type::UINT, |this, array| {
            this.atomic(op, *ty == Type::INT, array, &view.offset.text(4), &operands)
        });
        format!("{ty}({old})")
    }

    fn counter(&mut self, function: Builtin, arguments: &[ExprId]) -> String {
        let texts = self.values(arguments);
        let (op, operands) = match function {
            Builtin::Counter(op) => (op, texts[1..].iter().map(|text| self.temporary(&Type::UINT, text)).collect()),
            Builtin::CounterDecrement => (AtomicOp::Subtract, vec!["1u".to_owned()]),
            Builtin::CounterIncrement => (AtomicOp::Add, vec!["1u".to_owned()]),
            _ => (AtomicOp::Add, vec!["0u".to_owned()]),
        };
        let old = self.choose(&texts[0], self.possible_slots(arguments[0], &texts[0]), &Type::UINT, |this, slot| {
            let (array, word) = this.counter_word(slot);
            this.atomic(op, false, &array, &word.to_string(), &operands)
        });
        if function == Builtin::CounterDecrement { format!("({old} - 1u)") } else { old }
    }
}
