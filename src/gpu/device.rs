//! The device of a share group, and what is kept for it.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use wgpu::Features;

use super::cache::{Bounds, Cache, Release};
use super::memory::{Holder, Memory, MemoryUsage};
use super::primitive::Primitive;
use super::render_state::ProvokingVertex;
use super::scratch::ScratchPool;
use crate::Result;
use crate::glsl::types::Texture;
use crate::link::{Profile, SourceKernel};

/// A number that, unlike an address, is never used again.
pub(super) fn next_serial() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    LAST.fetch_add(1, Ordering::Relaxed)
}

/// Small objects that all programs share.
pub(super) struct SharedObjects {
    /// By the mode, the number of vertices, and the provoking vertex where that matters.
    pub index_lists: Cache<(Primitive, u32, Option<ProvokingVertex>), wgpu::Buffer>,
    /// By the fields of the descriptor.
    pub samplers: Cache<[u32; 11], wgpu::Sampler>,
    /// One texel for each type of sampler, so this needs no bound.
    pub empty_textures: FxHashMap<Texture, wgpu::TextureView>,
}

impl Holder for Mutex<SharedObjects> {
    fn release(&self, release: Release) {
        let objects = &mut *self.lock();
        objects.index_lists.release(release);
        objects.samplers.release(release);
    }

    fn measure(&self, usage: &mut MemoryUsage) {
        let objects = self.lock();
        usage.index_bytes += objects.index_lists.bytes();
        usage.samplers += objects.samplers.values().len();
    }
}

/// A compute pipeline that works on one of the host's buffers, and the layout of the group which binds that buffer.
pub(super) struct BufferKernel {
    pub pipeline: wgpu::ComputePipeline,
    pub layout: wgpu::BindGroupLayout,
}

impl BufferKernel {
    pub fn group(&self, gpu: &Gpu, buffer: wgpu::BufferBinding<'_>) -> Result<wgpu::BindGroup> {
        gpu.bind_group(
            &self.layout,
            &[wgpu::BindGroupEntry { binding: 0, resource: wgpu::BindingResource::Buffer(buffer) }],
        )
    }
}

pub(crate) struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub features: Features,
    pub profile: Profile,
    pub pipeline_cache: Mutex<Option<wgpu::PipelineCache>>,
    pub memory: Arc<Memory>,

    pub(super) empty_layout: OnceLock<wgpu::BindGroupLayout>,
    pub(super) objects: Arc<Mutex<SharedObjects>>,
    pub(super) scratch: Arc<ScratchPool>,
    pub(super) source_kernels: [OnceLock<Result<BufferKernel>>; SourceKernel::ALL.len()],
    adapter: OnceLock<wgpu::AdapterInfo>,
}

impl Gpu {
    pub fn new(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let features = device.features();
        let capabilities = super::capabilities(features);
        let objects = Arc::new(Mutex::new(SharedObjects {
            index_lists: Cache::new(Bounds { entries: 64, bytes: 64 << 20, idle_rounds: 256, kept: 0 }),
            samplers: Cache::new(Bounds { entries: 256, bytes: 0, idle_rounds: 1024, kept: 0 }),
            empty_textures: FxHashMap::default(),
        }));
        let (memory, scratch) = (Arc::<Memory>::default(), Arc::<ScratchPool>::default());
        memory.register(&objects);
        memory.register(&scratch);
        Self {
            profile: Profile { capabilities, limits: device.limits() },
            device,
            queue,
            features,
            pipeline_cache: Mutex::default(),
            memory,

            empty_layout: OnceLock::new(),
            objects,
            scratch,
            source_kernels: Default::default(),
            adapter: OnceLock::new(),
        }
    }

    pub(super) fn adapter(&self) -> &wgpu::AdapterInfo {
        self.adapter.get_or_init(|| self.device.adapter_info())
    }

    pub(super) fn backend(&self) -> wgpu::Backend {
        self.adapter().backend
    }

    /// WebGPU takes the first vertex, but wgpu's OpenGL back end leaves OpenGL's own convention in place.
    pub(super) fn provoking_vertex(&self) -> ProvokingVertex {
        if self.backend() == wgpu::Backend::Gl { ProvokingVertex::Last } else { ProvokingVertex::First }
    }

    /// Gives an error to the host's error scope or handler, as wgpu does for the methods of a pass, which return nothing.
    /// wgpu has no call for that, but it quotes the label of a buffer that it refuses.
    pub fn raise(&self, error: &crate::Error) {
        let (label, usage) = (format!("glshade: {error}"), wgpu::BufferUsages::empty());
        let descriptor = wgpu::BufferDescriptor { label: Some(&label), size: 0, usage, mapped_at_creation: false };
        drop(self.device.create_buffer(&descriptor));
    }

    pub(super) fn buffer(&self, label: &str, size: u64, usage: wgpu::BufferUsages) -> Result<wgpu::Buffer> {
        self.checked(|device| {
            device.create_buffer(&wgpu::BufferDescriptor { label: Some(label), size, usage, mapped_at_creation: false })
        })
    }

    pub(super) fn bind_group(
        &self,
        layout: &wgpu::BindGroupLayout,
        entries: &[wgpu::BindGroupEntry<'_>],
    ) -> Result<wgpu::BindGroup> {
        self.checked(|device| {
            device.create_bind_group(&wgpu::BindGroupDescriptor { label: Some("glshade"), layout, entries })
        })
    }

    pub(super) fn compute_pipeline(
        &self,
        layout: &wgpu::PipelineLayout,
        module: &wgpu::ShaderModule,
        constants: &[(&str, f64)],
    ) -> Result<wgpu::ComputePipeline> {
        let cache = self.pipeline_cache.lock().clone();
        self.checked(|device| {
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some("glshade"),
                layout: Some(layout),
                module,
                entry_point: None,
                compilation_options: wgpu::PipelineCompilationOptions { constants, ..Default::default() },
                cache: cache.as_ref(),
            })
        })
    }
}
