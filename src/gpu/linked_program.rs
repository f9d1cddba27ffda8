//! A linked program as the host sees it.

use std::sync::Arc;

use super::Executable;
use crate::link::Role;
use crate::{Reflection, ShaderType};

/// The result of one successful link: reflection, modules and layouts. It stays valid after the program is relinked
/// or deleted. Every entry point is named `main`.
///
/// A host can build its own pipeline from a program with only vertex and fragment stages, and then calls
/// [`Context::wrap_pass`](crate::Context::wrap_pass) on its pass. The wgpu objects are `None` in a context with
/// no device. They are those for OpenGL's initial state and for textures that can be filtered;
/// [`Context::program_variant`](crate::Context::program_variant) gives any others.
///
/// ```
/// use glshade::{BindingKind, Context, ShaderType};
///
/// let gl = Context::headless()?;
/// let program = gl.build_program(&[
///     (ShaderType::Vertex, "attribute vec4 corner; void main() { gl_Position = corner; }"),
///     (ShaderType::Fragment, "uniform sampler2D picture; void main() { gl_FragColor = texture2D(picture, vec2(0)); }"),
/// ])?;
/// let linked = gl.linked_program(program)?;
/// assert_eq!(linked.reflection().attribute_location("corner"), Some(0));
/// let texture = linked.reflection().bindings.iter().find(|binding| binding.kind == BindingKind::Texture).unwrap();
/// assert_eq!((texture.name.as_str(), texture.group, texture.binding), ("picture", 1, 0));
/// assert!(linked.module(ShaderType::Fragment).is_some() && linked.pipeline_layout().is_some());
/// # Ok::<(), glshade::Error>(())
/// ```
#[derive(Clone)]
pub struct LinkedProgram(pub(crate) Arc<Executable>);

impl LinkedProgram {
    /// The active attributes, uniforms, blocks and outputs.
    pub fn reflection(&self) -> &Reflection {
        &self.0.linked.reflection
    }

    /// The stages in pipeline order, with a default one where no vertex or no fragment shader was attached.
    pub fn stages(&self) -> Vec<ShaderType> {
        self.0.linked.stages.iter().map(|compiled| compiled.stage.kind).collect()
    }

    /// Whether the program has geometry or tessellation stages, so that only
    /// [`Context::prepare_draw`](crate::Context::prepare_draw) can draw with it.
    pub fn is_emulated(&self) -> bool {
        self.0.linked.is_always_emulated()
    }

    /// Whether the program is in Vulkan's dialect, and so has its author's bindings and wgpu's conventions.
    pub fn is_vulkan(&self) -> bool {
        self.0.linked.stages[0].stage.is_vulkan()
    }

    /// The wgpu module of a stage.
    pub fn module(&self, stage: ShaderType) -> Option<&wgpu::ShaderModule> {
        self.0.default.as_ref()?.module(Role::Stage(stage))
    }

    /// The naga module of a stage, built anew, for writing it in another language.
    pub fn naga_module(&self, stage: ShaderType) -> Option<naga::Module> {
        let modules = self.0.linked.modules(&self.0.linked.default_variant()).ok()?;
        modules.into_iter().find(|entry| entry.0 == Role::Stage(stage)).map(|entry| entry.1)
    }

    /// The layout of each group; [`Reflection::bindings`] lists their entries. For OpenGL's GLSL, group 0 has the loose
    /// uniforms, and group 1 the textures, images and blocks.
    pub fn bind_group_layouts(&self) -> Option<&[wgpu::BindGroupLayout]> {
        Some(&self.0.default.as_ref()?.layouts.groups)
    }

    /// The layout for a pipeline with these modules.
    pub fn pipeline_layout(&self) -> Option<&wgpu::PipelineLayout> {
        Some(&self.0.default.as_ref()?.layouts.pipeline)
    }
}

impl std::fmt::Debug for LinkedProgram {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("LinkedProgram").field("stages", &self.stages()).field("reflection", self.reflection()).finish()
    }
}
