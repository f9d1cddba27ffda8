//! What qualifiers say about a variable or a member, once they are checked.

use super::ImageFormat;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    Low,
    Medium,
    High,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Interpolation {
    Smooth,
    Flat,
    NoPerspective,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Packing {
    Shared,
    Packed,
    Std140,
    Std430,
    /// `GL_EXT_scalar_block_layout`: everything is aligned as its scalars are.
    Scalar,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub(crate) struct Flags: u16 {
        const CONST = 1;
        const INVARIANT = 1 << 1;
        const PRECISE = 1 << 2;
        const CENTROID = 1 << 3;
        const SAMPLE = 1 << 4;
        const PATCH = 1 << 5;
        const READ_ONLY = 1 << 6;
        const WRITE_ONLY = 1 << 7;
        const COHERENT = 1 << 8;
        const VOLATILE = 1 << 9;
        const RESTRICT = 1 << 10;
        /// On a uniform block.
        const PUSH_CONSTANT = 1 << 11;
        /// On an array of opaque values or of blocks that has no size, because the host's bind group gives it.
        const RUNTIME_SIZED = 1 << 12;
        /// On an array of opaque values or of blocks whose index can differ between invocations.
        const NONUNIFORM = 1 << 13;
        /// On the `uint` uniform that holds the choice of a subroutine uniform.
        const SUBROUTINE = 1 << 14;
        const AUXILIARY = Self::CENTROID.bits() | Self::SAMPLE.bits() | Self::PATCH.bits();
        const MEMORY = Self::READ_ONLY.bits() | Self::WRITE_ONLY.bits() | Self::COHERENT.bits()
            | Self::VOLATILE.bits() | Self::RESTRICT.bits();
    }
}

/// The stream of an output, and its place in transform feedback.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Capture {
    pub stream: Option<u32>,
    pub buffer: Option<u32>,
    pub offset: Option<u32>,
    pub stride: Option<u32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Qualifiers {
    pub flags: Flags,
    pub precision: Option<Precision>,
    pub interpolation: Option<Interpolation>,
    pub location: Option<u32>,
    pub component: Option<u32>,
    /// The blend source of a fragment output.
    pub index: Option<u32>,
    pub binding: Option<u32>,
    pub set: Option<u32>,
    pub constant_id: Option<u32>,
    pub input_attachment_index: Option<u32>,
    pub capture: Capture,
    pub offset: Option<u32>,
    pub align: Option<u32>,
    pub row_major: Option<bool>,
    pub packing: Option<Packing>,
    pub format: Option<ImageFormat>,
}
