//! Where values are kept: globals, structs, buffers, the block of loose uniforms, and bindings.

mod globals;
mod handles;
mod header;
mod memory;
mod overrides;
mod placement;
mod resource;
mod slots;
mod structs;
mod tables;
mod typed_block;
mod uniform_block;
mod view;
mod wide_structs;
mod words;

pub(super) use globals::{Globals, LocalStandIns};
pub(super) use handles::Sampled;
pub(crate) use header::{HEADER_SIZE, Header, HeaderField};
pub(crate) use placement::{Group, Placement};
pub(super) use resource::Resources;
pub(super) use structs::{Structs, is_disguised};
pub(crate) use tables::Table;
pub(super) use tables::{Constant, Tables};
pub(crate) use uniform_block::UniformBlock;
pub(super) use view::{Backing, Subscript, Sum, View};
pub(super) use wide_structs::WideStructs;
pub(super) use words::{Element, WordArray};
pub(crate) use words::{WORD, word_to_scalar};
