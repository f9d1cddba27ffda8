//! Number literals.

use super::{Failed, Parsed, Parser};
use crate::diagnostic::{DiagnosticKind, Span};
use crate::glsl::constant::Value;
use crate::glsl::language::gate;
use crate::glsl::token::integer_value;
use crate::glsl::types::Scalar;

impl Parser<'_, '_> {
    pub(super) fn number(&mut self, text: &str, span: Span) -> Parsed<Value> {
        let hexadecimal = text.starts_with("0x") || text.starts_with("0X");
        let value = if !hexadecimal && text.contains(['.', 'e', 'E']) {
            self.real(text, span)
        } else {
            self.integer(text, span)
        };
        value.ok_or_else(|| {
            self.error(span, format!("`{text}` is not a valid number"));
            Failed
        })
    }

    fn real(&mut self, text: &str, span: Span) -> Option<Value> {
        if let Some(digits) = text.strip_suffix("lf").or_else(|| text.strip_suffix("LF")) {
            self.require(gate::FP64, span, "double literals");
            return digits.parse().ok().map(Value::Double);
        }
        if let Some(digits) = text.strip_suffix("hf").or_else(|| text.strip_suffix("HF")) {
            self.require(gate::FLOAT16, span, "16-bit literals");
            return digits.parse().ok().map(|real| Value::Double(real).cast(Scalar::Half));
        }
        let digits = text.strip_suffix(['f', 'F']);
        if digits.is_some() && !self.language.has(gate::V120) {
            self.report.warning(DiagnosticKind::Syntax, span, self.language.lacks(gate::V120, "the `f` suffix"));
        }
        digits.unwrap_or(text).parse().ok().map(Value::Float)
    }

    fn integer(&mut self, text: &str, span: Span) -> Option<Value> {
        if let Some(long) = text.strip_suffix(['l', 'L']) {
            let unsigned = long.strip_suffix(['u', 'U']);
            let value = integer_value(unsigned.unwrap_or(long))?;
            self.require(gate::INT64, span, "64-bit literals");
            return Some(if unsigned.is_some() { Value::Uint64(value) } else { Value::Int64(value as i64) });
        }
        let unsigned = text.strip_suffix(['u', 'U']);
        let value = integer_value(unsigned.unwrap_or(text))?;
        if value > u64::from(u32::MAX) {
            let message = format!("`{text}` does not fit in 32 bits");
            if self.language.has(gate::V130) {
                self.error(span, message);
            } else {
                self.report.warning(DiagnosticKind::Syntax, span, message);
            }
        }
        if unsigned.is_none() {
            return Some(Value::Int(value as i32));
        }
        self.require(gate::INTEGERS, span, "unsigned integers");
        Some(Value::Uint(value as u32))
    }
}
