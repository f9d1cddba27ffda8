//! OpenGL's queries of a program's interface. [`Reflection`] has the same facts in one piece.

use super::{Context, Program};
use crate::error::ensure;
use crate::glsl::builtins::variables::MAX_BLOCK_BINDINGS;
use crate::link::UniformValues;
use crate::{ActiveAttribute, ActiveBlock, ActiveUniform, Error, Reflection, Result, UniformLocation};

fn no_such(what: &str, index: u32) -> Error {
    Error::InvalidValue(format!("the program has no active {what} with index {index}"))
}

impl Context {
    /// For the queries that treat a program that is not linked as having nothing active.
    fn reflect<T>(&self, program: Program, read: impl FnOnce(&Reflection) -> T) -> Result<T> {
        let executable = self.executable(program)?;
        Ok(read(executable.as_ref().map_or(&Reflection::default(), |executable| &executable.linked.reflection)))
    }

    /// The number of active attributes.
    pub fn get_active_attributes(&self, program: Program) -> Result<u32> {
        self.reflect(program, |reflection| reflection.attributes.len() as u32)
    }

    /// An active attribute by its index.
    #[doc(alias = "glGetActiveAttrib")]
    pub fn get_active_attribute(&self, program: Program, index: u32) -> Result<ActiveAttribute> {
        self.reflect(program, |reflection| reflection.attributes.get(index as usize).cloned())?
            .ok_or_else(|| no_such("attribute", index))
    }

    /// The number of active uniforms, those in blocks included.
    pub fn get_active_uniforms(&self, program: Program) -> Result<u32> {
        self.reflect(program, |reflection| reflection.uniforms.len() as u32)
    }

    /// An active uniform by its index.
    #[doc(alias = "glGetActiveUniform", alias = "glGetActiveUniformsiv")]
    pub fn get_active_uniform(&self, program: Program, index: u32) -> Result<ActiveUniform> {
        self.reflect(program, |reflection| reflection.uniforms.get(index as usize).cloned())?
            .ok_or_else(|| no_such("uniform", index))
    }

    /// The index of an active uniform. An array is named with `[0]` or without.
    #[doc(alias = "glGetUniformIndices")]
    pub fn get_uniform_index(&self, program: Program, name: &str) -> Result<Option<u32>> {
        self.reflect(program, |reflection| {
            reflection.find_uniform(name).filter(|found| found.1 == 0).map(|found| found.0)
        })
    }

    /// An active uniform block by its index.
    #[doc(alias = "glGetActiveUniformBlockiv", alias = "glGetActiveUniformBlockName")]
    pub fn get_active_uniform_block(&self, program: Program, index: u32) -> Result<ActiveBlock> {
        self.reflect(program, |reflection| reflection.uniform_blocks.get(index as usize).cloned())?
            .ok_or_else(|| no_such("uniform block", index))
    }

    /// The index of a uniform block.
    #[doc(alias = "glGetUniformBlockIndex")]
    pub fn get_uniform_block_index(&self, program: Program, name: &str) -> Result<Option<u32>> {
        self.reflect(program, |reflection| reflection.uniform_block_index(name))
    }

    /// The index of a storage block.
    #[doc(alias = "glGetProgramResourceIndex")]
    pub fn get_shader_storage_block_index(&self, program: Program, name: &str) -> Result<Option<u32>> {
        self.reflect(program, |reflection| reflection.storage_block_index(name))
    }

    /// The location of an active attribute. Unlike in OpenGL, legacy ones such as `gl_Vertex` have one too.
    #[doc(alias = "glGetAttribLocation")]
    pub fn get_attrib_location(&self, program: Program, name: &str) -> Result<Option<u32>> {
        Ok(self.linked_program(program)?.reflection().attribute_location(name))
    }

    /// The location of an active uniform outside any block. Unlike in OpenGL, built-in ones such as
    /// `gl_ModelViewMatrix` have one too.
    #[doc(alias = "glGetUniformLocation")]
    pub fn get_uniform_location(&self, program: Program, name: &str) -> Result<Option<UniformLocation>> {
        Ok(self.linked_program(program)?.reflection().uniform_location(name))
    }

    /// The colour target of a fragment output.
    #[doc(alias = "glGetFragDataLocation")]
    pub fn get_frag_data_location(&self, program: Program, name: &str) -> Result<Option<u32>> {
        Ok(self.linked_program(program)?.reflection().output(name).map(|(_, location)| location))
    }

    /// The binding point that a uniform block has now.
    #[doc(alias = "GL_UNIFORM_BLOCK_BINDING")]
    pub fn get_uniform_block_binding(&self, program: Program, index: u32) -> Result<u32> {
        let executable = self.executable(program)?;
        executable
            .and_then(|executable| executable.values.lock().uniform_block_bindings.get(index as usize).copied())
            .ok_or_else(|| no_such("uniform block", index))
    }

    /// Sets the binding point of a uniform block, until the next link.
    #[doc(alias = "glUniformBlockBinding")]
    pub fn uniform_block_binding(&self, program: Program, index: u32, binding: u32) -> Result<()> {
        self.block_binding(program, index, binding, |values| &mut values.uniform_block_bindings)
    }

    /// Sets the binding point of a storage block, until the next link.
    #[doc(alias = "glShaderStorageBlockBinding")]
    pub fn shader_storage_block_binding(&self, program: Program, index: u32, binding: u32) -> Result<()> {
        self.block_binding(program, index, binding, |values| &mut values.storage_block_bindings)
    }

    fn block_binding(
        &self,
        program: Program,
        index: u32,
        binding: u32,
        table: fn(&mut UniformValues) -> &mut Vec<u32>,
    ) -> Result<()> {
        let executable = self.executable(program)?.ok_or_else(|| no_such("block", index))?;
        ensure!(binding < MAX_BLOCK_BINDINGS, InvalidValue, "binding points must be below {MAX_BLOCK_BINDINGS}");
        let mut values = executable.values.lock();
        *table(&mut values).get_mut(index as usize).ok_or_else(|| no_such("block", index))? = binding;
        values.binding_changes += 1;
        Ok(())
    }
}
