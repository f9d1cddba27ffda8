//! The device of a share group, and what is kept for it.

use std::sync::OnceLock;

use parking_lot::Mutex;
use wgpu::{DownlevelFlags, Features};

use super::emulation::{FetchKernel, ScratchPool};
use super::fallback::Fallbacks;
use super::primitive::IndexLists;
use crate::Result;
use crate::link::Profile;

pub(crate) struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub features: Features,
    pub profile: Profile,
    pub pipeline_cache: Mutex<Option<wgpu::PipelineCache>>,

    pub(super) empty_layout: OnceLock<wgpu::BindGroupLayout>,
    pub(super) provoking_vertex: OnceLock<super::ProvokingVertex>,
    pub(super) fallbacks: Mutex<Fallbacks>,
    pub(super) index_lists: Mutex<IndexLists>,
    pub(super) scratch: Mutex<ScratchPool>,
    pub(super) fetch_kernel: OnceLock<Result<FetchKernel>>,
}

impl Gpu {
    pub fn new(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let features = device.features();
        // A device does not tell its downlevel flags; what it lacks of them shows when a module is made.
        let capabilities = wgpu_naga_bridge::features_to_naga_capabilities(features, DownlevelFlags::all());
        Self {
            profile: Profile { capabilities, limits: device.limits() },
            device,
            queue,
            features,
            pipeline_cache: Mutex::default(),

            empty_layout: OnceLock::new(),
            provoking_vertex: OnceLock::new(),
            fallbacks: Mutex::default(),
            index_lists: Mutex::default(),
            scratch: Mutex::default(),
            fetch_kernel: OnceLock::new(),
        }
    }

    pub(super) fn buffer(&self, label: &str, size: u64, usage: wgpu::BufferUsages) -> Result<wgpu::Buffer> {
        self.checked(|device| {
            device.create_buffer(&wgpu::BufferDescriptor { label: Some(label), size, usage, mapped_at_creation: false })
        })
    }

    /// A buffer that is zeroed now. Until all of one is, wgpu notes a check for every draw that binds it.
    pub(super) fn zeroed_buffer(&self, label: &str, size: u64, usage: wgpu::BufferUsages) -> Result<wgpu::Buffer> {
        let descriptor = wgpu::BufferDescriptor { label: Some(label), size, usage, mapped_at_creation: true };
        let buffer = self.checked(|device| device.create_buffer(&descriptor))?;
        self.checked(|_| buffer.unmap()).map(|()| buffer)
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
    ) -> Result<wgpu::ComputePipeline> {
        let cache = self.pipeline_cache.lock().clone();
        self.checked(|device| {
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some("glshade"),
                layout: Some(layout),
                module,
                entry_point: None,
                compilation_options: Default::default(),
                cache: cache.as_ref(),
            })
        })
    }
}
