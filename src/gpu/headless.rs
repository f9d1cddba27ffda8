//! A device with no window.

use super::{Gpu, device_descriptor};
use crate::{Error, Result};

pub(crate) fn headless_device() -> Result<(wgpu::Device, wgpu::Queue)> {
    if cfg!(target_family = "wasm") {
        return Err(Error::NoAdapter("a browser cannot wait for one; use `Context::headless_async`".to_owned()));
    }
    pollster::block_on(Gpu::request_device())
}

impl Gpu {
    /// wgpu's environment variables choose the adapter.
    pub async fn request_device() -> Result<(wgpu::Device, wgpu::Queue)> {
        let fail = |reason: String| Error::NoAdapter(reason);
        if wgpu::Instance::enabled_backend_features().is_empty() {
            return Err(fail("wgpu was built with no back end".to_owned()));
        }
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        // The validation of indirect calls stays on: without it, a draw's arguments could reach outside its buffers.
        descriptor.flags.remove(wgpu::InstanceFlags::DEBUG | wgpu::InstanceFlags::VALIDATION);
        let instance = wgpu::util::new_instance_with_webgpu_detection(descriptor.with_env()).await;
        // wgpu's own helper panics when no adapter has the name.
        let adapter = if let Ok(name) = std::env::var("WGPU_ADAPTER_NAME") {
            let mut all = instance.enumerate_adapters(wgpu::Backends::all()).await.into_iter();
            all.find(|adapter| adapter.get_info().name.to_lowercase().contains(&name.to_lowercase()))
                .ok_or_else(|| fail(format!("none is named like `{name}` (WGPU_ADAPTER_NAME)")))?
        } else {
            let options = wgpu::RequestAdapterOptions {
                power_preference: wgpu::PowerPreference::from_env().unwrap_or_default(),
                ..Default::default()
            };
            instance.request_adapter(&options).await.map_err(|error| fail(error.to_string()))?
        };
        adapter.request_device(&device_descriptor(&adapter)).await.map_err(|error| fail(error.to_string()))
    }
}
