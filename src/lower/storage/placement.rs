//! The policy for resources, which is what the two dialects differ in.
//!
//! In OpenGL's, glshade gives out every binding. In Vulkan's, a resource stays where the author put it, and only what
//! wgpu needs beyond that is given a binding.

use naga::ResourceBinding;
use rustc_hash::FxHashSet;

/// The bind groups of a program in OpenGL's dialect.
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

/// Where a resource wants to be bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placement {
    /// Anywhere in [`Group::Resources`].
    Assigned,
    /// At the author's set and binding, or for the sampler of a combined one, at a fixed distance from that.
    Authored(ResourceBinding),
    /// A later element of the array at this place, on a device with no binding arrays. It takes a free binding there.
    Element(ResourceBinding, u32),
}

impl Placement {
    /// The binding of each of the resources of a stage or a program.
    pub fn resolve(all: impl Iterator<Item = Self> + Clone) -> impl Iterator<Item = ResourceBinding> {
        let authored =
            all.clone().filter_map(|wanted| if let Self::Authored(place) = wanted { Some(place) } else { None });
        let mut taken: FxHashSet<ResourceBinding> = authored.collect();
        all.zip(0..).map(move |(wanted, index)| match wanted {
            Self::Assigned => Group::Resources.binding(index),
            Self::Authored(place) => place,
            Self::Element(first, _) => {
                let mut later = (first.binding..).map(|binding| ResourceBinding { binding, ..first });
                later.find(|&place| taken.insert(place)).unwrap_or(first)
            }
        })
    }
}
