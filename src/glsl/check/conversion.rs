//! Implicit conversions.

use super::Checker;
use crate::glsl::language::{Gate, gate};
use crate::glsl::tree::ExprId;
use crate::glsl::types::{Scalar, Type};

/// Whose rules say what converts, and which built-in functions there are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rules {
    /// Those of the shader's version.
    Own,
    /// Those of any version, for the lenient mode.
    Borrowed,
}

/// The languages in which one scalar type converts to another.
fn conversion_gate(from: Scalar, to: Scalar) -> Option<Gate> {
    use Scalar::*;
    match (from, to) {
        _ if from == to => Some(gate::ALWAYS),
        (Int | Uint, Float) => Some(gate::IMPLICIT_CONVERSIONS),
        (Int, Uint) => Some(gate::RANKED_CONVERSIONS),
        (Uint, Int64) => Some(gate::VULKAN),
        (Int, Int64) | (Int | Uint | Int64, Uint64) | (Half, Float) => Some(gate::ALWAYS),
        (Int | Uint | Int64 | Uint64 | Half | Float, Double) => Some(gate::ALWAYS),
        _ => None,
    }
}

impl Checker<'_, '_> {
    /// The widest rules that this shader may use.
    pub(super) fn rules(&self) -> Rules {
        if self.language.lenient { Rules::Borrowed } else { Rules::Own }
    }

    pub(super) fn allows(&self, gate: Gate, rules: Rules) -> bool {
        self.language.has(gate) || (rules == Rules::Borrowed && self.language.can_borrow(gate))
    }

    pub(super) fn converts(&self, from: Scalar, to: Scalar, rules: Rules) -> bool {
        from == to || conversion_gate(from, to).is_some_and(|gate| self.allows(gate, rules))
    }

    pub(super) fn type_converts(&self, from: &Type, to: &Type, rules: Rules) -> bool {
        match (from, to) {
            (Type::Numeric(from), Type::Numeric(to)) => {
                from.of(to.scalar) == *to && self.converts(from.scalar, to.scalar, rules)
            }
            _ => from == to || from.is_error() || to.is_error(),
        }
    }

    /// The expression as type `to`, if it is that or converts to it implicitly.
    pub(super) fn convert(&mut self, id: ExprId, to: &Type) -> Option<ExprId> {
        let (from, span) = (&self.unit[id].ty, self.unit[id].span);
        match (from, to) {
            _ if !self.type_converts(from, to, self.rules()) => None,
            (&Type::Numeric(from), &Type::Numeric(to)) if from != to => {
                let gate = conversion_gate(from.scalar, to.scalar)?;
                self.require(gate, span, format_args!("implicit conversion from `{from}` to `{to}`"));
                Some(self.construct_numeric(to, &[id], span))
            }
            _ => Some(id),
        }
    }

    /// Like [`Self::convert`], but reports a failure as "cannot {action} of type …".
    pub(super) fn coerce(&mut self, id: ExprId, to: &Type, action: impl std::fmt::Display) -> ExprId {
        if let Some(converted) = self.convert(id, to) {
            return converted;
        }
        let (from, span) = (self.ty(id), self.unit[id].span);
        let (note, hint) = (self.conversion_note(&from, to), self.lenient_hint(|this| this.convert(id, to).is_some()));
        let problem = self.error(span, format!("cannot {action} of type `{to}` with a value of type `{from}`"));
        problem.hint(hint).notes.extend(note.map(|note| (note, None)));
        self.poison(span)
    }

    pub(super) fn conversion_note(&self, from: &Type, to: &Type) -> Option<String> {
        let (from, to) = (from.shape()?, to.shape()?);
        (from.scalar.is_integer() && to.scalar == Scalar::Float && !self.language.has(gate::IMPLICIT_CONVERSIONS)).then(
            || format!("{} never converts integers by itself; write `1.0` for `1`, or use `float(…)`", self.language),
        )
    }
}
