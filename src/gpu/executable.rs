//! A successful link: its uniform values, and the variants and pipelines that its draws have needed.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, Weak};

use parking_lot::Mutex;
use rustc_hash::FxBuildHasher;

use super::built::{Built, Overrides, build_error};
use super::cache::{Bounds, Cache, Release};
use super::device::{BufferKernel, Gpu, next_serial};
use super::layout;
use super::memory::{Holder, MemoryUsage};
use super::needs::Needs;
use super::pipeline::{PipelineKey, PipelineSlot};
use super::scratch::ScratchPool;
use crate::link::{Linked, UniformValues, Variant};
use crate::{Diagnostic, DiagnosticKind, Error, Result};

// Both are slow to make again, so the latest few of a program stay, as do those that were built ahead of a first draw.
const VARIANT_BOUNDS: Bounds = Bounds { entries: 32, bytes: 0, idle_rounds: 1024, kept: 8 };
const PIPELINE_BOUNDS: Bounds = Bounds { entries: 256, bytes: 0, idle_rounds: 1024, kept: 16 };

struct Caches {
    variants: Cache<(Variant, Overrides), Arc<Built>>,
    /// By the variant's serial number and the hash of the state.
    pipelines: Cache<(u64, u64), Arc<PipelineSlot>>,
}

impl Holder for Mutex<Caches> {
    fn release(&self, release: Release) {
        let caches = &mut *self.lock();
        caches.variants.release(release);
        caches.pipelines.release(release);
    }

    fn measure(&self, usage: &mut MemoryUsage) {
        let caches = self.lock();
        usage.variants += caches.variants.values().len();
        usage.pipelines += caches.pipelines.values().len();
    }
}

pub(crate) struct Executable {
    pub linked: Linked,
    pub values: Mutex<UniformValues>,
    pub serial: u64,
    is_whole: bool,
    /// `None` without a device, and for a program that is not whole.
    pub(super) default: Option<Arc<Built>>,
    pub(super) needs: Needs,
    caches: OnceLock<Arc<Mutex<Caches>>>,
    feedback_kernels: OnceLock<Result<Vec<BufferKernel>>>,
    scratch: Weak<ScratchPool>,
    was_drawn_without_layer: AtomicBool,
}

impl Drop for Executable {
    fn drop(&mut self) {
        if let Some(pool) = self.scratch.upgrade() {
            pool.forget(self.serial);
        }
    }
}

const LAYERS_IGNORED: &str = "the program writes `gl_Layer`, but was drawn with no layer named, so all its primitives went \
    into one attachment; use `prepare_layered_draw`, or set `RenderState::layer`";

impl Executable {
    pub fn new(mut linked: Linked, gpu: Option<&Gpu>) -> Result<Self> {
        let needs = Needs::new(&linked, gpu);
        let variant = needs.initial_variant().variant();
        let default = match gpu {
            _ if !linked.is_whole() => None,
            Some(gpu) => Some(Arc::new(Built::new(gpu, &linked, variant.clone(), &linked.uniforms.initial.overrides)?)),
            None => {
                let modules = linked.modules(&variant);
                modules
                    .and_then(|modules| modules.iter().try_for_each(|(_, module)| linked.validate(module).map(drop)))
                    .map_err(build_error)?;
                None
            }
        };
        if linked.is_whole() {
            linked.reflection.bindings = layout::bindings(&linked, &variant);
            // The stages of an emulated draw are other modules, and a browser answers later.
            if !variant.emulated && !gpu.is_some_and(Gpu::is_browser) {
                linked.stages.iter().for_each(|compiled| compiled.note_as_valid());
            }
        }
        Ok(Self {
            values: Mutex::new(linked.uniforms.initial.clone()),
            needs,
            is_whole: linked.is_whole(),
            linked,
            serial: next_serial(),
            default,
            caches: OnceLock::new(),
            feedback_kernels: OnceLock::new(),
            scratch: gpu.map_or_else(Weak::new, |gpu| Arc::downgrade(&gpu.scratch)),
            was_drawn_without_layer: AtomicBool::new(false),
        })
    }

    /// [`Linked::is_whole`], which every draw asks.
    #[inline]
    pub fn is_whole(&self) -> bool {
        self.is_whole
    }

    fn caches(&self, gpu: &Gpu) -> &Mutex<Caches> {
        self.caches.get_or_init(|| {
            let caches = Caches { variants: Cache::new(VARIANT_BOUNDS), pipelines: Cache::new(PIPELINE_BOUNDS) };
            let caches = Arc::new(Mutex::new(caches));
            gpu.memory.register(&caches);
            caches
        })
    }

    pub(super) fn built(&self, gpu: &Gpu, variant: Variant, overrides: &Overrides) -> Result<Arc<Built>> {
        if let Some(default) =
            self.default.as_ref().filter(|ours| ours.variant == variant && ours.overrides == *overrides)
        {
            return Ok(default.clone());
        }
        let key = (variant, overrides.clone());
        if let Some(known) = self.caches(gpu).lock().variants.get(&key) {
            return Ok(known.clone());
        }
        gpu.check_alive()?;
        let mut built = Built::new(gpu, &self.linked, key.0.clone(), overrides)?;
        let variants = &mut self.caches(gpu).lock().variants;
        built.share_kernels(self.default.iter().chain(variants.values()));
        // Another thread may have been faster, and made pipelines for its own.
        let built = variants.get(&key).cloned().unwrap_or_else(|| Arc::new(built));
        variants.insert(key, built.clone(), 0);
        Ok(built)
    }

    pub(super) fn pipeline_slot(&self, gpu: &Gpu, built: &Built, key: &PipelineKey<'_>) -> Arc<PipelineSlot> {
        let (pipelines, place) = (&mut self.caches(gpu).lock().pipelines, (built.serial, FxBuildHasher.hash_one(key)));
        if let Some(slot) = pipelines.get(&place).filter(|slot| slot.is_for(key) && !slot.has_failed()) {
            return slot.clone();
        }
        let slot = Arc::new(PipelineSlot::new(key));
        pipelines.insert(place, slot.clone(), 0);
        slot
    }

    /// Those of [`Linked::feedback_modules`].
    pub(super) fn feedback_kernels(&self, gpu: &Gpu) -> Result<&[BufferKernel]> {
        let create = || {
            let modules = self.linked.feedback_modules().map_err(Error::InvalidOperation)?;
            modules.into_iter().map(|module| gpu.buffer_kernel(module, false)).collect()
        };
        self.feedback_kernels.get_or_init(create).as_deref().map_err(Clone::clone)
    }

    #[inline]
    pub(super) fn note_draw_without_layer(&self) {
        if self.needs.writes_layer && !self.was_drawn_without_layer.swap(true, Relaxed) {
            log::warn!("{LAYERS_IGNORED}");
        }
    }

    /// What the program's draws add to its info log.
    pub fn draw_warnings(&self) -> Option<Diagnostic> {
        self.was_drawn_without_layer.load(Relaxed).then(|| Diagnostic::warning(DiagnosticKind::Link, LAYERS_IGNORED))
    }
}
