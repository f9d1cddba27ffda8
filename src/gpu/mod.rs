//! Everything that touches wgpu: modules, layouts, uniform upload, pipelines, draws and the headless device.
//!
//! Each draw and dispatch goes through [`Drawer::upload`]. `prepare` adds a pipeline and commands to that, and `host_pass`
//! sets the result on a pass whose pipelines are the host's.

mod aliases;
mod bindings;
mod built;
mod cache;
mod device;
mod draw;
mod drawer;
mod emulation;
mod error_scope;
mod executable;
mod fallback;
mod features;
mod feedback;
mod groups;
mod headless;
mod host_pass;
mod index_list;
mod layout;
mod linked_program;
mod memory;
mod needs;
mod pipeline;
mod prepare;
mod prepared_draw;
mod primitive;
mod program_variant;
mod render_state;
mod resolution;
mod ring;
mod scratch;
mod shader_module;
mod snapshot;
mod uniform_upload;
mod vertex_input;

pub(crate) use bindings::{Bindings, BoundTexture};
pub(crate) use cache::Release;
pub(crate) use device::Gpu;
pub(crate) use draw::indirect_stride;
pub use draw::{Draw, DrawPart, IndexBuffer, VertexBuffer};
pub(crate) use drawer::Drawer;
pub(crate) use executable::Executable;
pub use features::device_descriptor;
pub(crate) use features::{capabilities, profile_without_device};
pub(crate) use feedback::ActiveFeedback;
pub use feedback::FeedbackCounts;
pub(crate) use headless::headless_device;
pub(crate) use host_pass::PassState;
pub use linked_program::LinkedProgram;
pub use memory::MemoryUsage;
pub(crate) use memory::{Holder, Memory};
pub use prepared_draw::PreparedDraw;
pub use primitive::Primitive;
pub use program_variant::ProgramVariant;
pub use render_state::{ProvokingVertex, RenderState, Target, TargetKind};
pub(crate) use resolution::BufferRange;
pub(crate) use shader_module::create_module;
pub use shader_module::{adapt_module, write_wgsl};
pub(crate) use snapshot::Snapshot;
pub(crate) use uniform_upload::DrawParameters;
