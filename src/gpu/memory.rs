//! What a share group holds on to, and the clock by which that grows old.
//!
//! The clock counts rounds, since a browser has no time to give and glshade does not see frames. A round ends when the GPU
//! has finished the commands in which it began, so there is at most one for each submit.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use super::cache::Release;

/// What glshade holds beyond the programs themselves, from [`Context::memory_usage`](crate::Context::memory_usage).
///
/// All but [`uniform_bytes`](Self::uniform_bytes) is counted for the whole share group.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MemoryUsage {
    /// Scratch buffers of draws that run in compute passes, whether a prepared draw has them or they wait for the next.
    pub scratch_bytes: u64,
    /// Index lists for primitive modes that wgpu lacks.
    pub index_bytes: u64,
    /// The buffer to which this context appends the uniforms of its draws.
    pub uniform_bytes: u64,
    /// Render pipelines. Their size is the driver's secret.
    pub pipelines: usize,
    /// Sets of modules and layouts that were built for some state or bindings, beyond those of each link.
    pub variants: usize,
    /// Samplers that were made from descriptors.
    pub samplers: usize,
    /// Results in the compile cache.
    pub compiled_shaders: usize,
}

/// A cache or a pool.
pub(crate) trait Holder: wgpu::WasmNotSendSync {
    fn release(&self, release: Release);
    fn measure(&self, usage: &mut MemoryUsage);
}

/// There can be thousands of holders, so they are visited once in this many rounds.
const ROUNDS_BETWEEN_SWEEPS: u32 = 16;

#[derive(Default)]
pub(crate) struct Memory {
    holders: Mutex<Vec<Weak<dyn Holder>>>,
    round: AtomicU32,
    in_round: Arc<AtomicBool>,
}

/// The round ends when this is dropped, so commands that are never submitted end it too.
pub(crate) struct Round(Arc<AtomicBool>);

impl Round {
    /// A callback for `on_submitted_work_done`.
    pub fn ending(self) -> impl FnOnce() + Send {
        move || drop(self)
    }
}

impl Drop for Round {
    fn drop(&mut self) {
        self.0.store(false, Relaxed);
    }
}

impl Memory {
    pub fn register(&self, holder: &Arc<impl Holder + 'static>) {
        let holders = &mut *self.holders.lock();
        if holders.len() == holders.capacity() {
            holders.retain(|holder| holder.strong_count() > 0);
        }
        holders.push(Arc::downgrade(holder) as Weak<_>);
    }

    pub fn round(&self) -> u32 {
        self.round.load(Relaxed)
    }

    /// Begins a round, unless one is under way.
    #[inline]
    pub fn begin_round(&self) -> Option<Round> {
        if self.in_round.load(Relaxed) || self.in_round.swap(true, Relaxed) {
            return None;
        }
        if self.round.fetch_add(1, Relaxed) % ROUNDS_BETWEEN_SWEEPS == ROUNDS_BETWEEN_SWEEPS - 1 {
            self.release(Release::Idle(ROUNDS_BETWEEN_SWEEPS));
        }
        Some(Round(self.in_round.clone()))
    }

    fn holders(&self) -> Vec<Arc<dyn Holder>> {
        self.holders.lock().iter().filter_map(Weak::upgrade).collect()
    }

    pub fn release(&self, release: Release) {
        self.holders().iter().for_each(|holder| holder.release(release));
    }

    pub fn measure(&self, usage: &mut MemoryUsage) {
        self.holders().iter().for_each(|holder| holder.measure(usage));
    }
}
