//! The ways in which a statement can end, by WGSL's analysis of behaviour. It does not look at conditions.

use naga::{Block, Statement};

bitflags::bitflags! {
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub struct Exits: u8 {
        const NEXT = 1;
        const BREAK = 2;
        const CONTINUE = 4;
        const RETURN = 8;
    }
}

impl Exits {
    pub fn of(statement: &Statement) -> Self {
        match statement {
            Statement::Break => Self::BREAK,
            Statement::Continue => Self::CONTINUE,
            Statement::Return { .. } => Self::RETURN,
            Statement::Block(block) => Self::of_block(block),
            Statement::If { accept, reject, .. } => Self::of_block(accept) | Self::of_block(reject),
            Statement::Switch { cases, .. } => {
                let of_case = |case: &naga::SwitchCase| {
                    Self::of_block(&case.body) - if case.fall_through { Self::NEXT } else { Self::empty() }
                };
                cases.iter().map(of_case).collect::<Self>().catch_break()
            }
            Statement::Loop { body, break_if, .. } => {
                let mut exits = Self::of_block(body);
                if break_if.is_some() && exits.intersects(Self::NEXT | Self::CONTINUE) {
                    exits |= Self::BREAK;
                }
                (exits - Self::NEXT - Self::CONTINUE).catch_break()
            }
            // That includes `discard`, after which an invocation goes on as a helper.
            _ => Self::NEXT,
        }
    }

    pub fn of_block(block: &Block) -> Self {
        let follow = |before: Self, statement| match before.contains(Self::NEXT) {
            true => (before - Self::NEXT) | Self::of(statement),
            false => before,
        };
        block.iter().fold(Self::NEXT, follow)
    }

    /// Whether the statement can jump past the one that follows it.
    pub fn jumps(self) -> bool {
        !(self - Self::NEXT).is_empty()
    }

    fn catch_break(self) -> Self {
        if self.contains(Self::BREAK) { (self - Self::BREAK) | Self::NEXT } else { self }
    }
}
