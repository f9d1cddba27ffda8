//! Everything that touches wgpu: modules, layouts, uniform upload, pipelines, draws and the headless device.

mod aliases;
mod bindings;
mod device;
mod draw;
mod emulation;
mod executable;
mod fallback;
mod layout;
mod linked_program;
mod own_pass;
mod pipeline;
mod prepare;
mod prepared_draw;
mod primitive;
mod render_state;
mod ring;
mod snapshot;
mod uniform_upload;
mod vertex_input;

pub(crate) use bindings::{Bindings, BoundTexture, BufferRange};
pub use device::device_descriptor;
pub(crate) use device::{Gpu, headless_device, profile_without_device};
pub use draw::{Draw, IndexBuffer, VertexBuffer};
pub(crate) use executable::Executable;
pub use linked_program::LinkedProgram;
pub(crate) use own_pass::PassState;
pub(crate) use prepare::Drawer;
pub use prepared_draw::PreparedDraw;
pub use primitive::Primitive;
pub use render_state::{ProvokingVertex, RenderState, Target, TargetKind};
pub(crate) use snapshot::Snapshot;
