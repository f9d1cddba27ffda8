//! Lowers a checked stage to the small subset of Vulkan GLSL that naga compiles correctly.
//!
//! It is one walk over the typed tree, with one file for each thing that it rewrites. Three rules hold throughout:
//!
//! - The text of an expression has no side effects. Effects become statements that are printed before it.
//! - No name of the user's is printed. Variables and functions are numbered.
//! - Inputs and outputs are plain globals. An IR pass binds them, so that link can move them without printing again.

mod builtin;
mod call;
mod compact;
mod constant;
mod construct;
mod emulated;
mod entry;
mod expression;
mod globals;
mod image;
mod memory;
mod names;
mod operator;
mod outline;
mod output;
mod place;
mod printer;
mod record;
mod resource;
mod statement;
mod texture;
mod uniform_block;
mod wide_structs;

pub(crate) use emulated::{Emulation, ReplayedWord, count_kernel, fetch_kernel, replay_stage};
pub(crate) use names::{GlobalName, UNIFORMS, WRAPPER};
pub(crate) use output::{Lowered, Placeholder, Resource, ResourceKind, SystemValue};
pub(crate) use printer::lower;
pub(crate) use record::{InputSource, Record};
pub(crate) use uniform_block::{HEADER_SIZE, UniformBlock};
