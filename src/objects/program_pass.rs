//! Uniforms and resources for pipelines that the host has built.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Range};

use wgpu::util::RenderEncoder;

use super::host_draw::HostDraw;
use super::{Context, DrawBatch};
use crate::gpu::PassState;
use crate::{ProgramVariant, Result, Target};

/// The host's render pass or bundle encoder, with a method that binds the current program. It dereferences to the pass.
///
/// Draw through this and not through the pass itself: its own draw methods give `gl_InstanceID`, `gl_BaseVertex`,
/// `gl_BaseInstance` and `gl_DrawID` OpenGL's values. Like wgpu's they return nothing, and an error goes to the device's
/// error scope or handler.
///
/// The uniforms of all its draws go to the queue in one write, when it is dropped.
pub struct ProgramPass<'a, 'encoder, E = wgpu::RenderPass<'encoder>> {
    context: &'a Context,
    pass: &'a mut E,
    state: PassState,
    encoder: PhantomData<&'encoder ()>,
}

impl Context {
    /// Wraps a pass in which the host draws with its own pipelines, made from a [`LinkedProgram`](crate::LinkedProgram) or
    /// a [`ProgramVariant`].
    ///
    /// Such draws get wgpu's primitives: points of one pixel, and flat varyings from the first vertex (the last on its
    /// OpenGL back end). [`program_variant`](Self::program_variant) checks that this is what a state asks for, and
    /// [`TargetKind::front_face`](crate::TargetKind::front_face) gives the winding.
    pub fn wrap_pass<'a, 'encoder>(
        &'a self,
        pass: &'a mut wgpu::RenderPass<'encoder>,
        target: Target,
    ) -> ProgramPass<'a, 'encoder> {
        if let Some(round) = self.group.memory.begin_round() {
            pass.on_submitted_work_done(round.ending());
        }
        ProgramPass { context: self, pass, state: PassState::new(target), encoder: PhantomData }
    }

    /// [`wrap_pass`](Self::wrap_pass) for a render bundle, which keeps the uniform values that it is recorded with.
    pub fn wrap_bundle<'a, 'encoder>(
        &'a self,
        bundle: &'a mut wgpu::RenderBundleEncoder<'encoder>,
        target: Target,
    ) -> ProgramPass<'a, 'encoder, wgpu::RenderBundleEncoder<'encoder>> {
        ProgramPass { context: self, pass: bundle, state: PassState::new(target), encoder: PhantomData }
    }
}

impl<'encoder, E: RenderEncoder<'encoder>> ProgramPass<'_, 'encoder, E> {
    #[inline]
    fn bind(&mut self, for_batch: bool) -> Result<()> {
        let Self { context, pass, state, .. } = self;
        context.with_drawer(|drawer, gpu, executable| drawer.bind_in_pass(gpu, executable, (*pass, state), for_batch))
    }

    /// Binds the current program for a run of draws with the pipeline that the pass has now.
    ///
    /// # Errors
    ///
    /// Those of [`bind_program`](Self::bind_program).
    pub fn batch(&mut self) -> Result<DrawBatch<'_, 'encoder, E>> {
        self.bind(true)?;
        Ok(DrawBatch { context: self.context, pass: self.pass, state: &mut self.state, encoder: PhantomData })
    }

    /// Sets the program's bind groups to the current program's uniforms and bindings as they are now. Call it after the
    /// pipeline is set, and again after a change.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidOperation`](crate::Error::InvalidOperation), which names the uniform or built-in and the way out, if
    /// a binding is missing or does not fit the pipeline's layouts, or if the program needs what only
    /// [`Context::prepare_draw`] can give.
    pub fn bind_program(&mut self) -> Result<()> {
        self.bind(false)
    }

    /// Says that the pipelines of the variant's program are built from it, from the next
    /// [`bind_program`](Self::bind_program) on. With `None`, and for other programs, they are built from their
    /// [`LinkedProgram`](crate::LinkedProgram).
    pub fn use_variant<'v>(&mut self, variant: impl Into<Option<&'v ProgramVariant>>) {
        self.state.variant = variant.into().cloned();
    }

    /// With `true`, [`bind_program`](Self::bind_program) and [`batch`](Self::batch) set only the loose uniforms. The host
    /// sets the other groups, which it makes as [`Reflection::bindings`](crate::Reflection::bindings) says.
    pub fn use_own_resources(&mut self, own: bool) {
        self.state.own_resources = own;
    }

    #[inline]
    fn try_draw(&mut self, draw: impl FnOnce(HostDraw<'_, E>) -> Result<()>) {
        if let Err(error) = draw(HostDraw { context: self.context, pass: self.pass, state: &mut self.state }) {
            self.context.gpu().iter().for_each(|gpu| gpu.raise(&error));
        }
    }

    /// As [`wgpu::RenderPass::draw`].
    pub fn draw(&mut self, vertices: Range<u32>, instances: Range<u32>) {
        self.try_draw(|draw| draw.arrays(vertices, instances));
    }

    /// As [`wgpu::RenderPass::draw_indexed`].
    pub fn draw_indexed(&mut self, indices: Range<u32>, base_vertex: i32, instances: Range<u32>) {
        self.try_draw(|draw| draw.indexed(indices, base_vertex, instances));
    }

    /// As [`wgpu::RenderPass::draw_indirect`].
    ///
    /// Only Vulkan tells a shader an indirect draw's bases, on a device with [`wgpu::Features::SHADER_DRAW_INDEX`].
    /// Elsewhere it is an error if the shader depends on a base that can be other than 0, and
    /// [`Draw::with_indirect`](crate::Draw::with_indirect) is the way out.
    pub fn draw_indirect(&mut self, buffer: &wgpu::Buffer, offset: u64) {
        self.try_draw(|draw| draw.indirect(buffer, offset, 1, false));
    }

    /// As [`wgpu::RenderPass::draw_indexed_indirect`]; see [`draw_indirect`](Self::draw_indirect).
    pub fn draw_indexed_indirect(&mut self, buffer: &wgpu::Buffer, offset: u64) {
        self.try_draw(|draw| draw.indirect(buffer, offset, 1, true));
    }
}

impl ProgramPass<'_, '_> {
    /// As [`wgpu::RenderPass::multi_draw_indirect`]; see [`draw_indirect`](Self::draw_indirect).
    pub fn multi_draw_indirect(&mut self, buffer: &wgpu::Buffer, offset: u64, count: u32) {
        self.try_draw(|mut draw| match draw.state.reads_draw_id() {
            true => draw.indirect(buffer, offset, count, false),
            false => {
                draw.begin_indirect(false, false, 0).map(|()| draw.pass.multi_draw_indirect(buffer, offset, count))
            }
        });
    }

    /// As [`wgpu::RenderPass::multi_draw_indexed_indirect`]; see [`draw_indirect`](Self::draw_indirect).
    pub fn multi_draw_indexed_indirect(&mut self, buffer: &wgpu::Buffer, offset: u64, count: u32) {
        self.try_draw(|mut draw| match draw.state.reads_draw_id() {
            true => draw.indirect(buffer, offset, count, true),
            false => draw
                .begin_indirect(true, false, 0)
                .map(|()| draw.pass.multi_draw_indexed_indirect(buffer, offset, count)),
        });
    }

    /// As [`wgpu::RenderPass::multi_draw_indirect_count`]; see [`draw_indirect`](Self::draw_indirect), which holds for
    /// `gl_DrawID` here as well.
    pub fn multi_draw_indirect_count(
        &mut self,
        buffer: &wgpu::Buffer,
        offset: u64,
        count_buffer: &wgpu::Buffer,
        count_offset: u64,
        max_count: u32,
    ) {
        self.try_draw(|mut draw| {
            draw.begin_indirect(false, true, 0)?;
            draw.pass.multi_draw_indirect_count(buffer, offset, count_buffer, count_offset, max_count);
            Ok(())
        });
    }

    /// The indexed form of [`multi_draw_indirect_count`](Self::multi_draw_indirect_count).
    pub fn multi_draw_indexed_indirect_count(
        &mut self,
        buffer: &wgpu::Buffer,
        offset: u64,
        count_buffer: &wgpu::Buffer,
        count_offset: u64,
        max_count: u32,
    ) {
        self.try_draw(|mut draw| {
            draw.begin_indirect(true, true, 0)?;
            draw.pass.multi_draw_indexed_indirect_count(buffer, offset, count_buffer, count_offset, max_count);
            Ok(())
        });
    }
}

impl<E> Deref for ProgramPass<'_, '_, E> {
    type Target = E;

    fn deref(&self) -> &Self::Target {
        self.pass
    }
}

impl<E> DerefMut for ProgramPass<'_, '_, E> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.pass
    }
}

impl<E: std::fmt::Debug> std::fmt::Debug for ProgramPass<'_, '_, E> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ProgramPass").field("context", self.context).field("pass", &self.pass).finish_non_exhaustive()
    }
}
