//! A successful link: its uniform values, and the wgpu objects of each of its variants.

use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::emulation::StateLayouts;
use super::pipeline::Pipelines;
use super::shader_module::create_module;
use super::uniform_upload::Uploaded;
use super::{Gpu, layout};
use crate::glsl::builtins::BuiltinVariable;
use crate::link::{Linked, Role, UniformValues, Variant};
use crate::{Error, Result};

pub(crate) struct Executable {
    pub linked: Linked,
    pub values: Mutex<UniformValues>,
    /// `None` without a device.
    pub(super) default: Option<Arc<Built>>,
    pub(super) needs: Needs,
    others: Mutex<FxHashMap<Variant, Arc<Built>>>,
}

/// What every draw asks about the program, worked out once.
pub(super) struct Needs {
    pub has_flat_varyings: bool,
    pub broadcasts_color: bool,
    pub reads_primitive_id: bool,
    pub reads_point_coord: bool,
    pub writes_point_size: bool,
    pub writes_clip_distances: bool,
}

pub(super) struct Built {
    pub variant: Variant,
    pub modules: Vec<(Role, wgpu::ShaderModule)>,
    /// Groups 0 and 1.
    pub groups: [wgpu::BindGroupLayout; 2],
    /// Of the render pipeline, or of a compute program.
    pub layout: wgpu::PipelineLayout,
    pub emulation: Option<StateLayouts>,
    pub pipelines: Mutex<Pipelines>,
    pub kernels: OnceLock<Result<Vec<(Role, wgpu::ComputePipeline)>>>,
    pub uploaded: Mutex<Uploaded>,
}

impl Executable {
    pub fn new(linked: Linked, gpu: Option<&Gpu>) -> Result<Self> {
        use crate::glsl::tree::Storage::{Input, Output};
        let default = match gpu {
            Some(gpu) => Some(Built::new(gpu, &linked, linked.default_variant())?),
            None => {
                let modules = linked.modules(&linked.default_variant());
                modules
                    .and_then(|modules| modules.iter().try_for_each(|(_, module)| linked.validate(module).map(drop)))
                    .map_err(build_error)?;
                None
            }
        };
        let writes = |name| linked.last_vertex_stage().builtin(Output, name).is_some();
        let needs = Needs {
            has_flat_varyings: linked.has_flat_varyings(),
            broadcasts_color: linked
                .reflection
                .outputs
                .iter()
                .any(|output| output.name == BuiltinVariable::FragColor.name()),
            reads_primitive_id: linked.fragment_uses(Input, BuiltinVariable::PrimitiveId),
            reads_point_coord: linked.fragment_uses(Input, BuiltinVariable::PointCoord),
            writes_point_size: writes(BuiltinVariable::PointSize),
            writes_clip_distances: writes(BuiltinVariable::ClipDistance),
        };
        Ok(Self {
            values: Mutex::new(linked.uniforms.initial.clone()),
            linked,
            default,
            needs,
            others: Mutex::default(),
        })
    }

    pub(super) fn built(&self, gpu: &Gpu, variant: &Variant) -> Result<Arc<Built>> {
        if let Some(default) = self.default.as_ref().filter(|default| default.variant == *variant) {
            return Ok(default.clone());
        }
        let mut others = self.others.lock();
        if let Some(known) = others.get(variant) {
            return Ok(known.clone());
        }
        gpu.check_alive()?;
        let built = Built::new(gpu, &self.linked, variant.clone())?;
        others.insert(variant.clone(), built.clone());
        Ok(built)
    }
}

#[expect(clippy::boxed_local, reason = "it maps errors, which are boxed")]
pub(super) fn build_error(diagnostic: Box<crate::Diagnostic>) -> Error {
    Error::Build(vec![*diagnostic])
}

impl Built {
    fn new(gpu: &Gpu, linked: &Linked, variant: Variant) -> Result<Arc<Self>> {
        let modules = linked.modules(&variant).map_err(build_error)?;
        let entries = [layout::uniform_entries(linked, &variant), layout::resource_entries(linked, &variant)];
        let (modules, groups) = gpu.checked(|device| {
            let modules = modules.into_iter().map(|(role, module)| (role, create_module(device, module))).collect();
            (modules, entries.map(|entries| layout::create_group_layout(device, &entries)))
        })?;
        let emulation = variant.emulated.then(|| StateLayouts::new(gpu, &groups)).transpose()?;
        let all: Vec<_> =
            groups.iter().chain(emulation.iter().map(|layouts| &layouts.render_group)).map(Some).collect();
        let layout = gpu.pipeline_layout(&all)?;
        Ok(Arc::new(Self {
            variant,
            modules,
            groups,
            layout,
            emulation,
            pipelines: Mutex::default(),
            kernels: OnceLock::new(),
            uploaded: Mutex::default(),
        }))
    }

    pub fn module(&self, role: Role) -> Option<&wgpu::ShaderModule> {
        self.modules.iter().find(|entry| entry.0 == role).map(|entry| &entry.1)
    }

    /// The vertex and fragment modules, which come last.
    pub fn render_modules(&self) -> Option<[&wgpu::ShaderModule; 2]> {
        self.modules.last_chunk().map(|[vertex, fragment]| [&vertex.1, &fragment.1])
    }

    /// A pipeline for each module that runs as compute, in order.
    pub fn kernels(&self, gpu: &Gpu) -> Result<&[(Role, wgpu::ComputePipeline)]> {
        let build = || {
            let (layout, count) = self
                .emulation
                .as_ref()
                .map_or((&self.layout, 1), |layouts| (&layouts.compute_layout, self.modules.len() - 2));
            self.modules[..count]
                .iter()
                .map(|(role, module)| Ok((*role, gpu.compute_pipeline(layout, module)?)))
                .collect()
        };
        self.kernels.get_or_init(build).as_deref().map_err(Clone::clone)
    }
}
