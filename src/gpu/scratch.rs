//! Scratch buffers, lent to one prepared draw at a time.
//!
//! A buffer is free again once its draw is dropped. That is safe before the GPU has run the draw: each draw fills
//! and reads the buffer within one encoder, and the queue runs encoders one after another.
//!
//! Sizes are powers of two, and a draw takes only a buffer of its own size. Otherwise a small draw would take the large
//! buffer that the next draw needs.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use parking_lot::Mutex;

use super::cache::Release;
use super::memory::{Holder, MemoryUsage};
use crate::Result;

const SMALLEST: u64 = 16 << 10;
/// Before the pool grows, its free buffers are cut down to this. So it never holds more than this beyond what draws had
/// at one time.
const MOST_FREE_BYTES: u64 = 128 << 20;
/// While this much is lent, draws go without memory that only makes them faster.
const CROWDED_BYTES: u64 = 128 << 20;
const IDLE_ROUNDS: u32 = 64;

#[derive(Debug)]
struct Free {
    buffer: wgpu::Buffer,
    /// The serial number of the program that last had it.
    program: u64,
    idle_rounds: u32,
}

#[derive(Debug, Default)]
struct Buffers {
    /// The most recently used is last.
    free: VecDeque<Free>,
    lent_bytes: u64,
}

impl Buffers {
    fn free_bytes(&self) -> u64 {
        self.free.iter().map(|free| free.buffer.size()).sum()
    }
}

#[derive(Debug, Default)]
pub(super) struct ScratchPool(Mutex<Buffers>);

#[derive(Debug)]
pub(super) struct Lease {
    pub buffer: wgpu::Buffer,
    pool: Arc<ScratchPool>,
    program: u64,
    is_retired: AtomicBool,
}

impl Lease {
    /// Keeps the buffer from being lent again, for a render bundle that goes on reading it.
    pub fn retire(&self) {
        self.is_retired.store(true, Relaxed);
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let buffers = &mut *self.pool.0.lock();
        buffers.lent_bytes -= self.buffer.size();
        if !*self.is_retired.get_mut() {
            buffers.free.push_back(Free { buffer: self.buffer.clone(), program: self.program, idle_rounds: 0 });
        }
    }
}

impl ScratchPool {
    /// A buffer of at least `needed` and at most `limit` bytes.
    pub fn lend(
        self: &Arc<Self>,
        program: u64,
        (needed, limit): (u64, u64),
        create: impl FnOnce(u64) -> Result<wgpu::Buffer>,
    ) -> Result<Lease> {
        let (size, buffers) = (needed.next_power_of_two().max(SMALLEST).min(limit), &mut *self.0.lock());
        let fitting = buffers.free.iter().rposition(|free| free.buffer.size() == size);
        let buffer = match fitting.and_then(|index| buffers.free.remove(index)) {
            Some(free) => free.buffer,
            None => {
                let mut free_bytes = buffers.free_bytes();
                while free_bytes > MOST_FREE_BYTES
                    && let Some(oldest) = buffers.free.pop_front()
                {
                    free_bytes -= oldest.buffer.size();
                }
                create(size)?
            }
        };
        buffers.lent_bytes += size;
        Ok(Lease { buffer, pool: self.clone(), program, is_retired: AtomicBool::new(false) })
    }

    pub fn is_crowded(&self) -> bool {
        self.0.lock().lent_bytes >= CROWDED_BYTES
    }

    /// Frees the buffers that a program was the last to use.
    pub fn forget(&self, program: u64) {
        self.0.lock().free.retain(|free| free.program != program);
    }
}

impl Holder for ScratchPool {
    fn release(&self, release: Release) {
        self.0.lock().free.retain_mut(|free| {
            let Release::Idle(rounds) = release else { return false };
            free.idle_rounds += rounds;
            free.idle_rounds <= IDLE_ROUNDS
        });
    }

    fn measure(&self, usage: &mut MemoryUsage) {
        let buffers = self.0.lock();
        usage.scratch_bytes += buffers.lent_bytes + buffers.free_bytes();
    }
}
