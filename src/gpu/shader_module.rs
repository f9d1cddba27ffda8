//! Hands a naga module to wgpu, or to a writer, in the form that the back end needs.

use std::borrow::Cow;

use super::Gpu;
use crate::compile::portability;
use crate::lower::{Lowered, Placeholder};
use crate::{Diagnostic, DiagnosticKind, Error, Result};

/// Rewrites one of glshade's modules as the library does before it gives it to wgpu, so that it means on this back end
/// what its GLSL says. Call it before you write the module with naga's SPIR-V, Metal or HLSL writer.
///
/// ```
/// use glshade::{Context, ShaderType, wgpu};
///
/// let gl = Context::without_device();
/// let source = "uniform int i; void main() { gl_FragColor[i] = 1.0; }";
/// let program = gl.linked_program(gl.build_program(&[(ShaderType::Fragment, source)])?)?;
/// let mut module = program.naga_module(ShaderType::Fragment).unwrap();
/// assert!(glshade::write_wgsl(module.clone())?.contains("@fragment"));
/// glshade::adapt_module(&mut module, wgpu::Backend::Dx12);
/// # Ok::<(), glshade::Error>(())
/// ```
pub fn adapt_module(module: &mut naga::Module, backend: wgpu::Backend) {
    portability::adapt(module, backend);
}

/// The WGSL that the library gives a browser for one of its modules. It has been through [`adapt_module`].
///
/// # Errors
///
/// [`Error::Build`] if the module is invalid, or has something that WGSL cannot say.
pub fn write_wgsl(module: naga::Module) -> Result<String> {
    portability::write_wgsl(module).map_err(|reason| {
        let message = format!("this cannot be written as WGSL: {reason}");
        Error::Build(vec![Diagnostic::error(DiagnosticKind::Unsupported, message)])
    })
}

pub(crate) fn create_module(
    device: &wgpu::Device,
    adapter: &wgpu::AdapterInfo,
    mut module: naga::Module,
) -> wgpu::ShaderModule {
    let source = match adapter.backend {
        #[cfg(target_family = "wasm")]
        wgpu::Backend::BrowserWebGpu => {
            // A failure takes the way of the browser's own refusals, which quote the line at fault.
            let refused = |error: Error| format!("const_assert false; // {}", error.to_string().replace('\n', " "));
            wgpu::ShaderSource::Wgsl(Cow::Owned(write_wgsl(module).unwrap_or_else(refused)))
        }
        _ => {
            portability::adapt_to_driver(&mut module, adapter, device);
            wgpu::ShaderSource::Naga(Cow::Owned(module))
        }
    };
    device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some("glshade"), source })
}

impl Gpu {
    pub fn loses_memory_barriers(&self, lowered: &Lowered) -> bool {
        lowered.placeholders.iter().any(|(_, placeholder)| match *placeholder {
            Placeholder::MemoryBarrier(memory) => portability::loses_memory_barrier(memory, self.backend()),
            _ => false,
        })
    }

    pub fn module(&self, module: naga::Module) -> Result<wgpu::ShaderModule> {
        self.checked(|device| create_module(device, self.adapter(), module))
    }
}
