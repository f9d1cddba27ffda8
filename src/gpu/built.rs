//! The modules and layouts of one variant of a program.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use super::device::{Gpu, next_serial};
use super::layout::{self, Layouts};
use super::shader_module::create_module;
use crate::link::{ActiveBinding, Linked, Role, Variant};
use crate::{Error, Result};

/// The bits of the `f64` for the id of each override constant.
pub(super) type Overrides = BTreeMap<u32, u64>;

pub(super) struct Module {
    role: Role,
    pub module: wgpu::ShaderModule,
    /// The overrides that this module has, since wgpu refuses any others.
    constants: Vec<(String, f64)>,
}

impl Module {
    pub fn constants(&self) -> Vec<(&str, f64)> {
        self.constants.iter().map(|(key, value)| (key.as_str(), *value)).collect()
    }
}

type Kernels = Vec<(Role, wgpu::ComputePipeline)>;

pub(super) struct Built {
    pub serial: u64,
    pub variant: Variant,
    /// The values of the override constants, for all its pipelines.
    pub overrides: Overrides,
    pub bindings: Vec<ActiveBinding>,
    pub layouts: Layouts,
    modules: Vec<Module>,
    kernels: Arc<OnceLock<Result<Kernels>>>,
}

#[expect(clippy::boxed_local, reason = "it maps errors, which are boxed")]
pub(super) fn build_error(diagnostic: Box<crate::Diagnostic>) -> Error {
    Error::Build(vec![*diagnostic])
}

impl Built {
    pub fn new(gpu: &Gpu, linked: &Linked, variant: Variant, overrides: &Overrides) -> Result<Self> {
        layout::check_bindable(linked)?;
        // A browser gets the very text that `write_wgsl` gives a host, which has its tables in the code.
        let modules = if gpu.is_browser() { linked.modules(&variant) } else { linked.modules_to_run(&variant) };
        let modules = modules.map_err(build_error)?;
        let modules = gpu.checked(|device| {
            let create = |(role, module): (Role, naga::Module)| {
                let ids = module.overrides.iter().filter_map(|(_, constant)| constant.id);
                let constants =
                    ids.filter_map(|id| Some((id.to_string(), f64::from_bits(*overrides.get(&id.into())?))));
                Module { role, constants: constants.collect(), module: create_module(device, gpu.adapter(), module) }
            };
            modules.into_iter().map(create).collect()
        })?;
        let bindings = layout::bindings(linked, &variant);
        Ok(Self {
            serial: next_serial(),
            layouts: Layouts::new(gpu, linked, &bindings, &variant)?,
            variant,
            overrides: overrides.clone(),
            bindings,
            modules,
            kernels: Arc::default(),
        })
    }

    /// Takes the compute pipelines of another variant of the program, if one differs only in its final draw.
    pub fn share_kernels<'o>(&mut self, mut others: impl Iterator<Item = &'o Arc<Self>>) {
        let is_alike =
            |other: &&Arc<Self>| other.variant.has_kernels_of(&self.variant) && other.overrides == self.overrides;
        if let Some(other) = others.find(is_alike) {
            self.kernels = other.kernels.clone();
        }
    }

    pub fn module(&self, role: Role) -> Option<&wgpu::ShaderModule> {
        self.modules.iter().find(|entry| entry.role == role).map(|entry| &entry.module)
    }

    /// The vertex and fragment modules, which come last.
    pub fn render_modules(&self) -> Option<&[Module; 2]> {
        self.modules.last_chunk()
    }

    /// A pipeline for each module that runs as compute, in order.
    pub fn kernels(&self, gpu: &Gpu) -> Result<&[(Role, wgpu::ComputePipeline)]> {
        let build = || {
            let (layout, drawing) = match &self.layouts.emulation {
                Some(layouts) => (&layouts.compute_pipeline, 2),
                None => (&self.layouts.pipeline, 0),
            };
            let create =
                |entry: &Module| Ok((entry.role, gpu.compute_pipeline(layout, &entry.module, &entry.constants())?));
            self.modules[..self.modules.len() - drawing].iter().map(create).collect()
        };
        self.kernels.get_or_init(build).as_deref().map_err(Clone::clone)
    }
}
