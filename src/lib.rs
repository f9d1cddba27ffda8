#![doc = include_str!("../README.md")]
#![warn(missing_docs)]
#![deny(unsafe_code)]

#[cfg(feature = "capi")]
mod capi;
mod compile;
mod diagnostic;
mod drop_in;
mod error;
pub mod gl;
mod glsl;
mod gpu;
mod link;
mod lower;
mod objects;
mod offscreen;
pub mod shader_test;

pub use diagnostic::{Diagnostic, DiagnosticKind, Location, Note, Severity};
pub use drop_in::{compile_to_naga, create_shader_module};
pub use error::{Error, Result};
pub use glsl::{CompileLimits, CompileOptions, Dialect, FileIncludes, IncludeResolver, IncludedFile, ShaderType};
pub use gpu::{
    Draw, DrawPart, FeedbackCounts, IndexBuffer, LinkedProgram, MemoryUsage, PreparedDraw, Primitive, ProgramVariant,
    ProvokingVertex, RenderState, Target, TargetKind, VertexBuffer, adapt_module, device_descriptor, write_wgsl,
};
pub use link::{
    ActiveAttribute, ActiveBinding, ActiveBlock, ActiveConstant, ActiveOutput, ActiveSubroutine,
    ActiveSubroutineUniform, ActiveUniform, BindingKind, BlockLayout, FeedbackBuffer, FeedbackMode, FeedbackVarying,
    GlslType, Reflection, StageSubroutines, UniformLocation,
};
pub use objects::{
    Context, Double, DrawBatch, PendingPipeline, Program, ProgramPass, ProgramPipeline, Shader, ShaderInput,
    ShaderInterface, UniformData, UniformScalar,
};
pub use offscreen::Offscreen;
pub use {naga, wgpu};

#[cfg(doctest)]
#[doc = include_str!("../docs/porting.md")]
struct PortingGuide;

#[cfg(doctest)]
#[doc = include_str!("../docs/vulkan.md")]
struct VulkanGuide;
