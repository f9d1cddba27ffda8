//! Rules of single built-in functions, and their folding.

use super::Checker;
use crate::diagnostic::Span;
use crate::glsl::ShaderType;
use crate::glsl::builtins::{Builtin, BuiltinVariable, Lod, Offset, Overload, SubgroupOp, TextureCall, TextureOp};
use crate::glsl::constant::{self, Operand, Value};
use crate::glsl::language::gate;
use crate::glsl::parse::ast::Name;
use crate::glsl::tree::{BinaryOp, ExprId, ExprKind, Known, Storage};
use crate::glsl::types::Flags;

impl Checker<'_, '_> {
    pub(super) fn ftransform(&mut self, span: Span) -> ExprId {
        let [matrix, vertex] = ["gl_ModelViewProjectionMatrix", BuiltinVariable::Vertex.name()].map(|text| {
            let symbol = self.symbols.intern(text.as_bytes());
            self.name(Name { symbol, span })
        });
        self.binary(BinaryOp::Multiply, matrix, vertex, span)
    }

    pub(super) fn builtin_call(&mut self, overload: &'static Overload, arguments: &[ExprId], span: Span) -> ExprId {
        self.check_builtin_arguments(overload, arguments, span);
        if let Some(value) = self.in_other_operations(overload, arguments, span) {
            return value;
        }
        let operands: Option<Vec<Operand<'_>>> = arguments.iter().map(|&argument| self.operand(argument)).collect();
        let folded =
            operands.and_then(|operands| constant::call(overload.function, &operands, overload.result.shape()?));
        let Some(values) = folded else {
            let run = self.add_arguments(arguments);
            return self.add(ExprKind::Builtin(overload, run.start), overload.result.clone(), span);
        };
        let id = self.add_folded(&values, overload.result.clone(), arguments, span);
        if !self.language.since(120, 100) {
            self.unit[id].set_known(Known::ByFolding);
        }
        id
    }

    fn check_builtin_arguments(&mut self, overload: &Overload, arguments: &[ExprId], span: Span) {
        let name = overload.name;
        let first = arguments.first().copied();
        let storage = first.and_then(|first| self.unit.root_variable(first)).map(|root| self.unit[root].storage);
        let flags = first.map_or(Flags::empty(), |first| self.access_flags(first));
        match overload.function {
            Builtin::Texture(call) => self.check_texture_arguments(call, arguments),
            Builtin::InterpolateAtCentroid | Builtin::InterpolateAtSample | Builtin::InterpolateAtOffset => {
                let swizzled = first.is_some_and(|first| matches!(self.unit[first].kind, ExprKind::Swizzle(..)));
                let refused = storage != Some(Storage::Input) || (swizzled && !self.language.since(440, 0));
                self.forbid(refused, span, format_args!("the first argument of `{name}` must be a shader input"));
            }
            Builtin::Atomic(_) => {
                let in_memory = matches!(storage, Some(Storage::Buffer | Storage::Shared));
                self.forbid(
                    !in_memory,
                    span,
                    format_args!("the first argument of `{name}` must be a `buffer` or `shared` variable"),
                );
            }
            Builtin::ImageLoad | Builtin::ImageStore | Builtin::ImageAtomic(_) => {
                let (reads, writes) =
                    (overload.function != Builtin::ImageStore, overload.function != Builtin::ImageLoad);
                self.forbid(
                    reads && flags.contains(Flags::WRITE_ONLY),
                    span,
                    format_args!("`{name}` cannot read a `writeonly` image"),
                );
                self.forbid(
                    writes && flags.contains(Flags::READ_ONLY),
                    span,
                    format_args!("`{name}` cannot write a `readonly` image"),
                );
            }
            Builtin::EmitVertex | Builtin::EndPrimitive => {
                self.unit
                    .streams
                    .extend(first.and_then(|stream| self.constant_integer(stream)).map(|stream| (stream, span)));
                let variable = first.is_some_and(|stream| !self.is_constant_expression(stream));
                self.forbid(variable, span, format_args!("the stream of `{name}` must be a constant"));
            }
            Builtin::Subgroup(SubgroupOp::Clustered(_)) => {
                let size = self.constant_integer(arguments[1]).filter(|&size| (size as u64).is_power_of_two());
                self.forbid(size.is_none(), span, "the size of a cluster must be a constant power of two");
            }
            Builtin::Barrier if self.stage() == ShaderType::TessControl => {
                let allowed = self.function.as_ref().is_some_and(|state| state.is_straight_line_main());
                self.forbid(
                    !allowed,
                    span,
                    "in a control shader, `barrier()` must be in `main`, outside all control flow, and \
                     before any `return`",
                );
            }
            _ => {}
        }
    }

    fn check_texture_arguments(&mut self, call: TextureCall, arguments: &[ExprId]) {
        let last = arguments[arguments.len() - 1];
        if call.component && !matches!(self.constant_integer(last), Some(0..=3)) {
            self.error(self.unit[last].span, "the component to gather must be a constant from 0 to 3");
        }
        if call.offset == Offset::None {
            return;
        }
        let offset = arguments[arguments.len() - 1 - usize::from(call.component || call.lod == Lod::Bias)];
        let is_far = |value: &Value| !(-8..8).contains(&value.integer());
        let too_far =
            call.op != TextureOp::Gather && self.unit.constant(offset).is_some_and(|values| values.iter().any(is_far));
        self.forbid(too_far && self.language.vulkan, self.unit[offset].span, "a texel offset must be from -8 to 7");
        let may_vary =
            call.op == TextureOp::Gather && call.offset == Offset::One && self.language.has(gate::GPU_SHADER5);
        self.tolerate(
            !may_vary && !self.is_constant_expression(offset),
            self.unit[offset].span,
            "a texel offset must be a constant",
        );
    }
}
