//! Uniforms and resources for pipelines that the host has built.

use std::ops::{Deref, DerefMut};

use super::{Context, DrawBatch};
use crate::gpu::PassState;
use crate::{Result, Target};

/// The host's render pass, with a method that binds the current program. It dereferences to the pass.
///
/// The uniforms of all its draws go to the queue in one write, when it is dropped.
#[derive(Debug)]
pub struct ProgramPass<'a, 'encoder> {
    context: &'a Context,
    pass: &'a mut wgpu::RenderPass<'encoder>,
    state: PassState,
}

impl Context {
    /// Wraps a pass in which the host draws with its own pipelines, made from a [`LinkedProgram`](crate::LinkedProgram).
    ///
    /// Such draws get wgpu's primitives: points of one pixel, flat varyings from the first vertex (the last on its
    /// OpenGL back end), and a `gl_PrimitiveID` of 0. [`TargetKind::front_face`](crate::TargetKind::front_face) gives the
    /// winding.
    pub fn wrap_pass<'a, 'encoder>(
        &'a self,
        pass: &'a mut wgpu::RenderPass<'encoder>,
        target: Target,
    ) -> ProgramPass<'a, 'encoder> {
        ProgramPass { context: self, pass, state: PassState::new(target) }
    }
}

impl<'encoder> ProgramPass<'_, 'encoder> {
    /// Binds the current program for a run of draws with the pipeline that the pass has now.
    pub fn batch(&mut self) -> Result<DrawBatch<'_, 'encoder>> {
        let Self { context, pass, state } = self;
        let snapshot = context.with_drawer(|drawer, gpu, executable| drawer.snapshot(gpu, executable, pass, state))?;
        Ok(DrawBatch { context, pass, state, snapshot })
    }

    /// Sets bind groups 0 and 1 to the current program's uniforms and bindings as they are now. Call it again after
    /// a change.
    pub fn bind_program(&mut self) -> Result<()> {
        self.context.with_drawer(|drawer, gpu, executable| drawer.bind(gpu, executable, self.pass, &mut self.state))
    }
}

impl<'encoder> Deref for ProgramPass<'_, 'encoder> {
    type Target = wgpu::RenderPass<'encoder>;

    fn deref(&self) -> &Self::Target {
        self.pass
    }
}

impl DerefMut for ProgramPass<'_, '_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.pass
    }
}
