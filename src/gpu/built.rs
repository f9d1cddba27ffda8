//! The modules and layouts of one variant of a program.

use std::sync::OnceLock;

use super::device::{Gpu, next_serial};
use super::layout::{self, Layouts};
use super::shader_module::create_module;
use crate::link::{ActiveBinding, Linked, Role, Variant};
use crate::{Error, Result};

pub(super) struct Built {
    pub serial: u64,
    pub variant: Variant,
    /// The values of the override constants, for all its pipelines.
    pub overrides: Vec<(String, f64)>,
    pub bindings: Vec<ActiveBinding>,
    pub layouts: Layouts,
    modules: Vec<(Role, wgpu::ShaderModule)>,
    kernels: OnceLock<Result<Vec<(Role, wgpu::ComputePipeline)>>>,
}

#[expect(clippy::boxed_local, reason = "it maps errors, which are boxed")]
pub(super) fn build_error(diagnostic: Box<crate::Diagnostic>) -> Error {
    Error::Build(vec![*diagnostic])
}

impl Built {
    pub fn new(gpu: &Gpu, linked: &Linked, variant: Variant, overrides: &[(String, f64)]) -> Result<Self> {
        let modules = linked.modules(&variant).map_err(build_error)?;
        let modules = gpu.checked(|device| {
            modules.into_iter().map(|(role, module)| (role, create_module(device, module))).collect()
        })?;
        let bindings = layout::bindings(linked, &variant);
        Ok(Self {
            serial: next_serial(),
            layouts: Layouts::new(gpu, linked, &bindings, variant.emulated)?,
            variant,
            overrides: overrides.to_vec(),
            bindings,
            modules,
            kernels: OnceLock::new(),
        })
    }

    pub fn module(&self, role: Role) -> Option<&wgpu::ShaderModule> {
        self.modules.iter().find(|entry| entry.0 == role).map(|entry| &entry.1)
    }

    /// The vertex and fragment modules, which come last.
    pub fn render_modules(&self) -> Option<[&wgpu::ShaderModule; 2]> {
        self.modules.last_chunk().map(|[vertex, fragment]| [&vertex.1, &fragment.1])
    }

    /// The overrides in the form that wgpu takes.
    pub fn constants(&self) -> Vec<(&str, f64)> {
        self.overrides.iter().map(|(key, value)| (key.as_str(), *value)).collect()
    }

    /// A pipeline for each module that runs as compute, in order.
    pub fn kernels(&self, gpu: &Gpu) -> Result<&[(Role, wgpu::ComputePipeline)]> {
        let build = || {
            let (layout, drawing) = match &self.layouts.emulation {
                Some(layouts) => (&layouts.compute_pipeline, 2),
                None => (&self.layouts.pipeline, 0),
            };
            let (modules, constants) = (&self.modules[..self.modules.len() - drawing], self.constants());
            modules
                .iter()
                .map(|(role, module)| Ok((*role, gpu.compute_pipeline(layout, module, &constants)?)))
                .collect()
        };
        self.kernels.get_or_init(build).as_deref().map_err(Clone::clone)
    }
}
