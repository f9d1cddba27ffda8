//! OpenGL's objects: contexts, share groups, shaders and programs.

mod bind;
mod context;
mod draw;
mod names;
mod parameters;
mod program;
mod reflect;
mod shader;
mod shader_interface;
mod uniform;
mod uniform_data;

pub use context::Context;
pub use names::{Program, Shader};
pub use shader_interface::{ShaderInput, ShaderInterface};
pub use uniform_data::{UniformData, UniformScalar};
