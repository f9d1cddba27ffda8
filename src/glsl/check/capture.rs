//! Streams and transform feedback qualifiers. Once they are checked, an output or a member is captured if, and only if,
//! it has an offset, and then it has its buffer too.

use super::Checker;
use super::qualifier::Declared;
use crate::diagnostic::Span;
use crate::glsl::types::{Capture, Field, Holds, Type};

const STREAMS_AND_BUFFERS: u32 = 4;

fn alignment(ty: &Type) -> u32 {
    if ty.holds(Holds::WIDE) { 8 } else { 4 }
}

fn aligned(offset: u32, ty: &Type) -> u32 {
    offset.checked_next_multiple_of(alignment(ty)).unwrap_or(u32::MAX)
}

fn captured_bytes(ty: &Type) -> u32 {
    match ty {
        Type::Numeric(shape) => shape.components() as u32 * shape.scalar.bytes(),
        Type::Array(array) => captured_bytes(&array.element).saturating_mul(array.length.unwrap_or(1)),
        _ => {
            let add = |end, field: &Field| aligned(end, &field.ty).saturating_add(captured_bytes(&field.ty));
            aligned(ty.fields().iter().fold(0, add), ty)
        }
    }
}

impl Checker<'_, '_> {
    /// Checks the qualifiers of an output, and fills in what it inherits from `outer`.
    fn inherit_capture(&mut self, own: Capture, outer: Capture, ty: &Type, span: Span) -> Capture {
        let highest = own.stream.max(own.buffer).unwrap_or(0);
        self.forbid(highest >= STREAMS_AND_BUFFERS, span, "`stream` and `xfb_buffer` must be from 0 to 3");
        let unit = alignment(ty);
        let misaligned = own.offset.into_iter().chain(own.stride).any(|bytes| bytes % unit != 0);
        self.forbid(misaligned, span, format_args!("`xfb_offset` and `xfb_stride` must be multiples of {unit}"));
        self.forbid(own.offset.is_some() && ty.holds(Holds::UNSIZED), span, "an array with `xfb_offset` needs a size");
        let buffer = own.buffer.or(outer.buffer);
        if let (Some(stride), Some(known)) =
            (own.stride, self.unit.layout.capture_strides.get_mut(buffer.unwrap_or(0) as usize))
        {
            let first = *known.get_or_insert(stride);
            self.forbid(first != stride, span, format_args!("this buffer's `xfb_stride` is already {first}"));
        }
        Capture { stream: own.stream.or(outer.stream), buffer: buffer.or(own.offset.and(Some(0))), ..own }
    }

    pub(super) fn output_capture(&mut self, own: Capture, ty: &Type, span: Span) -> Capture {
        self.inherit_capture(own, self.capture_defaults, ty, span)
    }

    /// Gives the members of an output block their streams, buffers and offsets, and gives the block's own qualifiers.
    pub(super) fn block_capture(&mut self, own: Capture, fields: &mut [Field], span: Span) -> Capture {
        let widest = fields.iter().map(|field| &field.ty).find(|ty| ty.holds(Holds::WIDE));
        let block = self.output_capture(own, widest.map_or(&Type::Void, Type::innermost), span);
        let mut next = block.offset;
        for field in fields {
            let mut member = field.qualifiers.capture;
            let differs =
                |own: Option<u32>, inherited: Option<u32>| own.is_some_and(|own| own != inherited.unwrap_or(0));
            let broken = differs(member.stream, block.stream) || differs(member.buffer, block.buffer);
            self.forbid(broken, field.span, "a member's `stream` and `xfb_buffer` must be those of its block");
            member.offset = member.offset.or(next.map(|next| aligned(next, &field.ty)));
            next = next.and(member.offset).map(|offset| offset.saturating_add(captured_bytes(&field.ty)));
            field.qualifiers.capture = self.inherit_capture(member, block, &field.ty, field.span);
        }
        block
    }

    pub(super) fn set_capture_defaults(&mut self, declared: &Declared) {
        let capture = declared.qualifiers.capture;
        self.forbid(capture.offset.is_some(), declared.span, "`xfb_offset` belongs on a variable or a block");
        self.capture_defaults = self.output_capture(capture, &Type::Void, declared.span);
    }
}
