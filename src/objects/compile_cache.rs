//! The latest compiles of a share group, so that the same source is compiled once.

use std::collections::VecDeque;
use std::sync::Arc;

use super::job::Job;
use super::names::{CompileResult, StoredSource};
use crate::{CompileOptions, ShaderType};

const MOST_ENTRIES: usize = 64;
const MOST_SOURCE_BYTES: usize = 8 << 20;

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
    }

    /// A line continuation could split the word, so a backslash counts too.
    pub fn may_include(&self) -> bool {
        self.options.includes.is_some()
            && (self.source.bytes.contains(&b'\\') || memchr::memmem::find(&self.source.bytes, b"include").is_some())
    }
}

/// The most recently used is last.
#[derive(Default)]
pub(super) struct CompileCache(VecDeque<(CompileRequest, Arc<Job<CompileResult>>)>);

impl CompileCache {
    /// Call [`Self::evict`] next.
    pub fn get_or_insert(
        &mut self,
        request: CompileRequest,
        create: impl FnOnce(CompileRequest) -> Arc<Job<CompileResult>>,
    ) -> Arc<Job<CompileResult>> {
        let known = self.0.iter().position(|entry| entry.0.same_as(&request)).and_then(|index| self.0.remove(index));
        let entry = known.unwrap_or_else(|| (request.clone(), create(request)));
        let job = entry.1.clone();
        self.0.push_back(entry);
        job
    }

    /// Gives the entries that are over the bounds, so that they can be freed with no lock held.
    pub fn evict(&mut self) -> Vec<impl Sized + use<>> {
        let mut bytes: usize = self.0.iter().map(|entry| entry.0.source.bytes.len()).sum();
        let mut evicted = Vec::new();
        while (self.0.len() > MOST_ENTRIES || bytes > MOST_SOURCE_BYTES)
            && let Some(entry) = self.0.pop_front()
        {
            bytes -= entry.0.source.bytes.len();
            evicted.push(entry);
        }
        evicted
    }
}
