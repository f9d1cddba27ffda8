//! Hands a naga module to wgpu.

use std::borrow::Cow;

use super::Gpu;
use crate::Result;

pub(super) fn create_module(device: &wgpu::Device, module: naga::Module) -> wgpu::ShaderModule {
    let source = wgpu::ShaderSource::Naga(Cow::Owned(module));
    device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some("glshade"), source })
}

impl Gpu {
    pub fn module(&self, module: naga::Module) -> Result<wgpu::ShaderModule> {
        self.checked(|device| create_module(device, module))
    }
}
