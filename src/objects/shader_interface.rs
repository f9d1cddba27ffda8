//! What a compiled shader tells about itself before any link.

use super::{Context, Shader};
use crate::glsl::tree::Storage;
use crate::glsl::types::{Flags, Holds, Interpolation};
use crate::{GlslType, Result};

/// An input that a shader mentions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShaderInput {
    /// The variable's name, or the block's.
    pub name: String,
    /// The type of one element; `None` for a struct or a block.
    pub ty: Option<GlslType>,
    /// The number of elements, if it is an array.
    pub size: Option<u32>,
    /// The qualifiers that a matching output repeats, as GLSL: `invariant`, `flat`, `noperspective` or `smooth`.
    pub qualifiers: String,
    /// The `location` that the shader gives it.
    pub location: Option<u32>,
}

/// Enough about a shader to write the stage that comes before it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShaderInterface {
    /// The GLSL version, such as 330.
    pub version: u32,
    /// Whether it is GLSL ES.
    pub es: bool,
    /// Whether it is in Vulkan's dialect.
    pub vulkan: bool,
    /// Its inputs, built-in ones too.
    pub inputs: Vec<ShaderInput>,
}

impl Context {
    /// The version and the inputs of a compiled shader.
    pub fn shader_interface(&self, shader: Shader) -> Result<ShaderInterface> {
        let compiled = self.compiled(shader)?;
        let variables = compiled.stage.with_storage(Storage::Input).map(|(_, global)| &global.variable);
        let inputs = variables.filter(|variable| variable.used).map(|variable| {
            let interpolation = variable.qualifiers.interpolation.map(|mode| match mode {
                Interpolation::Smooth => "smooth",
                Interpolation::Flat => "flat",
                Interpolation::NoPerspective => "noperspective",
            });
            let words: Vec<&str> = variable
                .qualifiers
                .flags
                .contains(Flags::INVARIANT)
                .then_some("invariant")
                .into_iter()
                .chain(interpolation)
                .collect();
            ShaderInput {
                name: variable.interface_name().to_string(),
                ty: (!variable.ty.holds(Holds::STRUCT)).then(|| GlslType::of(&variable.ty)),
                size: variable.ty.is_array().then(|| variable.ty.flat_length()),
                qualifiers: words.join(" "),
                location: variable.qualifiers.location,
            }
        });
        let language = compiled.stage.unit(0).language;
        Ok(ShaderInterface {
            version: language.version.into(),
            es: language.es,
            vulkan: language.vulkan,
            inputs: inputs.collect(),
        })
    }
}
