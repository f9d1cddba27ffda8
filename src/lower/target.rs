//! What a stage is lowered for.

use naga::valid::Capabilities;

use crate::glsl::stage::Stage;
use crate::glsl::tree::{Storage, Variable};
use crate::glsl::types::{Flags, Holds};

/// A draw that changes one uniform uploads the whole block, so it stays this small on devices that allow more.
const LARGEST_BLOCK_WITH_TABLES: u64 = 64 << 10;

/// How an array of resources in Vulkan's dialect is bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arrays {
    /// As one binding array, which is all that a host with its own layouts can have meant.
    AsWritten,
    /// As a binding array if the device has them, and otherwise with a binding for each element.
    AsTheDeviceCan,
    /// With a binding for each element, unless only the host knows how many there are.
    Spread,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    pub capabilities: Capabilities,
    pub arrays: Arrays,
    /// The size up to which the block of loose uniforms takes constant tables.
    pub block_bytes: u32,
}

impl Target {
    /// For a shader object, whose layouts glshade makes.
    pub fn for_link(capabilities: Capabilities, limits: &wgpu::Limits) -> Self {
        let block_bytes = limits.max_uniform_buffer_binding_size.min(LARGEST_BLOCK_WITH_TABLES) as u32;
        Self { capabilities, arrays: Arrays::AsTheDeviceCan, block_bytes }
    }

    pub(super) fn makes_binding_array(self, stage: &Stage, variable: &Variable) -> bool {
        // The index is always in a variable, which naga takes to be non-uniform.
        let needed = match variable.storage {
            _ if !stage.is_vulkan() || !variable.ty.is_array() => return false,
            _ if variable.ty.holds(Holds::IMAGE) => Capabilities::STORAGE_TEXTURE_BINDING_ARRAY_NON_UNIFORM_INDEXING,
            _ if variable.ty.holds(Holds::SAMPLER) => {
                Capabilities::TEXTURE_AND_SAMPLER_BINDING_ARRAY_NON_UNIFORM_INDEXING
            }
            Storage::Buffer => Capabilities::STORAGE_BUFFER_BINDING_ARRAY_NON_UNIFORM_INDEXING,
            _ => Capabilities::BUFFER_BINDING_ARRAY_NON_UNIFORM_INDEXING,
        };
        variable.qualifiers.flags.contains(Flags::RUNTIME_SIZED)
            || self.arrays == Arrays::AsWritten
            || (self.arrays == Arrays::AsTheDeviceCan && self.capabilities.contains(needed))
    }
}
