//! One call from GLSL to a module, for hosts that have their own layouts and pipelines.

use std::sync::Arc;

use naga::valid::Capabilities;

use crate::compile::compile_as_written;
use crate::diagnostic::Source;
use crate::lower::{Arrays, Target};
use crate::{CompileOptions, Dialect, Error, Result, ShaderType};

/// Compiles Vulkan-style GLSL to a module, in place of `Device::create_shader_module` with `ShaderSource::Glsl`.
///
/// The module is the one that the author wrote: it keeps groups, bindings, locations, constant ids and the entry point
/// `main`, and adds nothing. The sampler of a combined sampler is at the texture's binding plus
/// [`CompileOptions::sampler_binding_offset`]. Warnings go to the `log` crate.
///
/// ```
/// use glshade::{CompileOptions, ShaderType};
///
/// let source = "#version 450
///     layout(set = 1, binding = 0) uniform sampler2D map;
///     layout(location = 0) in vec2 uv;
///     layout(location = 0) out vec4 color;
///     void main() { color = texture(map, uv); }";
/// # let device = glshade::Context::headless()?.device().unwrap().clone();
/// let module = glshade::create_shader_module(&device, ShaderType::Fragment, source, &CompileOptions::default())?;
/// # Ok::<(), glshade::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Build`] with the diagnostics, if the shader is wrong or needs a feature that the device lacks.
/// [`Error::InvalidValue`] for a stage that wgpu lacks, or a dialect other than `Auto` and `Vulkan`: both need a
/// [`Context`](crate::Context).
pub fn create_shader_module(
    device: &wgpu::Device,
    stage: ShaderType,
    source: impl AsRef<[u8]>,
    options: &CompileOptions,
) -> Result<wgpu::ShaderModule> {
    let module = compile(stage, source.as_ref(), options, crate::gpu::capabilities(device.features()))?;
    Ok(crate::gpu::create_module(device, &device.adapter_info(), module))
}

/// As [`create_shader_module`], but gives naga's module and needs no device, so a build script can call it. The module
/// is valid on a device that has every feature that the shader uses.
///
/// ```
/// use glshade::{CompileOptions, ShaderType};
///
/// let source = "#version 450
///     layout(local_size_x_id = 7) in;
///     layout(set = 2, binding = 3) buffer Counts { uint counts[]; };
///     void main() { counts[gl_GlobalInvocationID.x] += 1; }";
/// let module = glshade::compile_to_naga(ShaderType::Compute, source, &CompileOptions::default())?;
/// assert!(glshade::write_wgsl(module)?.contains("@group(2) @binding(3)"));
/// # Ok::<(), glshade::Error>(())
/// ```
///
/// # Errors
///
/// As [`create_shader_module`].
pub fn compile_to_naga(stage: ShaderType, source: impl AsRef<[u8]>, options: &CompileOptions) -> Result<naga::Module> {
    compile(stage, source.as_ref(), options, Capabilities::all())
}

fn compile(
    stage: ShaderType,
    source: &[u8],
    options: &CompileOptions,
    capabilities: Capabilities,
) -> Result<naga::Module> {
    if !matches!(stage, ShaderType::Vertex | ShaderType::Fragment | ShaderType::Compute) {
        return Err(Error::InvalidValue(format!("wgpu has no {stage} stage; link it in a `Context`, which runs it")));
    }
    if !matches!(options.dialect, Dialect::Auto | Dialect::Vulkan) {
        return Err(Error::InvalidValue(
            "OpenGL's dialects need a `Context`, which gives out their bindings".to_owned(),
        ));
    }
    let options = Arc::new(options.clone().with_dialect(Dialect::Vulkan));
    let target = Target { capabilities, arrays: Arrays::AsWritten, block_bytes: 0 };
    let outcome = compile_as_written(stage, Source::new(source.into(), &[], None), &options, target);
    let Some(module) = outcome.value else { return Err(Error::Build(outcome.diagnostics)) };
    outcome.diagnostics.iter().for_each(|warning| log::warn!("{warning}"));
    Ok(module)
}
