//! The programs that stand in for combinations of separable stages. Each draw first copies the members' uniforms to one.

use std::sync::{Arc, Weak};

use crate::compile::{Outcome, guarded};
use crate::gpu::{Executable, Gpu};
use crate::link::{UniformValues, link_pipeline};
use crate::{Diagnostic, Error, Result};

/// A host may swap the stages of one pipeline object back and forth.
const MOST_KEPT: usize = 16;

/// A program, and the index of one of its stages.
pub(super) type Member = (Arc<Executable>, usize);

struct Composed {
    members: Vec<(Weak<Executable>, usize)>,
    executable: Arc<Executable>,
    warnings: Vec<Diagnostic>,
}

/// The most recently used is last.
#[derive(Default)]
pub(super) struct Compositions(Vec<Composed>);

fn compose(members: &[Member], gpu: Option<&Gpu>) -> Result<Composed> {
    let stages: Vec<_> = members.iter().map(|(executable, stage)| (&executable.linked, *stage)).collect();
    let Outcome { value, diagnostics } = guarded(|| link_pipeline(&stages));
    let Some(linked) = value else { return Err(Error::Build(diagnostics)) };
    diagnostics.iter().for_each(|warning| log::warn!("{warning}"));
    let members = members.iter().map(|(executable, stage)| (Arc::downgrade(executable), *stage)).collect();
    Ok(Composed { members, executable: Arc::new(Executable::new(linked, gpu)?), warnings: diagnostics })
}

fn copy_values(members: &[Member], to: &mut UniformValues) {
    let mut bindings = UniformValues::default();
    for ((executable, own), block) in members.iter().zip(&mut to.blocks) {
        let values = executable.values.lock();
        block.copy_from_slice(&values.blocks[*own]);
        bindings.append_bindings(&values);
    }
    to.changed_stages = u8::MAX;
    let new = (bindings.units, bindings.uniform_block_bindings, bindings.storage_block_bindings);
    if (&new.0, &new.1, &new.2) != (&to.units, &to.uniform_block_bindings, &to.storage_block_bindings) {
        (to.units, to.uniform_block_bindings, to.storage_block_bindings) = new;
        to.binding_changes += 1;
    }
}

impl Compositions {
    /// Drops those with a stage whose program has been freed or linked again.
    pub fn forget_dead(&mut self) {
        self.0.retain(|known| known.members.iter().all(|member| member.0.strong_count() > 0));
    }

    /// Those of the program that [`get`](Self::get) last gave.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.0.last().map(|composed| composed.warnings.clone()).unwrap_or_default()
    }

    /// The program of these stages, with their uniforms as they are now.
    pub fn get(&mut self, members: &[Member], gpu: Option<&Gpu>) -> Result<Arc<Executable>> {
        let wanted = || members.iter().map(|(executable, stage)| (Arc::as_ptr(executable), *stage));
        let is_wanted =
            |known: &Composed| known.members.iter().map(|(weak, stage)| (weak.as_ptr(), *stage)).eq(wanted());
        self.forget_dead();
        let composed = match self.0.iter().position(is_wanted) {
            Some(index) => self.0.remove(index),
            None => compose(members, gpu)?,
        };
        let executable = composed.executable.clone();
        self.0.drain(..(self.0.len() + 1).saturating_sub(MOST_KEPT));
        self.0.push(composed);
        copy_values(members, &mut executable.values.lock());
        Ok(executable)
    }
}
