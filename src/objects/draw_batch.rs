//! Many draws that differ only in their uniforms and geometry.

use std::marker::PhantomData;
use std::ops::Range;

use wgpu::util::RenderEncoder;

use super::Context;
use super::host_draw::HostDraw;
use super::uniform::{check_whole, few_words_of, shape_for, words_of};
use crate::error::ensure;
use crate::gpu::{PassState, Snapshot};
use crate::{Result, UniformData, UniformLocation, UniformScalar};

/// The fastest way to draw many objects with one program, from [`ProgramPass::batch`](crate::ProgramPass::batch).
///
/// It has its own copy of the program's uniforms, so it takes no lock for a draw, and threads can batch one program at the
/// same time. What is set here does not change the program, and later changes to the context do not reach the batch.
pub struct DrawBatch<'a, 'encoder, E = wgpu::RenderPass<'encoder>> {
    pub(super) context: &'a Context,
    pub(super) pass: &'a mut E,
    /// It has a snapshot for as long as the batch lives.
    pub(super) state: &'a mut PassState,
    pub(super) encoder: PhantomData<&'encoder ()>,
}

impl<'encoder, E: RenderEncoder<'encoder>> DrawBatch<'_, 'encoder, E> {
    /// Sets a uniform for the batch's later draws, from components that make whole values of its type. With no location
    /// it does nothing. A sampler or an image cannot be set here.
    #[inline]
    pub fn set_uniform<T: UniformData>(
        &mut self,
        location: impl Into<Option<UniformLocation>>,
        value: T,
    ) -> Result<()> {
        let (Some(Snapshot { executable, values, .. }), Some(location)) = (&mut self.state.snapshot, location.into())
        else {
            return Ok(());
        };
        if let Some((words, count)) = few_words_of(&value)
            && executable.linked.try_set_plain(values, location, |own| own.scalar == T::Scalar::KIND.0, &words[..count])
        {
            return Ok(());
        }
        let words = words_of(&value);
        let Some(uniform) = executable.linked.uniform_at(location)? else { return Ok(()) };
        ensure!(
            uniform.ty.inner().shape().is_some(),
            InvalidOperation,
            "`{}` is a `{}`, and a batch keeps its bindings; set it before the batch begins",
            uniform.name,
            uniform.ty
        );
        let shape = shape_for::<T>(uniform);
        check_whole(shape, &words)?;
        Ok(executable.linked.set_uniform(values, location, shape, &words)?)
    }

    /// As [`wgpu::RenderPass::set_vertex_buffer`].
    pub fn set_vertex_buffer(&mut self, slot: u32, buffer: wgpu::BufferSlice<'_>) {
        self.pass.set_vertex_buffer(slot, Some(buffer));
    }

    /// As [`wgpu::RenderPass::set_index_buffer`].
    pub fn set_index_buffer(&mut self, buffer: wgpu::BufferSlice<'_>, format: wgpu::IndexFormat) {
        self.pass.set_index_buffer(buffer, format);
    }

    fn drawing(&mut self) -> HostDraw<'_, E> {
        HostDraw { context: self.context, pass: self.pass, state: self.state }
    }

    /// As [`wgpu::RenderPass::draw`], with the batch's uniforms as they are now.
    pub fn draw(&mut self, vertices: Range<u32>, instances: Range<u32>) -> Result<()> {
        self.drawing().arrays(vertices, instances)
    }

    /// As [`wgpu::RenderPass::draw_indexed`], with the batch's uniforms as they are now.
    pub fn draw_indexed(&mut self, indices: Range<u32>, base_vertex: i32, instances: Range<u32>) -> Result<()> {
        self.drawing().indexed(indices, base_vertex, instances)
    }

    /// As [`wgpu::RenderPass::draw_indirect`], with the batch's uniforms as they are now.
    ///
    /// # Errors
    ///
    /// As for [`ProgramPass::draw_indirect`](crate::ProgramPass::draw_indirect).
    pub fn draw_indirect(&mut self, buffer: &wgpu::Buffer, offset: u64) -> Result<()> {
        self.drawing().indirect(buffer, offset, 1, false)
    }

    /// As [`wgpu::RenderPass::draw_indexed_indirect`], with the batch's uniforms as they are now.
    ///
    /// # Errors
    ///
    /// As for [`ProgramPass::draw_indirect`](crate::ProgramPass::draw_indirect).
    pub fn draw_indexed_indirect(&mut self, buffer: &wgpu::Buffer, offset: u64) -> Result<()> {
        self.drawing().indirect(buffer, offset, 1, true)
    }
}

impl<E: std::fmt::Debug> std::fmt::Debug for DrawBatch<'_, '_, E> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("DrawBatch").field("pass", &self.pass).finish_non_exhaustive()
    }
}
