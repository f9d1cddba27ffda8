//! Binds a program in a pass where the host sets the pipelines.

use std::sync::Arc;

use super::prepare::Uploaded;
use super::ring::Chunk;
use super::uniform_upload::Header;
use super::{Drawer, Executable, Gpu, Snapshot, Target};
use crate::Result;
use crate::error::ensure;
use crate::link::Variant;

/// The uniforms of the pass go to the queue when this is dropped.
#[derive(Debug)]
pub(crate) struct PassState {
    target: Target,
    /// The ring has flushed any earlier one.
    chunk: Option<Arc<Chunk>>,
}

impl PassState {
    pub fn new(target: Target) -> Self {
        Self { target, chunk: None }
    }

    pub(super) fn flush_later(&mut self, chunk: &Arc<Chunk>) {
        if !self.chunk.as_ref().is_some_and(|known| Arc::ptr_eq(known, chunk)) {
            self.chunk = Some(chunk.clone());
        }
    }
}

impl Drop for PassState {
    fn drop(&mut self) {
        self.chunk.iter().for_each(|chunk| chunk.flush());
    }
}

impl Drawer {
    pub fn bind(
        &mut self,
        gpu: &Gpu,
        executable: &Arc<Executable>,
        pass: &mut wgpu::RenderPass<'_>,
        state: &mut PassState,
    ) -> Result<()> {
        ensure!(
            executable.linked.stages.len() == 2,
            InvalidOperation,
            "only a program with just vertex and fragment stages can be bound to a pipeline of the host's"
        );
        let header = Header::new(state.target, 0, 0);
        let (Uploaded { built, shared, offsets }, ()) =
            self.upload(gpu, executable, Variant::default(), header, std::iter::empty(), |_| ())?;
        ensure!(
            built.variant == Variant::default(),
            InvalidOperation,
            "a bound texture cannot be filtered, an image has another format, or two resources share what is written, \
             so the program's layouts do not fit; use `prepare_draw`"
        );
        state.flush_later(&shared.chunk);
        shared.set_for_render(pass, &offsets);
        Ok(())
    }

    /// Binds the program, and copies what a batch needs to go on alone.
    pub fn snapshot(
        &mut self,
        gpu: &Gpu,
        executable: &Arc<Executable>,
        pass: &mut wgpu::RenderPass<'_>,
        state: &mut PassState,
    ) -> Result<Snapshot> {
        self.bind(gpu, executable, pass, state)?;
        let mut values = executable.values.lock().clone();
        // Another context may have put its own words there since.
        self.bound.iter().for_each(|bound| bound.set_addressing(&mut values));
        let built = executable.built(gpu, &Variant::default())?;
        Ok(Snapshot::new(executable.clone(), built, values, Header::new(state.target, 0, 0)))
    }

    pub fn lend_room(&mut self, gpu: &Gpu, snapshot: &mut Snapshot, state: &mut PassState) -> Result<()> {
        snapshot.borrow_room(gpu, &mut self.ring, state)
    }
}
