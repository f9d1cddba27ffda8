//! Room for the uniforms of each draw, so that every draw of a pass keeps the values that it was prepared with.
//!
//! Bytes are only ever appended. A full chunk is dropped, and wgpu frees it once the GPU is done with it; so no
//! range is written twice, in whatever order the host submits its encoders.

use std::sync::Arc;

use parking_lot::Mutex;
use wgpu::BufferUsages;

use super::Gpu;
use crate::Result;

const FIRST_CHUNK: u32 = 16 << 10;
const LARGEST_CHUNK: u32 = 1 << 20;

#[derive(Debug, Default)]
struct Pending {
    /// Where `bytes` go in the buffer.
    start: u32,
    bytes: Vec<u8>,
}

#[derive(Debug)]
pub(super) struct Chunk {
    pub buffer: wgpu::Buffer,
    /// Unlike the chunk's address, this is never used again.
    pub serial: u64,
    alignment: u32,
    queue: wgpu::Queue,
    pending: Mutex<Pending>,
}

impl Chunk {
    /// Appends to room that [`Ring::reserve`] has promised, and gives the offset.
    pub fn push(&self, words: &[u32]) -> u32 {
        let mut pending = self.pending.lock();
        let offset = (pending.start + pending.bytes.len() as u32).next_multiple_of(self.alignment);
        let padded = (offset - pending.start) as usize;
        pending.bytes.resize(padded, 0);
        pending.bytes.extend_from_slice(bytemuck::cast_slice(words));
        offset
    }

    /// Hands all that was pushed to the queue in one write.
    pub fn flush(&self) {
        let mut pending = self.pending.lock();
        if !pending.bytes.is_empty() {
            self.queue.write_buffer(&self.buffer, pending.start.into(), &pending.bytes);
            pending.start += pending.bytes.len() as u32;
            pending.bytes.clear();
        }
    }

    pub fn binding(&self, size: u32) -> wgpu::BindingResource<'_> {
        wgpu::BindingResource::Buffer(wgpu::BufferBinding {
            buffer: &self.buffer,
            offset: 0,
            size: wgpu::BufferSize::new(size.into()),
        })
    }
}

#[derive(Default)]
pub(super) struct Ring {
    current: Option<Arc<Chunk>>,
}

impl Ring {
    /// A chunk that has room for pushes of these sizes in bytes, for as long as the ring stays locked.
    pub fn reserve(&mut self, gpu: &Gpu, sizes: impl Iterator<Item = u32>) -> Result<Arc<Chunk>> {
        let limits = &gpu.profile.limits;
        let alignment = limits.min_uniform_buffer_offset_alignment;
        let needed: u32 = sizes.map(|size| size.next_multiple_of(alignment)).sum();
        let (mut size, mut serial) = (FIRST_CHUNK, 0);
        if let Some(chunk) = &self.current {
            let pending = chunk.pending.lock();
            let used = (pending.start + pending.bytes.len() as u32).next_multiple_of(alignment);
            if u64::from(used + needed) <= chunk.buffer.size() {
                return Ok(chunk.clone());
            }
            (size, serial) = ((2 * chunk.buffer.size() as u32).min(LARGEST_CHUNK), chunk.serial + 1);
        }
        gpu.check_alive()?;
        let mut usage = BufferUsages::UNIFORM | BufferUsages::VERTEX | BufferUsages::COPY_DST;
        usage.set(BufferUsages::STORAGE, limits.max_storage_buffers_per_shader_stage > 0);
        let size = size.max(needed);
        let buffer = gpu.buffer("glshade uniforms", size.into(), usage)?;
        let pending = Mutex::new(Pending { start: 0, bytes: Vec::with_capacity(size as usize) });
        Ok(self
            .current
            .insert(Arc::new(Chunk { buffer, serial, alignment, queue: gpu.queue.clone(), pending }))
            .clone())
    }
}
