//! The device of a share group, and what is kept for it.

use std::borrow::Cow;
use std::pin::pin;
use std::sync::OnceLock;
use std::task::{Context, Poll, Waker};

use parking_lot::Mutex;
use wgpu::{DownlevelFlags, ErrorFilter, Features};

use super::emulation::{FetchKernel, ScratchPool};
use super::fallback::Fallbacks;
use super::layout::create_group_layout;
use super::primitive::IndexLists;

use crate::link::Profile;
use crate::{Error, Result};

const HELPFUL_FEATURES: Features = Features::FLOAT32_FILTERABLE
    .union(Features::DUAL_SOURCE_BLENDING)
    .union(Features::VERTEX_WRITABLE_STORAGE)
    .union(Features::TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES)
    .union(Features::TEXTURE_ATOMIC)
    .union(Features::TEXTURE_FORMAT_16BIT_NORM)
    .union(Features::SHADER_EARLY_DEPTH_TEST)
    .union(Features::POLYGON_MODE_LINE)
    .union(Features::ADDRESS_MODE_CLAMP_TO_BORDER);

/// Asks for the adapter's own limits, and for each optional feature that it has and that some GLSL needs.
///
/// Ordinary programs need none of this: they run on a device with wgpu's defaults.
pub fn device_descriptor(adapter: &wgpu::Adapter) -> wgpu::DeviceDescriptor<'static> {
    wgpu::DeviceDescriptor {
        required_features: adapter.features() & HELPFUL_FEATURES,
        required_limits: adapter.limits(),
        ..Default::default()
    }
}

/// wgpu's environment variables choose the adapter.
pub(crate) fn headless_device() -> Result<(wgpu::Device, wgpu::Queue)> {
    let fail = |reason: String| Error::NoAdapter(reason);
    if wgpu::Instance::enabled_backend_features().is_empty() {
        return Err(fail("wgpu was built with no back end".to_owned()));
    }
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    descriptor.flags.remove(wgpu::InstanceFlags::debugging());
    let instance = wgpu::Instance::new(descriptor.with_env());
    // wgpu's own helper panics when no adapter has the name.
    let adapter = if let Ok(name) = std::env::var("WGPU_ADAPTER_NAME") {
        let mut all = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all())).into_iter();
        all.find(|adapter| adapter.get_info().name.to_lowercase().contains(&name.to_lowercase()))
            .ok_or_else(|| fail(format!("none is named like `{name}` (WGPU_ADAPTER_NAME)")))?
    } else {
        let options = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::from_env().unwrap_or_default(),
            ..Default::default()
        };
        pollster::block_on(instance.request_adapter(&options)).map_err(|error| fail(error.to_string()))?
    };
    pollster::block_on(adapter.request_device(&device_descriptor(&adapter))).map_err(|error| fail(error.to_string()))
}

/// With no device, nothing is refused that some device could run.
pub(crate) fn profile_without_device() -> Profile {
    let limits = wgpu::Limits {
        max_compute_invocations_per_workgroup: 1024,
        max_compute_workgroup_size_x: 1024,
        max_compute_workgroup_size_y: 1024,
        max_compute_workgroup_storage_size: 32768,
        max_inter_stage_shader_variables: 31,
        max_sampled_textures_per_shader_stage: 32,
        max_samplers_per_shader_stage: 32,
        max_storage_textures_per_shader_stage: 8,
        ..wgpu::Limits::default()
    };
    Profile {
        capabilities: wgpu_naga_bridge::features_to_naga_capabilities(HELPFUL_FEATURES, DownlevelFlags::all()),
        limits,
    }
}

pub(super) fn create_module(device: &wgpu::Device, module: naga::Module) -> wgpu::ShaderModule {
    let source = wgpu::ShaderSource::Naga(Cow::Owned(module));
    device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some("glshade"), source })
}

pub(crate) struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub features: Features,
    pub profile: Profile,
    pub pipeline_cache: Mutex<Option<wgpu::PipelineCache>>,

    empty_layout: OnceLock<wgpu::BindGroupLayout>,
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

    /// Runs `create` so that wgpu's errors come back as ours and never reach the host's handler.
    pub fn checked<T>(&self, create: impl FnOnce(&wgpu::Device) -> T) -> Result<T> {
        let scopes = [ErrorFilter::Internal, ErrorFilter::OutOfMemory, ErrorFilter::Validation]
            .map(|filter| self.device.push_error_scope(filter));
        let created = create(&self.device);
        let mut failure = None;
        for scope in scopes.into_iter().rev() {
            // Native wgpu answers at once. A browser answers later, and there is no waiting for it here.
            if let Poll::Ready(Some(error)) = pin!(scope.pop()).poll(&mut Context::from_waker(Waker::noop())) {
                failure = failure.or(Some(error));
            }
        }
        match failure {
            None => Ok(created),
            Some(wgpu::Error::OutOfMemory { .. }) => Err(Error::OutOfMemory("the device is out of memory".to_owned())),
            Some(error) => Err(Error::InvalidOperation(format!(
                "wgpu: {}",
                error.to_string().split_whitespace().collect::<Vec<_>>().join(" ")
            ))),
        }
    }

    /// wgpu reports a lost device only to the host's callback. What is left to see is that buffers cannot be mapped.
    pub fn check_alive(&self) -> Result<()> {
        if self.shares_layouts()? {
            return Ok(());
        }
        let descriptor = wgpu::BufferDescriptor {
            label: None,
            size: 4,
            usage: wgpu::BufferUsages::MAP_WRITE,
            mapped_at_creation: true,
        };
        let mapped = self.checked(|device| device.create_buffer(&descriptor).get_mapped_range_mut(..).is_ok())?;
        if mapped { Ok(()) } else { Err(Error::DeviceLost) }
    }

    /// Native wgpu gives equal layouts the same object for as long as the device lives. Asking takes no GPU memory.
    fn shares_layouts(&self) -> Result<bool> {
        self.checked(|device| {
            let create = || create_group_layout(device, &[]);
            *self.empty_layout.get_or_init(create) == create()
        })
    }

    pub fn module(&self, module: naga::Module) -> Result<wgpu::ShaderModule> {
        self.checked(|device| create_module(device, module))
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
