//! Reads a list of qualifiers: their order, their repeats, and where each may stand.

use super::Checker;
use super::layout::Layout;
use crate::diagnostic::Span;
use crate::glsl::language::{Extensions, gate};
use crate::glsl::parse::ast::{Name, Qualifier, QualifierKind, StorageWord};
use crate::glsl::types::{Flags, Qualifiers};

/// What the qualifiers are on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Site {
    Global,
    Local,
    Parameter,
    Result,
    StructMember,
    Block,
    BlockMember,
}

impl Site {
    fn describe(self) -> &'static str {
        match self {
            Self::Global => "a global variable",
            Self::Local => "a local variable",
            Self::Parameter => "a parameter",
            Self::Result => "a return type",
            Self::StructMember => "a struct member",
            Self::Block => "a block",
            Self::BlockMember => "a block member",
        }
    }

    fn allows(self, kind: QualifierKind<'_>) -> bool {
        use {QualifierKind::*, StorageWord::*};
        match (self, kind) {
            (Self::Global | Self::Result, Subroutine(_)) | (Self::Result, Layout(_)) => true,
            (_, Subroutine(_)) => false,
            (Self::Global | Self::Local | Self::Parameter | Self::Result, Flag(Flags::NONUNIFORM)) => true,
            (Self::Block, Precision(_) | Interpolation(_)) => false,
            (_, Precision(_)) | (Self::Global | Self::Local | Self::Parameter, Flag(Flags::CONST)) => true,
            (_, Flag(Flags::CONST)) | (Self::StructMember, _) => false,
            (Self::Block, Flag(flag)) => flag.intersects(Flags::MEMORY | Flags::PATCH),
            (_, Flag(Flags::PRECISE)) => true,
            (Self::Parameter, Storage(word)) => matches!(word, In | Out | InOut),
            (Self::Parameter, Flag(flag)) => flag.intersects(Flags::MEMORY),
            (Self::Local | Self::Parameter | Self::Result, _) | (_, Storage(InOut)) => false,
            (Self::Block | Self::BlockMember, Storage(word)) => matches!(word, In | Out | Uniform | Buffer),
            _ => true,
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Declared {
    pub storage: Option<StorageWord>,
    pub qualifiers: Qualifiers,
    pub layout: Layout,
    /// The types in `subroutine(…)`.
    pub subroutine: Option<Vec<Name>>,
    pub span: Span,
}

/// The order that versions before 4.20 demand. A layout may stand anywhere before the storage.
fn rank(kind: QualifierKind<'_>) -> u8 {
    match kind {
        QualifierKind::Flag(Flags::PRECISE) => 0,
        QualifierKind::Flag(Flags::INVARIANT) => 1,
        QualifierKind::Interpolation(_) => 2,
        QualifierKind::Layout(_) => 3,
        QualifierKind::Flag(flag) if flag.intersects(Flags::AUXILIARY) => 4,
        QualifierKind::Flag(Flags::CONST) => 5,
        QualifierKind::Storage(_) | QualifierKind::Subroutine(_) | QualifierKind::Flag(_) => 6,
        QualifierKind::Precision(_) => 7,
    }
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn qualifiers(&mut self, list: &[Qualifier<'a>], site: Site) -> Declared {
        let mut declared = Declared::default();
        let any_order = self.language.has(gate::since(420, 310).or(Extensions::PACK_420).or(Extensions::GPU_SHADER4));
        let mut layouts = 0;
        for (at, qualifier) in list.iter().enumerate() {
            let (text, span) = (self.text(qualifier.word), qualifier.word.span);
            declared.span = list[0].word.span.to(span);
            let is_idle =
                self.language.vulkan && matches!((site, qualifier.kind), (Site::Block, QualifierKind::Precision(_)));
            if !site.allows(qualifier.kind) && !is_idle {
                self.error(span, format!("`{text}` cannot be used on {}", site.describe()));
                continue;
            }
            if let Some(earlier) = at
                .checked_sub(1)
                .map(|at| list[at])
                .filter(|earlier| !any_order && is_misordered(earlier.kind, qualifier.kind))
            {
                let message = format!("`{text}` must come before `{}` in {}", self.text(earlier.word), self.language);
                self.tolerate(true, span, message);
            }
            let qualifiers = &mut declared.qualifiers;
            let repeated = match qualifier.kind {
                QualifierKind::Storage(word) => match (declared.storage.replace(word), word) {
                    (Some(StorageWord::Varying), StorageWord::Out)
                        if self.language.has(gate::only(Extensions::GPU_SHADER4)) =>
                    {
                        false
                    }
                    (Some(first @ (StorageWord::In | StorageWord::Out)), StorageWord::In | StorageWord::Out)
                        if first != word && site == Site::Parameter && self.language.vulkan =>
                    {
                        declared.storage = Some(StorageWord::InOut);
                        false
                    }
                    (earlier, _) => earlier.is_some(),
                },
                QualifierKind::Interpolation(mode) => qualifiers.interpolation.replace(mode).is_some(),
                QualifierKind::Precision(precision) => qualifiers.precision.replace(precision).is_some(),
                QualifierKind::Subroutine(types) => declared.subroutine.replace(types.to_vec()).is_some(),
                // What matters is the array that a value indexes, and not the value.
                QualifierKind::Flag(Flags::NONUNIFORM) => false,
                QualifierKind::Flag(flag) => {
                    let rivals = if flag.intersects(Flags::AUXILIARY) { Flags::AUXILIARY } else { flag };
                    let repeated = qualifiers.flags.intersects(rivals);
                    qualifiers.flags |= flag;
                    repeated
                }
                QualifierKind::Layout(items) => {
                    self.layout_items(items, &mut declared);
                    layouts += 1;
                    let too_many = layouts > 1 && !any_order && !self.language.has(gate::ENHANCED_LAYOUTS);
                    self.tolerate(too_many, span, "`layout` repeats an earlier qualifier");
                    false
                }
            };
            self.forbid(repeated, span, format_args!("`{text}` repeats or contradicts an earlier qualifier"));
        }
        if let (Some(word), Site::Global, true) =
            (declared.storage, site, declared.qualifiers.flags.contains(Flags::CONST))
        {
            self.error(declared.span, format!("a variable cannot be both `const` and `{}`", word.text()));
        }
        self.note_precise(declared.qualifiers.flags);
        declared
    }
}

fn is_misordered(earlier: QualifierKind<'_>, later: QualifierKind<'_>) -> bool {
    match (earlier, later) {
        (QualifierKind::Layout(_), QualifierKind::Interpolation(_)) => false,
        _ => rank(earlier) > rank(later),
    }
}
