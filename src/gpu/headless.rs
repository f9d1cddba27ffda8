//! A device with no window.

use super::device_descriptor;
use crate::{Error, Result};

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
