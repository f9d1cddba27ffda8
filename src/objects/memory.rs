//! What the host can ask and do about caches and pools.

use super::Context;
use crate::MemoryUsage;
use crate::gpu::Release;

impl Context {
    /// What the caches and pools hold now. Each has a bound, and gives back what has long been idle.
    pub fn memory_usage(&self) -> MemoryUsage {
        let mut usage = MemoryUsage { uniform_bytes: self.state.lock().drawer.uniform_bytes(), ..Default::default() };
        self.group.memory.measure(&mut usage);
        usage
    }

    /// Empties the share group's caches and pools, and this context's own. Later draws make again what they need, and
    /// draws that are already prepared keep what they have. wgpu frees the memory once the GPU is done with it.
    pub fn trim_memory(&self) {
        let state = &mut *self.state.lock();
        state.drawer.trim();
        // Transform feedback knows its program by the serial number, which a new composition would not have.
        if state.drawer.feedback.is_none() {
            state.pipelines.compositions().for_each(|kept| *kept = Default::default());
        }
        self.group.memory.release(Release::All);
    }
}
