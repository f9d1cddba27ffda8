//! Room for the uniforms of each draw, so that every draw of a pass keeps the values that it was prepared with.
//!
//! Bytes are only ever appended. A full chunk is dropped, and wgpu frees it once the GPU is done with it; so no
//! draw's bytes are overwritten, in whatever order the host submits its encoders.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::{Mutex, MutexGuard};
use rustc_hash::FxHashMap;
use wgpu::BufferUsages;

use super::device::{Gpu, next_serial};
use crate::Result;

const FIRST_CHUNK: u32 = 16 << 10;
const LARGEST_CHUNK: u32 = 1 << 20;

/// What is not yet with the queue.
#[derive(Debug)]
pub(super) struct Pending {
    /// Where `bytes` go in the buffer.
    start: u32,
    bytes: Vec<u8>,
    /// Where the next push goes. It is past the bytes while a loan has the range between.
    next: u32,
    alignment: u32,
}

impl Pending {
    /// Appends to room that [`Ring::reserve`] has promised, and gives the offset.
    #[inline]
    pub fn push(&mut self, words: &[u32]) -> u32 {
        let offset = self.next;
        self.append(offset, bytemuck::cast_slice(words));
        self.next = aligned(offset + 4 * words.len() as u32, self.alignment);
        offset
    }

    /// `offset` is not before the end of the bytes.
    #[inline]
    fn append(&mut self, offset: u32, bytes: &[u8]) {
        if (offset - self.start) as usize > self.bytes.len() {
            self.bytes.resize((offset - self.start) as usize, 0);
        }
        self.bytes.extend_from_slice(bytes);
    }
}

/// wgpu's alignments are powers of two, which saves a division.
fn aligned(offset: u32, alignment: u32) -> u32 {
    (offset + alignment - 1) & !(alignment - 1)
}

#[derive(Debug)]
pub(super) struct Chunk {
    pub buffer: wgpu::Buffer,
    pub serial: u64,
    queue: wgpu::Queue,
    pending: Mutex<Pending>,
    has_pending: AtomicBool,
}

impl Chunk {
    #[inline]
    pub fn pending(&self) -> MutexGuard<'_, Pending> {
        let pending = self.pending.lock();
        self.has_pending.store(true, Ordering::Relaxed);
        pending
    }

    /// Hands all that was pushed to the queue in one write.
    #[inline]
    pub fn flush(&self) {
        if self.has_pending.load(Ordering::Acquire) {
            self.write_pending();
        }
    }

    fn write_pending(&self) {
        let mut pending = self.pending.lock();
        if !pending.bytes.is_empty() {
            match pending.start {
                0 => self.write_whole(&pending.bytes),
                start => self.queue.write_buffer(&self.buffer, start.into(), &pending.bytes),
            }
            pending.start += pending.bytes.len() as u32;
            pending.bytes.clear();
        }
        self.has_pending.store(false, Ordering::Release);
    }

    /// The first write fills the rest with zeros. Until all of a buffer is written, wgpu notes a check for every draw that
    /// binds it.
    fn write_whole(&self, bytes: &[u8]) {
        let size = wgpu::BufferSize::new(self.buffer.size());
        if let Some(mut view) = size.and_then(|size| self.queue.write_buffer_with(&self.buffer, 0, size)) {
            view.slice(..bytes.len()).copy_from_slice(bytes);
            view.slice(bytes.len()..).fill(0);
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

/// A range of a chunk that its holder fills with no lock. The bytes reach the chunk when this is dropped.
pub(super) struct Loan {
    pub chunk: Arc<Chunk>,
    pub pending: Pending,
}

impl Loan {
    /// Ends the loan, and gives its memory for the next one.
    pub fn close(mut self) -> Vec<u8> {
        self.hand_over();
        std::mem::take(&mut self.pending.bytes)
    }

    fn hand_over(&mut self) {
        let Pending { start, bytes, .. } = &mut self.pending;
        if bytes.is_empty() {
            return;
        }
        let shared = &mut *self.chunk.pending();
        match start.checked_sub(shared.start) {
            Some(at) if at as usize >= shared.bytes.len() => shared.append(*start, bytes),
            Some(at) => shared.bytes[at as usize..][..bytes.len()].copy_from_slice(bytes),
            // The chunk was flushed in the meantime, with zeros in this range.
            None => self.chunk.queue.write_buffer(&self.chunk.buffer, (*start).into(), bytes),
        }
        bytes.clear();
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        self.hand_over();
    }
}

/// Each context has its own.
#[derive(Default)]
pub(super) struct Ring {
    current: Option<Arc<Chunk>>,
    size: u32,
    free: u32,
    /// The bind groups on the current chunk, by the serial number of their layout's variant. They are kept here so that
    /// a program which is no longer drawn holds no chunk.
    pub groups: FxHashMap<u64, wgpu::BindGroup>,
}

impl Drop for Ring {
    /// A pass of the host's counts on the ring to flush a chunk that it leaves.
    fn drop(&mut self) {
        self.current.iter().for_each(|chunk| chunk.flush());
    }
}

impl Ring {
    pub fn bytes(&self) -> u64 {
        self.size.into()
    }

    /// The bytes that pushes of these sizes can take up.
    pub fn room_for(gpu: &Gpu, sizes: impl Iterator<Item = u32>) -> u32 {
        sizes.map(|size| aligned(size, gpu.profile.limits.min_uniform_buffer_offset_alignment)).sum()
    }

    /// `size` comes from [`room_for`](Self::room_for), and `spare` is empty memory to collect the bytes in.
    pub fn lend(&mut self, gpu: &Gpu, size: u32, spare: Vec<u8>) -> Result<Loan> {
        let chunk = self.reserve(gpu, size)?;
        let shared = &mut *chunk.pending();
        let start = shared.next;
        shared.next += size;
        Ok(Loan {
            chunk: chunk.clone(),
            pending: Pending { start, bytes: spare, next: start, alignment: shared.alignment },
        })
    }

    /// A chunk that has `needed` bytes of room, as [`room_for`](Self::room_for) counts them.
    #[inline]
    pub fn reserve(&mut self, gpu: &Gpu, needed: u32) -> Result<&Arc<Chunk>> {
        let chunk = match self.current.take() {
            Some(chunk) if needed <= self.free => chunk,
            full => self.next_chunk(gpu, full.as_deref(), needed)?,
        };
        self.free -= needed;
        Ok(self.current.insert(chunk))
    }

    #[cold]
    fn next_chunk(&mut self, gpu: &Gpu, full: Option<&Chunk>, needed: u32) -> Result<Arc<Chunk>> {
        self.groups.clear();
        let bytes = full.map_or_else(Vec::new, |full| {
            full.flush();
            std::mem::take(&mut full.pending.lock().bytes)
        });
        gpu.check_alive()?;
        let limits = &gpu.profile.limits;
        let mut usage = BufferUsages::UNIFORM | BufferUsages::VERTEX | BufferUsages::COPY_DST;
        usage.set(BufferUsages::STORAGE, limits.max_storage_buffers_per_shader_stage > 0);
        self.size = (2 * self.size).clamp(FIRST_CHUNK, LARGEST_CHUNK).max(needed);
        self.free = self.size;
        Ok(Arc::new(Chunk {
            buffer: gpu.buffer("glshade uniforms", self.size.into(), usage)?,
            serial: next_serial(),
            queue: gpu.queue.clone(),
            pending: Mutex::new(Pending {
                start: 0,
                bytes,
                next: 0,
                alignment: limits.min_uniform_buffer_offset_alignment,
            }),
            has_pending: AtomicBool::new(false),
        }))
    }
}
