//! All integration tests, in one binary. Those that need more than the repository are ignored unless asked for.

mod aliases;
mod back_ends;
#[cfg(feature = "capi")]
mod c_library;
mod caches;
#[cfg(feature = "cli")]
mod command_line;
mod diagnostics;
mod drawing;
mod feedback;
mod files;
mod folding;
mod glslang;
mod includes;
mod language;
mod large_values;
mod limits;
#[cfg(feature = "capi")]
mod mesa;
mod object_model;
mod objects;
mod passes;
mod pipelines;
mod reflection;
mod stages;
mod support;
mod tessellation;
mod textures;
mod threads;
mod vulkan;
