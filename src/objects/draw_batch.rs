//! Many draws that differ only in their uniforms and geometry.

use std::ops::Range;

use super::Context;
use super::uniform::{check_whole, shape_for, words_of};
use crate::error::ensure;
use crate::gpu::{PassState, Snapshot};
use crate::{Result, UniformData, UniformLocation, UniformScalar};

/// The fastest way to draw many objects with one program, from [`ProgramPass::batch`](crate::ProgramPass::batch).
///
/// It has its own copy of the program's uniforms, so it takes no lock for a draw, and threads can batch one program at the
/// same time. What is set here does not change the program, and later changes to the context do not reach the batch.
pub struct DrawBatch<'a, 'encoder> {
    pub(super) context: &'a Context,
    pub(super) pass: &'a mut wgpu::RenderPass<'encoder>,
    pub(super) state: &'a mut PassState,
    pub(super) snapshot: Snapshot,
}

impl DrawBatch<'_, '_> {
    /// Sets a uniform for the batch's later draws, from components that make whole values of its type. With no location
    /// it does nothing. A sampler or an image cannot be set here.
    pub fn set_uniform<T: UniformData>(
        &mut self,
        location: impl Into<Option<UniformLocation>>,
        value: T,
    ) -> Result<()> {
        let Snapshot { executable, values, .. } = &mut self.snapshot;
        let Some(location) = location.into() else { return Ok(()) };
        let words = words_of(&value);
        if executable.linked.try_set_vector(values, location, T::Scalar::KIND.0, &words) {
            return Ok(());
        }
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
        self.pass.set_vertex_buffer(slot, buffer);
    }

    /// As [`wgpu::RenderPass::set_index_buffer`].
    pub fn set_index_buffer(&mut self, buffer: wgpu::BufferSlice<'_>, format: wgpu::IndexFormat) {
        self.pass.set_index_buffer(buffer, format);
    }

    /// As [`wgpu::RenderPass::draw`], with the batch's uniforms as they are now.
    pub fn draw(&mut self, vertices: Range<u32>, instances: Range<u32>) -> Result<()> {
        self.bind().map(|()| self.pass.draw(vertices, instances))
    }

    /// As [`wgpu::RenderPass::draw_indexed`], with the batch's uniforms as they are now.
    pub fn draw_indexed(&mut self, indices: Range<u32>, base_vertex: i32, instances: Range<u32>) -> Result<()> {
        self.bind().map(|()| self.pass.draw_indexed(indices, base_vertex, instances))
    }

    fn bind(&mut self) -> Result<()> {
        if self.snapshot.needs_room() {
            self.context.state.lock().drawer.lend_room(self.context.gpu()?, &mut self.snapshot, self.state)?;
        }
        self.snapshot.bind(self.pass);
        Ok(())
    }
}

impl std::fmt::Debug for DrawBatch<'_, '_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("DrawBatch").field("pass", &self.pass).finish_non_exhaustive()
    }
}
