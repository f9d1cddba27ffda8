//! Streams and transform feedback qualifiers. glshade captures no vertices, so they are only checked.

use super::Checker;
use super::qualifier::Declared;
use crate::diagnostic::Span;
use crate::glsl::types::{Capture, Holds, Type};

const STREAMS_AND_BUFFERS: u32 = 4;

impl Checker<'_, '_> {
    pub(super) fn check_capture(&mut self, capture: Capture, ty: &Type, span: Span) {
        let highest = capture.stream.max(capture.buffer).unwrap_or(0);
        self.forbid(highest >= STREAMS_AND_BUFFERS, span, "`stream` and `xfb_buffer` must be from 0 to 3");
        let unit = if ty.holds(Holds::DOUBLE) { 8 } else { 4 };
        let misaligned = capture.offset.into_iter().chain(capture.stride).any(|bytes| bytes % unit != 0);
        self.forbid(misaligned, span, format_args!("`xfb_offset` and `xfb_stride` must be multiples of {unit}"));
        self.forbid(
            capture.offset.is_some() && ty.holds(Holds::UNSIZED),
            span,
            "an array with `xfb_offset` needs a size",
        );
    }

    pub(super) fn check_member_capture(&mut self, member: Capture, block: Capture, ty: &Type, span: Span) {
        self.check_capture(member, ty, span);
        let defaults = self.capture_defaults;
        let differs = |own: Option<u32>, inherited: Option<u32>| own.is_some_and(|own| own != inherited.unwrap_or(0));
        let broken = differs(member.stream, block.stream.or(defaults.stream))
            || differs(member.buffer, block.buffer.or(defaults.buffer));
        self.forbid(broken, span, "a member's `stream` and `xfb_buffer` must be those of its block");
    }

    pub(super) fn set_capture_defaults(&mut self, declared: &Declared) {
        let capture = declared.qualifiers.capture;
        self.check_capture(capture, &Type::Void, declared.span);
        self.forbid(capture.offset.is_some(), declared.span, "`xfb_offset` belongs on a variable or a block");
        let defaults = &mut self.capture_defaults;
        (defaults.stream, defaults.buffer) = (capture.stream.or(defaults.stream), capture.buffer.or(defaults.buffer));
    }
}
