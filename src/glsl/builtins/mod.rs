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
use super::language::{Gate, Language};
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
}

static OVERLOADS: LazyLock<FxHashMap<&'static str, OnceLock<Vec<Overload>>>> = LazyLock::new(|| {
    let names = functions::TABLE.iter().map(|row| row.name).chain(textures::names());
    names.map(|name| (name, OnceLock::new())).collect()
});

/// Every overload of `name` in any version; empty if it is no built-in.
pub(crate) fn overloads(name: &str) -> &'static [Overload] {
    let Some((name, cell)) = OVERLOADS.get_key_value(name) else { return &[] };
    cell.get_or_init(|| {
        let mut all = textures::overloads(name);
        functions::TABLE.iter().filter(|row| row.name == *name).for_each(|row| signature::expand(row, &mut all));
        all
    })
}

pub(crate) fn function_names() -> impl Iterator<Item = &'static str> {
    OVERLOADS.keys().copied()
}
