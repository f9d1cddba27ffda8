//! Scratch buffers, lent to one prepared draw at a time.
//!
//! A buffer is free again once its draw is dropped. That is safe before the GPU has run the draw: each draw fills
//! and reads the buffer within one encoder, and the queue runs encoders one after another.

use std::sync::Arc;

use wgpu::BufferUsages;

use crate::Result;
use crate::gpu::Gpu;

const SMALLEST: u64 = 64 << 10;
const MOST_KEPT: usize = 256;

#[derive(Default)]
pub(in crate::gpu) struct ScratchPool(Vec<Arc<wgpu::Buffer>>);

pub(super) fn size_limit(gpu: &Gpu) -> u64 {
    let limits = &gpu.profile.limits;
    limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(1 << 31) & !3
}

impl Gpu {
    pub(super) fn lend_scratch(&self, size: u64) -> Result<Arc<wgpu::Buffer>> {
        let pool = &mut self.scratch.lock().0;
        let is_free = |buffer: &Arc<wgpu::Buffer>| Arc::strong_count(buffer) == 1;
        if let Some(buffer) =
            pool.iter().filter(|buffer| is_free(buffer) && buffer.size() >= size).min_by_key(|buffer| buffer.size())
        {
            return Ok(buffer.clone());
        }
        // The new buffer replaces one that was too small, so the pool grows only with the draws that are alive at once.
        if let Some(index) = pool.iter().position(is_free) {
            pool.swap_remove(index);
        }
        let size = size.next_power_of_two().max(SMALLEST).min(size_limit(self));
        let buffer = Arc::new(self.buffer("glshade scratch", size, BufferUsages::STORAGE | BufferUsages::INDIRECT)?);
        if pool.len() < MOST_KEPT {
            pool.push(buffer.clone());
        }
        Ok(buffer)
    }
}
