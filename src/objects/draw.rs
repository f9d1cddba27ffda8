//! Draws and dispatches with the current program.

use std::sync::Arc;

use super::Context;
#[cfg(doc)]
use crate::Error;
use crate::error::ensure;
use crate::gpu::{Drawer, Executable, Gpu};
use crate::{Draw, PreparedDraw, Primitive, ProgramVariant, RenderState, Result, ShaderType};

impl Context {
    #[inline]
    pub(super) fn with_drawer<T>(
        &self,
        work: impl FnOnce(&mut Drawer, &Gpu, &Arc<Executable>) -> Result<T>,
    ) -> Result<T> {
        let state = &mut *self.state.lock();
        let composed;
        let executable = match &state.current {
            Some((_, executable)) if executable.is_whole() => executable,
            _ => {
                composed = state.composed(self)?;
                &composed
            }
        };
        work(&mut state.drawer, self.gpu()?, executable)
    }

    fn begin_dispatch<'e>(&self, encoder: &'e mut wgpu::CommandEncoder) -> Result<wgpu::ComputePass<'e>> {
        let state = &mut *self.state.lock();
        let executable = state.program_for(self, Some(ShaderType::Compute))?;
        state.drawer.begin_dispatch(self.gpu()?, &executable, encoder)
    }

    /// The first step of a draw: takes the current program with its uniforms and bindings as they are now, and puts
    /// any compute passes that it needs on the encoder. [`PreparedDraw::record`] is the second step.
    ///
    /// Prepare all the draws of a pass before beginning it. Each keeps its own uniform values.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidOperation`] if the mode does not suit the program; if a block or an image has nothing bound, or a
    /// binding does not suit its type; if a buffer is too short or lacks a usage; if transform feedback is active for
    /// another program or kind of primitive; or if wgpu refuses the state.
    /// [`Error::Build`] if the state takes the program over a limit of the device, as clip distances can.
    /// [`Error::OutOfMemory`] if the draw runs in compute passes and is too large for them.
    #[doc(alias = "glDrawArrays", alias = "glDrawElements")]
    pub fn prepare_draw(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        state: &RenderState,
        draw: &Draw<'_>,
    ) -> Result<PreparedDraw> {
        self.with_drawer(|drawer, gpu, executable| drawer.prepare(gpu, executable, encoder, state, draw))
    }

    /// [`prepare_draw`](Self::prepare_draw) for a layered attachment, such as the six faces of a cube. It gives one draw
    /// for each layer, with the primitives for which the program sets `gl_Layer` to it. Record each in a pass of its own,
    /// on a view of that layer. The stages before the rasterizer run once for all of them.
    ///
    /// # Errors
    ///
    /// Those of `prepare_draw`. [`RenderState::layer`] must be `None`, and `layers` at least 1.
    #[doc(alias = "glFramebufferTexture")]
    pub fn prepare_layered_draw(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        state: &RenderState,
        draw: &Draw<'_>,
        layers: u32,
    ) -> Result<Vec<PreparedDraw>> {
        self.with_drawer(|drawer, gpu, executable| {
            drawer.prepare_layers(gpu, executable, encoder, (state, draw), layers)
        })
    }

    /// The modules and layouts of the current program for this state and for the textures, images and buffers that are
    /// bound now. Build a pipeline from them, and give them to
    /// [`ProgramPass::use_variant`](crate::ProgramPass::use_variant).
    ///
    /// With them `gl_FragColor` reaches every attachment, the enabled clip distances count, `gl_FragDepth` needs no depth
    /// attachment, and a `sampler2D` reads a depth or a 32-bit float texture.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidOperation`], with the reason, if only [`prepare_draw`](Self::prepare_draw) gives OpenGL's result for
    /// this state and mode, as with sized points or with flat varyings from the last vertex.
    pub fn program_variant(&self, state: &RenderState, mode: Primitive) -> Result<ProgramVariant> {
        self.with_drawer(|drawer, gpu, executable| drawer.program_variant(gpu, executable, state, mode))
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
        self.begin_dispatch(encoder).map(|mut pass| pass.dispatch_workgroups(x, y, z))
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
        self.begin_dispatch(encoder).map(|mut pass| pass.dispatch_workgroups_indirect(buffer, offset))
    }
}
