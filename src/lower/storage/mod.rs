//! Where values are kept: globals, structs, buffers, the block of loose uniforms, and bindings.

mod globals;
mod group;
mod header;
mod memory;
mod resource;
mod slots;
mod structs;
mod uniform_block;
mod view;
mod wide_structs;
mod words;

pub(super) use globals::{Globals, LocalStandIns};
pub(crate) use group::Group;
pub(crate) use header::{HEADER_SIZE, Header, HeaderField};
pub(super) use resource::{Resources, Sampled};
pub(super) use structs::{Structs, is_disguised};
pub(crate) use uniform_block::UniformBlock;
pub(super) use view::{Backing, Subscript, Sum, View};
pub(super) use wide_structs::WideStructs;
pub(super) use words::{Element, WordArray};
pub(crate) use words::{WORD, word_to_scalar};
