//! Draws with a pipeline of the host's. Each first gives the shader the parameters that wgpu does not tell it.

use std::ops::Range;

use wgpu::util::RenderEncoder;

use super::Context;
use crate::Result;
use crate::gpu::{DrawParameters, PassState, indirect_stride};

pub(super) struct HostDraw<'d, E> {
    pub context: &'d Context,
    pub pass: &'d mut E,
    pub state: &'d mut PassState,
}

impl<'encoder, E: RenderEncoder<'encoder>> HostDraw<'_, E> {
    #[inline]
    fn set(&mut self, parameters: DrawParameters) -> Result<()> {
        let context = self.context;
        self.state.before_draw(self.pass, parameters, |work| work(&mut context.state.lock().drawer, context.gpu()?))
    }

    #[inline]
    pub fn arrays(mut self, vertices: Range<u32>, instances: Range<u32>) -> Result<()> {
        self.set(DrawParameters { base_instance: instances.start, ..Default::default() })?;
        self.pass.draw(vertices, instances);
        Ok(())
    }

    #[inline]
    pub fn indexed(mut self, indices: Range<u32>, base_vertex: i32, instances: Range<u32>) -> Result<()> {
        self.set(DrawParameters {
            base_vertex: Some(base_vertex),
            base_instance: instances.start,
            ..Default::default()
        })?;
        self.pass.draw_indexed(indices, base_vertex, instances);
        Ok(())
    }

    /// Readies the pass for indirect draws. With `is_counted`, their number is in a buffer too.
    pub fn begin_indirect(&mut self, indexed: bool, is_counted: bool, draw_id: u32) -> Result<()> {
        self.state.check_indirect(self.context.gpu()?, indexed, is_counted)?;
        self.set(DrawParameters { base_vertex: indexed.then_some(0), draw_id, ..Default::default() })
    }

    /// Makes `count` draws one by one, so that each has its own `gl_DrawID`.
    pub fn indirect(mut self, buffer: &wgpu::Buffer, offset: u64, count: u32, indexed: bool) -> Result<()> {
        for draw_id in 0..count {
            self.begin_indirect(indexed, false, draw_id)?;
            let at = offset.saturating_add(u64::from(draw_id) * indirect_stride(indexed));
            if indexed { self.pass.draw_indexed_indirect(buffer, at) } else { self.pass.draw_indirect(buffer, at) }
        }
        Ok(())
    }
}
