//! Built-in functions and variables, as tables that are expanded once for each name that is used.

mod functions;
mod signature;
pub(crate) mod subgroups;
mod textures;
pub(crate) mod variables;

use std::sync::{LazyLock, OnceLock};

use rustc_hash::FxHashMap;

pub(crate) use self::functions::{AtomicOp, Builtin};
pub(crate) use self::subgroups::SubgroupOp;
pub(crate) use self::textures::{Lod, Offset, TextureCall, TextureOp};
pub(crate) use self::variables::BuiltinVariable;
use super::ShaderType;
use super::language::{Extensions, Gate, Language};
use super::tree::Parameter;
use super::types::Type;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Stages: u8 {
        const VERTEX = 1;
        const CONTROL = 1 << 1;
        const EVALUATION = 1 << 2;
        const GEOMETRY = 1 << 3;
        const FRAGMENT = 1 << 4;
        const COMPUTE = 1 << 5;
    }
}

impl Stages {
    pub fn includes(self, stage: ShaderType) -> bool {
        self.bits() & (1 << stage as u8) != 0
    }
}

#[derive(Debug)]
pub(crate) struct Overload {
    pub function: Builtin,
    pub name: &'static str,
    pub parameters: Vec<Parameter>,
    pub result: Type,
    pub gate: Gate,
    pub stages: Stages,
}

impl Overload {
    pub fn is_in(&self, language: &Language) -> bool {
        self.stages.includes(language.stage) && language.has(self.gate)
    }

    /// The positions of the arguments that are meant to be constants.
    pub fn constant_parameters(&self) -> std::ops::Range<usize> {
        let count = self.parameters.len();
        match self.function {
            Builtin::Texture(call) => {
                let end = count - usize::from(call.lod == Lod::Bias);
                end - usize::from(call.component) - usize::from(call.offset != Offset::None)..end
            }
            Builtin::Subgroup(SubgroupOp::Clustered(_) | SubgroupOp::Broadcast | SubgroupOp::QuadBroadcast) => 1..count,
            Builtin::EmitVertex | Builtin::EndPrimitive => 0..count,
            _ => 0..0,
        }
    }
}

/// Which overloads are wanted. Most shaders have no use for the wider set, and do not pay for it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Breadth {
    Common,
    /// Also those for 16-bit floats, 64-bit integers, and textures with no sampler.
    All,
}

impl Breadth {
    pub fn of(language: &Language) -> Self {
        let wider = Extensions::FLOAT16 | Extensions::INT64 | Extensions::SAMPLERLESS;
        if language.extensions.intersects(wider) { Self::All } else { Self::Common }
    }
}

fn rows() -> impl Iterator<Item = &'static functions::Row> {
    functions::TABLE.iter().chain(subgroups::TABLE)
}

static OVERLOADS: LazyLock<FxHashMap<&'static str, [OnceLock<Vec<Overload>>; 2]>> = LazyLock::new(|| {
    let names = rows().map(|row| row.name).chain(textures::names());
    names.map(|name| (name, Default::default())).collect()
});

/// The overloads of `name` in any version; empty if it is no built-in.
pub(crate) fn overloads(name: &str, breadth: Breadth) -> &'static [Overload] {
    let Some((name, cells)) = OVERLOADS.get_key_value(name) else { return &[] };
    cells[breadth as usize].get_or_init(|| {
        let mut all = textures::overloads(name, breadth);
        rows().filter(|row| row.name == *name).for_each(|row| signature::expand(row, breadth, &mut all));
        all
    })
}

pub(crate) fn function_names() -> impl Iterator<Item = &'static str> {
    OVERLOADS.keys().copied()
}
