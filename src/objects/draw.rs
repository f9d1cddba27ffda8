//! Draws and dispatches with the current program.

use std::sync::Arc;

use super::Context;
use super::context::State;
use crate::error::ensure;
use crate::gpu::{Drawer, Executable, Gpu};
use crate::{Draw, Error, PreparedDraw, RenderState, Result};

impl Context {
    pub(super) fn with_drawer<T>(
        &self,
        work: impl FnOnce(&mut Drawer, &Gpu, &Arc<Executable>) -> Result<T>,
    ) -> Result<T> {
        let State { current, drawer, .. } = &mut *self.state.lock();
        let (_, executable) =
            current.as_ref().ok_or_else(|| Error::InvalidOperation("no program is current".to_owned()))?;
        work(drawer, self.gpu()?, executable)
    }

    /// The first step of a draw: takes the current program with its uniforms and bindings as they are now, and puts
    /// any compute passes that it needs on the encoder. [`PreparedDraw::record`] is the second step.
    ///
    /// Prepare all the draws of a pass before beginning it. Each keeps its own uniform values.
    #[doc(alias = "glDrawArrays", alias = "glDrawElements")]
    pub fn prepare_draw(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        state: &RenderState,
        draw: &Draw<'_>,
    ) -> Result<PreparedDraw> {
        self.with_drawer(|drawer, gpu, executable| drawer.prepare(gpu, executable, encoder, state, draw))
    }

    /// Runs the current compute program in a pass of its own. wgpu orders it against other passes, so there is no
    /// `glMemoryBarrier`.
    #[doc(alias = "glDispatchCompute")]
    pub fn dispatch_compute(&self, encoder: &mut wgpu::CommandEncoder, [x, y, z]: [u32; 3]) -> Result<()> {
        let limit = self.group.profile.limits.max_compute_workgroups_per_dimension;
        ensure!(
            x.max(y).max(z) <= limit,
            InvalidValue,
            "the device's `max_compute_workgroups_per_dimension` is {limit}"
        );
        self.with_drawer(|drawer, gpu, executable| {
            drawer.begin_dispatch(gpu, executable, encoder).map(|mut pass| pass.dispatch_workgroups(x, y, z))
        })
    }

    /// [`dispatch_compute`](Self::dispatch_compute) with the three counts in a buffer.
    #[doc(alias = "glDispatchComputeIndirect")]
    pub fn dispatch_compute_indirect(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        buffer: &wgpu::Buffer,
        offset: u64,
    ) -> Result<()> {
        ensure!(offset & 3 == 0, InvalidValue, "the offset must be a multiple of 4");
        let usable =
            buffer.usage().contains(wgpu::BufferUsages::INDIRECT) && offset.saturating_add(12) <= buffer.size();
        ensure!(usable, InvalidOperation, "the buffer needs `INDIRECT` usage, and 12 bytes at the offset");
        self.with_drawer(|drawer, gpu, executable| {
            drawer
                .begin_dispatch(gpu, executable, encoder)
                .map(|mut pass| pass.dispatch_workgroups_indirect(buffer, offset))
        })
    }
}
