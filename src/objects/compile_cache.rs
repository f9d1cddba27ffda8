//! The latest compiles of a share group, so that the same source is compiled once.

use std::collections::VecDeque;
use std::sync::Arc;

use parking_lot::Mutex;

use super::job::Job;
use super::names::{CompileResult, StoredSource};
use crate::gpu::{Holder, Release};
use crate::{CompileOptions, MemoryUsage, ShaderType};

const MOST_ENTRIES: usize = 64;
const MOST_SOURCE_BYTES: usize = 8 << 20;
const IDLE_ROUNDS: u32 = 1024;

/// All that the result of a compile depends on, unless it includes files.
#[derive(Clone)]
pub(super) struct CompileRequest {
    pub kind: ShaderType,
    pub label: Option<Arc<str>>,
    pub source: StoredSource,
    pub options: Arc<CompileOptions>,
}

impl CompileRequest {
    fn same_as(&self, other: &Self) -> bool {
        let (ours, theirs) = (&self.options, &other.options);
        (self.kind, &self.label, &self.source) == (other.kind, &other.label, &other.source)
            && (ours.dialect, &ours.defines, &ours.limits, ours.includes.is_some())
                == (theirs.dialect, &theirs.defines, &theirs.limits, theirs.includes.is_some())
            && (ours.lenient, &ours.constants, ours.sampler_binding_offset)
                == (theirs.lenient, &theirs.constants, theirs.sampler_binding_offset)
    }

    /// A line continuation could split the word, so a backslash counts too.
    pub fn may_include(&self) -> bool {
        self.options.includes.is_some()
            && (self.source.bytes.contains(&b'\\') || memchr::memmem::find(&self.source.bytes, b"include").is_some())
    }
}

struct Entry {
    request: CompileRequest,
    job: Arc<Job<CompileResult>>,
    idle_rounds: u32,
}

/// The most recently used is last.
#[derive(Default)]
pub(super) struct CompileCache(VecDeque<Entry>);

impl CompileCache {
    /// Call [`Self::evict`] next.
    pub fn get_or_insert(
        &mut self,
        request: CompileRequest,
        create: impl FnOnce(CompileRequest) -> Arc<Job<CompileResult>>,
    ) -> Arc<Job<CompileResult>> {
        let known =
            self.0.iter().position(|entry| entry.request.same_as(&request)).and_then(|index| self.0.remove(index));
        let (request, job) =
            known.map_or_else(|| (request.clone(), create(request)), |entry| (entry.request, entry.job));
        self.0.push_back(Entry { request, job: job.clone(), idle_rounds: 0 });
        job
    }

    /// Gives the entries that are over the bounds, so that they can be freed with no lock held.
    pub fn evict(&mut self) -> Vec<impl Sized + use<>> {
        let mut bytes: usize = self.0.iter().map(|entry| entry.request.source.bytes.len()).sum();
        let mut evicted = Vec::new();
        while (self.0.len() > MOST_ENTRIES || bytes > MOST_SOURCE_BYTES)
            && let Some(entry) = self.0.pop_front()
        {
            bytes -= entry.request.source.bytes.len();
            evicted.push(entry);
        }
        evicted
    }
}

impl Holder for Mutex<CompileCache> {
    fn release(&self, release: Release) {
        self.lock().0.retain_mut(|entry| {
            let Release::Idle(rounds) = release else { return false };
            entry.idle_rounds += rounds;
            entry.idle_rounds <= IDLE_ROUNDS
        });
    }

    fn measure(&self, usage: &mut MemoryUsage) {
        usage.compiled_shaders += self.lock().0.len();
    }
}
