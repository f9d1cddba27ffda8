//! Subroutine uniforms. [`Reflection::subroutines`](crate::Reflection::subroutines) lists them and their functions.

use super::{Context, Program};
use crate::error::ensure;
use crate::gpu::Executable;
use crate::link::element_named;
use crate::{Error, Result, ShaderType, StageSubroutines};

fn subroutines(executable: &Executable, stage: ShaderType) -> Option<&StageSubroutines> {
    executable.linked.reflection.subroutines.iter().find(|listed| listed.stage == stage)
}

fn stage_index(executable: &Executable, stage: ShaderType) -> Result<usize> {
    let index = executable.linked.stages.iter().position(|compiled| compiled.stage.kind == stage);
    let is_own = executable.linked.own_stages().any(|own| own.kind == stage);
    index.filter(|_| is_own).ok_or_else(|| Error::InvalidOperation(format!("the current program has no {stage} stage")))
}

impl Context {
    fn executable_of_stage(&self, stage: ShaderType) -> Result<std::sync::Arc<Executable>> {
        self.state.lock().program_for(self, Some(stage))
    }

    /// The index of a subroutine function of one stage.
    #[doc(alias = "glGetSubroutineIndex")]
    pub fn get_subroutine_index(&self, program: Program, stage: ShaderType, name: &str) -> Result<Option<u32>> {
        let executable = self.linked_program(program)?.0;
        let functions = subroutines(&executable, stage).map_or(&[][..], |listed| &listed.functions);
        Ok(functions.iter().find(|function| function.name == name).map(|function| function.index))
    }

    /// The location of a subroutine uniform of one stage, or of an element of one.
    #[doc(alias = "glGetSubroutineUniformLocation")]
    pub fn get_subroutine_uniform_location(
        &self,
        program: Program,
        stage: ShaderType,
        name: &str,
    ) -> Result<Option<u32>> {
        let executable = self.linked_program(program)?.0;
        let uniforms = subroutines(&executable, stage).map_or(&[][..], |listed| &listed.uniforms);
        Ok(uniforms.iter().find_map(|found| Some(found.location + element_named(&found.name, found.size, name)?)))
    }

    /// Chooses a function for each subroutine uniform location of one stage of the current program.
    ///
    /// OpenGL forgets the choice at each `glUseProgram`. Here it stays with the program until the next link.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidValue`] unless there is one index for each of the stage's
    /// [`locations`](StageSubroutines::locations), and each is a function's. [`Error::InvalidOperation`] if a function is
    /// not of its uniform's subroutine type.
    #[doc(alias = "glUniformSubroutinesuiv")]
    pub fn uniform_subroutines(&self, stage: ShaderType, indices: &[u32]) -> Result<()> {
        let executable = self.executable_of_stage(stage)?;
        let (block, listed) = (stage_index(&executable, stage)?, subroutines(&executable, stage));
        let locations = listed.map_or(0, |listed| listed.locations);
        ensure!(
            indices.len() == locations as usize,
            InvalidValue,
            "the {stage} stage has {locations} subroutine uniform locations"
        );
        let Some(listed) = listed else { return Ok(()) };
        let chosen =
            || indices.iter().zip(0..).filter_map(|(index, location)| Some((listed.at_location(location)?, index)));
        for ((uniform, _), index) in chosen() {
            let function = listed.functions.iter().find(|function| function.index == *index);
            let function =
                function.ok_or_else(|| Error::InvalidValue(format!("the {stage} stage has no subroutine {index}")))?;
            ensure!(
                uniform.compatible.contains(index),
                InvalidOperation,
                "`{}` cannot be set to `{}`",
                uniform.name,
                function.name
            );
        }
        let values = &mut *executable.values.lock();
        for (word, &index) in chosen().filter_map(|((_, word), index)| Some((word?, index))) {
            values.blocks[block][word] = index;
        }
        values.changed_stages |= 1 << block;
        Ok(())
    }

    /// The index of the function that a subroutine uniform location of the current program has. At first it is one
    /// that fits.
    #[doc(alias = "glGetUniformSubroutineuiv")]
    pub fn get_uniform_subroutine(&self, stage: ShaderType, location: u32) -> Result<u32> {
        let executable = self.executable_of_stage(stage)?;
        let block = stage_index(&executable, stage)?;
        let (uniform, word) =
            subroutines(&executable, stage).and_then(|listed| listed.at_location(location)).ok_or_else(|| {
                Error::InvalidValue(format!("the {stage} stage has no subroutine uniform at location {location}"))
            })?;
        let stored = word.map(|word| executable.values.lock().blocks[block][word]);
        Ok(stored
            .filter(|index| uniform.compatible.contains(index))
            .or(uniform.compatible.first().copied())
            .unwrap_or(0))
    }
}
