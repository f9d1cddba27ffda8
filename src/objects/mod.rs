//! OpenGL's objects: contexts, share groups, shaders and programs.

mod bind;
mod compile_cache;
mod composition;
mod context;
mod draw;
mod draw_batch;
mod feedback;
mod host_draw;
mod immediates;
mod job;
#[cfg(any(feature = "glam", feature = "mint"))]
mod math_types;
mod memory;
mod names;
mod parameters;
mod pending_pipeline;
mod program;
mod program_interface;
mod program_pass;
mod program_pipeline;
mod reflect;
mod resource_lists;
mod shader;
mod shader_interface;
mod subroutines;
mod uniform;
mod uniform_data;

pub use context::Context;
pub use draw_batch::DrawBatch;
pub use names::{Program, ProgramPipeline, Shader};
pub use pending_pipeline::PendingPipeline;
pub use program_pass::ProgramPass;
pub use shader_interface::{ShaderInput, ShaderInterface};
#[cfg(feature = "capi")]
pub(crate) use uniform::Component;
pub use uniform_data::{Double, UniformData, UniformScalar};
