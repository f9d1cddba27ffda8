//! The versions and extensions that bring each language feature.

use super::Extensions as E;

/// When a feature exists. A version of zero means never.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gate {
    pub(super) desktop: u16,
    pub(super) es: u16,
    pub(super) extensions: E,
    /// The desktop core version, and the ES version, that dropped it.
    pub(super) removed: (u16, u16),
    pub(super) opengl_only: bool,
}

pub(crate) const fn since(desktop: u16, es: u16) -> Gate {
    Gate { desktop, es, extensions: E::empty(), removed: (0, 0), opengl_only: false }
}

pub(crate) const fn only(extensions: E) -> Gate {
    since(0, 0).or(extensions)
}

impl Gate {
    pub const fn or(mut self, extensions: E) -> Self {
        self.extensions = self.extensions.union(extensions);
        self
    }

    pub const fn until(mut self, desktop: u16, es: u16) -> Self {
        self.removed = (desktop, es);
        self.opengl_only |= desktop != 0;
        self
    }

    pub const fn not_in_vulkan(mut self) -> Self {
        self.opengl_only = true;
        self
    }

    /// Whether only Vulkan's dialect has the feature.
    pub fn needs_vulkan(self) -> bool {
        self.is_extension_only() && E::VULKAN_ONLY.contains(self.extensions)
    }

    pub fn is_extension_only(self) -> bool {
        (self.desktop, self.es) == (0, 0) && !self.extensions.is_empty()
    }
}

pub(crate) const ALWAYS: Gate = since(110, 100);
pub(crate) const DESKTOP: Gate = since(110, 0);
pub(crate) const VULKAN: Gate = only(E::VULKAN);
pub(crate) const FLOAT16: Gate = only(E::FLOAT16);
pub(crate) const INT64: Gate = only(E::INT64);
pub(crate) const FIXED_FUNCTION: Gate = DESKTOP.until(140, 0);
/// Gone from the core profile on paper since 1.40, but drivers keep these up to 4.10.
pub(crate) const DEPRECATED: Gate = ALWAYS.until(420, 300);
pub(crate) const V120: Gate = since(120, 300);
pub(crate) const V130: Gate = since(130, 300);
pub(crate) const INTEGERS: Gate = V130.or(E::GPU_SHADER4);
pub(crate) const ARRAYS_OF_ARRAYS: Gate = since(430, 310).or(E::ARRAYS_OF_ARRAYS);
pub(crate) const ATOMIC_COUNTERS: Gate = since(420, 310).or(E::ATOMIC_COUNTERS).not_in_vulkan();
pub(crate) const ATTRIB_LOCATION: Gate = since(330, 300).or(E::EXPLICIT_ATTRIB_LOCATION);
pub(crate) const BINDING: Gate = since(420, 310).or(E::PACK_420);
pub(crate) const BINDING_OFFSET: Gate = since(420, 310).or(E::ATOMIC_COUNTERS).or(E::ENHANCED_LAYOUTS).or(E::VULKAN);
pub(crate) const COMPUTE: Gate = since(430, 310).or(E::COMPUTE);
pub(crate) const CUBE_MAP_ARRAY: Gate = since(400, 320).or(E::CUBE_MAP_ARRAY);
pub(crate) const ENHANCED_LAYOUTS: Gate = since(440, 0).or(E::ENHANCED_LAYOUTS);
pub(crate) const FP64: Gate = since(400, 0).or(E::FP64);
pub(crate) const GEOMETRY: Gate = since(150, 320).or(E::GEOMETRY);
pub(crate) const GPU_SHADER5: Gate = since(400, 320).or(E::GPU_SHADER5).or(E::ES_GPU_SHADER5);
pub(crate) const IMAGES: Gate = since(420, 310).or(E::IMAGES);
pub(crate) const IMPLICIT_CONVERSIONS: Gate = since(120, 0).or(E::IMPLICIT_CONVERSIONS);
/// `int` to `uint`, and ranking of overloads that all need conversions.
pub(crate) const RANKED_CONVERSIONS: Gate =
    since(400, 0).or(E::GPU_SHADER5).or(E::IMPLICIT_CONVERSIONS).or(E::INTEGER_FUNCTIONS);
pub(crate) const IO_BLOCKS: Gate = since(150, 320).or(E::IO_BLOCKS);
pub(crate) const PACK_420: Gate = since(420, 0).or(E::PACK_420);
pub(crate) const SAMPLE_INTERPOLATION: Gate = since(400, 320).or(E::GPU_SHADER5).or(E::SAMPLE_INTERPOLATION);
pub(crate) const SAMPLE_SHADING: Gate = since(400, 320).or(E::SAMPLE_SHADING);
pub(crate) const STORAGE_BUFFERS: Gate = since(430, 310).or(E::STORAGE_BUFFERS);
pub(crate) const SUBROUTINES: Gate = since(400, 0).or(E::SUBROUTINES).not_in_vulkan();
pub(crate) const TESSELLATION: Gate = since(400, 320).or(E::TESSELLATION);
pub(crate) const UNIFORM_BUFFERS: Gate = since(140, 300).or(E::UNIFORM_BUFFERS);
pub(crate) const UNIFORM_LOCATION: Gate = since(430, 310).or(E::EXPLICIT_UNIFORM_LOCATION);
pub(crate) const VARYING_LOCATION: Gate = since(410, 310).or(E::SEPARATE_SHADERS).or(E::VULKAN);
