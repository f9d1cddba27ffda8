//! A program's modules and layouts for one state and one set of bindings.

use std::sync::Arc;

use super::built::Built;
use crate::link::Role;
use crate::{ActiveBinding, ShaderType};

/// What a host builds its own pipeline from when those of [`LinkedProgram`](crate::LinkedProgram) do not fit, from
/// [`Context::program_variant`](crate::Context::program_variant). Every entry point is named `main`.
///
/// Its draws can also be faster, since on Vulkan a variant sets a few loose uniforms as wgpu's immediates.
#[derive(Clone)]
pub struct ProgramVariant {
    /// The serial number of the link.
    pub(super) program: u64,
    pub(super) built: Arc<Built>,
}

impl ProgramVariant {
    /// The wgpu module of the vertex or the fragment stage.
    pub fn module(&self, stage: ShaderType) -> Option<&wgpu::ShaderModule> {
        self.built.module(Role::Stage(stage))
    }

    /// The layout of each of the program's groups.
    pub fn bind_group_layouts(&self) -> &[wgpu::BindGroupLayout] {
        &self.built.layouts.groups
    }

    /// The entries of those layouts. They differ from [`Reflection::bindings`](crate::Reflection::bindings) in their
    /// types, and lack the loose uniforms where those are few enough to be immediates.
    pub fn bindings(&self) -> &[ActiveBinding] {
        &self.built.bindings
    }

    /// The bytes of immediates, for a host that makes its own pipeline layout.
    pub fn immediate_size(&self) -> u32 {
        self.built.layouts.immediate_size
    }

    /// The layout for a pipeline with these modules.
    pub fn pipeline_layout(&self) -> &wgpu::PipelineLayout {
        &self.built.layouts.pipeline
    }
}

impl std::fmt::Debug for ProgramVariant {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ProgramVariant").field("bindings", &self.bindings()).finish_non_exhaustive()
    }
}
