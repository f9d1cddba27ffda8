//! The bind groups of a program in OpenGL's dialect, where glshade gives out every binding.

use naga::ResourceBinding;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Group {
    /// One block of loose uniforms for each stage. The binding is the stage's number.
    Uniforms = 0,
    /// Textures, samplers, images and the host's blocks, numbered in the order of their first use.
    Resources = 1,
    /// The state and the scratch buffer of a draw that runs in compute passes.
    DrawState = 2,
}

impl Group {
    pub const fn binding(self, binding: u32) -> ResourceBinding {
        ResourceBinding { group: self as u32, binding }
    }
}
