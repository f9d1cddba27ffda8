//! Commands for pipelines, subroutines and a program's queries.

use super::runner::{Member, Runner};
use super::uniforms::type_enumerant;
use super::words::{Failure, Step, Words, parse_integer};
use crate::{ShaderType, gl};

impl Words<'_> {
    fn enumerant(&mut self) -> Step<u32> {
        self.parsed("a name such as `GL_UNIFORM`", gl::named)
    }

    fn stage(&mut self) -> Step<ShaderType> {
        self.parsed("a stage such as `GL_FRAGMENT_SHADER`", |word| ShaderType::from_gl(gl::named(word)?))
    }

    /// Compares the answer of a query with the number, type or enumerant that comes next.
    pub(super) fn expect(&mut self, seen: i64) -> Step {
        self.eat("==");
        let (word, expected) = self.parsed("a number or a name such as `GL_FLOAT`", |word| {
            let named = match word {
                "GL_TRUE" | "GL_FALSE" => Some(u32::from(word == "GL_TRUE")),
                _ => gl::named(word).or_else(|| type_enumerant(word)),
            };
            Some((word, named.map(i64::from).or_else(|| parse_integer(word))?))
        })?;
        if expected == seen { Ok(()) } else { Err(Failure::probe(format!("expected {word} but saw {seen}"))) }
    }
}

impl Runner<'_> {
    /// Makes the one program current, or binds a pipeline of them all.
    pub(super) fn use_members(&self, as_pipeline: bool) -> Step {
        if !as_pipeline {
            return Ok(self.context.use_program(self.members.first().map(|member| member.program))?);
        }
        let pipeline = self.context.create_program_pipeline()?;
        for member in &self.members {
            let stages: Vec<_> = ShaderType::ALL.into_iter().filter(|&stage| member.has(stage)).collect();
            self.context.use_program_stages(pipeline, &stages, member.program)?;
        }
        Ok(self.context.bind_program_pipeline(pipeline)?)
    }

    fn member_of(&self, stage: ShaderType) -> Step<usize> {
        let found = self.members.iter().position(|member| member.has(stage));
        found.ok_or_else(|| Failure::probe(format!("no linked program has a {stage} stage")))
    }

    pub(super) fn choose_active_program(&mut self, words: &mut Words<'_>) -> Step {
        self.active = Some(self.member_of(words.stage()?)?);
        Ok(())
    }

    /// Sets one subroutine uniform, and keeps the others of its stage.
    pub(super) fn subroutine_uniform(&self, words: &mut Words<'_>) -> Step {
        let (stage, uniform, function) = (words.stage()?, words.word()?, words.word()?);
        let (context, Member { program, linked, .. }) = (self.context, &self.members[self.member_of(stage)?]);
        let lacking = |what, name| Failure::probe(format!("the {stage} stage has no {what} `{name}`"));
        let location = context.get_subroutine_uniform_location(*program, stage, uniform)?;
        let location = location.ok_or_else(|| lacking("subroutine uniform", uniform))?;
        let index = context.get_subroutine_index(*program, stage, function)?;
        let listed = linked.reflection().subroutines.iter().find(|listed| listed.stage == stage);
        let mut indices: Vec<u32> = (0..listed.map_or(0, |listed| listed.locations))
            .map(|location| context.get_uniform_subroutine(stage, location).unwrap_or(0))
            .collect();
        indices[location as usize] = index.ok_or_else(|| lacking("subroutine", function))?;
        Ok(context.uniform_subroutines(stage, &indices)?)
    }

    pub(super) fn verify_parameter(&self, words: &mut Words<'_>) -> Step {
        let (member, parameter) = (self.chosen()?.last(), words.enumerant()?);
        member.map_or(Ok(()), |member| words.expect(self.context.get_program_iv(member.program, parameter)?.into()))
    }

    pub(super) fn verify_resource(&self, words: &mut Words<'_>) -> Step {
        let (interface, name, property) = (words.enumerant()?, words.word()?, words.enumerant()?);
        for &Member { program, .. } in self.chosen()? {
            // Buffers of counters and of transform feedback have no names, so a number stands for an index.
            let index = match name.parse() {
                Ok(index) => Some(index),
                Err(_) => self.context.get_program_resource_index(program, interface, name)?,
            };
            if let Some(index) = index {
                let values = self.context.get_program_resource_iv(program, interface, index, property)?;
                return values.into_iter().try_for_each(|value| words.expect(value.into()));
            }
        }
        Err(Failure::probe(format!("`{name}` is not an active resource of this interface")))
    }
}
