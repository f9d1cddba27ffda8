//! The names of the printed text, by which IR passes find its globals in naga's module.

use std::fmt;

use super::ResourceId;
use crate::glsl::stage::GlobalId;

/// The wrapper of the user's `main`, where there is one.
pub(crate) const WRAPPER: &str = "run";

/// What the name of each part of a long function starts with, and that of no other function.
pub(crate) const PART: &str = "part";

/// The block of loose uniforms.
pub(crate) const UNIFORMS: &str = "u";

/// The `push_constant` block.
pub(crate) const IMMEDIATES: &str = "immediates";

/// The scratch buffer of an emulated draw, as `shaders/stages/draw_state.glsl` declares it.
pub(crate) const SCRATCH: &str = "scratch";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum GlobalName<'n> {
    /// One of the shader's own.
    Own(GlobalId),
    Resource(ResourceId),
    /// The index of the next access to a resource that is a binding array.
    ElementIndex(ResourceId),
    /// A colour texture that stands in for this depth texture.
    ColorOf(ResourceId),
    /// The n-th component that the replay stage passes on.
    Replayed(usize),
    /// The n-th of [`UniformBlock::tables`](super::UniformBlock::tables).
    Table(usize),
    Fixed(&'n str),
}

impl<'n> GlobalName<'n> {
    /// What a global of naga's module stands for.
    pub fn of(global: &'n naga::GlobalVariable) -> Option<Self> {
        global.name.as_deref().map(Self::parse)
    }

    pub fn parse(text: &'n str) -> Self {
        let prefix = text.trim_end_matches(|character: char| character.is_ascii_digit());
        match (prefix, text[prefix.len()..].parse::<u32>()) {
            ("g", Ok(number)) => Self::Own(GlobalId(number as usize)),
            ("r", Ok(number)) => Self::Resource(ResourceId(number)),
            ("e", Ok(number)) => Self::ElementIndex(ResourceId(number)),
            ("c", Ok(number)) => Self::ColorOf(ResourceId(number)),
            ("replayed", Ok(number)) => Self::Replayed(number as usize),
            ("k", Ok(number)) => Self::Table(number as usize),
            _ => Self::Fixed(text),
        }
    }
}

impl fmt::Display for GlobalName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Own(id) => write!(f, "g{}", id.0),
            Self::Resource(id) => write!(f, "r{}", id.0),
            Self::ElementIndex(id) => write!(f, "e{}", id.0),
            Self::ColorOf(id) => write!(f, "c{}", id.0),
            Self::Replayed(index) => write!(f, "replayed{index}"),
            Self::Table(index) => write!(f, "k{index}"),
            Self::Fixed(name) => f.write_str(name),
        }
    }
}

/// As `format!("{prefix}{number}")`, which is several times slower, for the names that most expressions have.
pub(super) fn numbered(prefix: &str, number: u32) -> String {
    let mut name = String::with_capacity(24);
    name.push_str(prefix);
    for power in (0..=number.checked_ilog10().unwrap_or(0)).rev() {
        name.push(char::from(b'0' + (number / 10_u32.pow(power) % 10) as u8));
    }
    name
}
