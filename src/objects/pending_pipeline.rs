//! Pipelines that are built ahead of their first draw.

use std::sync::Arc;

use super::Context;
use super::job::Job;
use crate::{Draw, Error, RenderState, Result};

/// A pipeline that [`Context::build_pipeline`] has begun. The work goes on if this is dropped.
#[derive(Clone)]
pub struct PendingPipeline(Arc<Job<Option<Error>>>);

impl PendingPipeline {
    /// Whether the work has ended. It never waits.
    pub fn is_done(&self) -> bool {
        self.0.is_done()
    }

    /// Waits for the pipeline, or builds it here if no thread has begun to.
    ///
    /// # Errors
    ///
    /// What wgpu has against the state, which the draw would get too.
    pub fn wait(&self) -> Result<()> {
        self.0.wait().clone().map_or(Ok(()), Err)
    }
}

impl std::fmt::Debug for PendingPipeline {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("PendingPipeline").field("is_done", &self.is_done()).finish()
    }
}

impl Context {
    /// Builds the pipelines that [`prepare_draw`](Self::prepare_draw) would need for the current program, so that the first
    /// such draw does not wait for the driver. That happens on the threads of
    /// [`max_shader_compiler_threads`](Self::max_shader_compiler_threads), or with none in this call.
    ///
    /// Of the draw, only the mode, the vertex layouts and the index format count. Of the bindings, only a texture that
    /// cannot be filtered, an image with no format qualifier and a shared buffer do; the others may still be missing.
    ///
    /// # Errors
    ///
    /// Those of `prepare_draw` that do not depend on the draw's buffers.
    pub fn build_pipeline(&self, state: &RenderState, draw: &Draw<'_>) -> Result<PendingPipeline> {
        let gpu = self.shared_gpu()?;
        let work = self.with_drawer(|drawer, _, executable| drawer.plan_pipelines(gpu, executable, state, draw))?;
        let job = Job::new(Box::new(move || work().err()));
        self.run(job.clone());
        Ok(PendingPipeline(job))
    }
}
