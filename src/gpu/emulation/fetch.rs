//! The passes that copy vertex numbers and attributes from the host's buffers: `shaders/stages/fetch.comp`.

use wgpu::VertexFormat;

use crate::error::ensure;
use crate::gpu::device::BufferKernel;
use crate::gpu::vertex_input::{Constants, uses_location};
use crate::gpu::{Draw, Gpu};
use crate::link::{DrawState, Emulation, Linked, SourceKernel, SourceKind as Kind};
use crate::{Error, Result};

/// The kernel counts bits in an `int`.
const LARGEST_SOURCE: u64 = 1 << 28;

pub(super) enum Source<'f> {
    Host(wgpu::BufferBinding<'f>),
    /// The constant attributes, or nothing.
    Ring,
}

pub(super) struct Fetch<'f> {
    pub source: Source<'f>,
    start: u32,
    stride: u32,
    kind: Kind,
    bits: u32,
    components: u32,
    per_instance: bool,
    destination: u32,
}

impl Fetch<'_> {
    /// `constants` is where the constant attributes are in the ring.
    pub fn state(&self, common: DrawState, constants: u32) -> DrawState {
        let mut state = common;
        state.source_start = self.start + if matches!(self.source, Source::Ring) { constants } else { 0 };
        (state.source_stride, state.source_kind, state.source_bits) = (self.stride, self.kind as u32, self.bits);
        (state.source_components, state.source_per_instance, state.destination) =
            (self.components, self.per_instance.into(), self.destination);
        state
    }
}

/// The kind of each component, and its bits.
#[rustfmt::skip]
fn describe(format: VertexFormat) -> Result<(Kind, u32)> {
    use VertexFormat::*;
    Ok(match format {
        Uint8 | Uint8x2 | Uint8x4 => (Kind::Uint, 8),
        Sint8 | Sint8x2 | Sint8x4 => (Kind::Sint, 8),
        Unorm8 | Unorm8x2 | Unorm8x4 => (Kind::Unorm, 8),
        Snorm8 | Snorm8x2 | Snorm8x4 => (Kind::Snorm, 8),
        Uint16 | Uint16x2 | Uint16x4 => (Kind::Uint, 16),
        Sint16 | Sint16x2 | Sint16x4 => (Kind::Sint, 16),
        Unorm16 | Unorm16x2 | Unorm16x4 => (Kind::Unorm, 16),
        Snorm16 | Snorm16x2 | Snorm16x4 => (Kind::Snorm, 16),
        Float16 | Float16x2 | Float16x4 => (Kind::Float, 16),
        Float32 | Float32x2 | Float32x3 | Float32x4 => (Kind::Float, 32),
        Uint32 | Uint32x2 | Uint32x3 | Uint32x4 => (Kind::Uint, 32),
        Sint32 | Sint32x2 | Sint32x3 | Sint32x4 => (Kind::Sint, 32),
        Unorm10_10_10_2 => (Kind::Unorm, 10),
        Snorm10_10_10_2 => (Kind::Snorm, 10),
        Unorm8x4Bgra | Float64 | Float64x2 | Float64x3 | Float64x4 => {
            let message = format!("a draw that runs through compute passes cannot read {format:?} attributes");
            return Err(Error::InvalidOperation(message));
        }
    })
}

/// Binds a buffer from just before `offset` to its end, and gives where `offset` is in that binding.
fn host_source<'f>(gpu: &Gpu, buffer: &'f wgpu::Buffer, offset: u64) -> Result<(Source<'f>, u32)> {
    let limits = &gpu.profile.limits;
    let start = offset - offset % u64::from(limits.min_storage_buffer_offset_alignment);
    let (size, limit) = (buffer.size() - start, limits.max_storage_buffer_binding_size.min(LARGEST_SOURCE));
    ensure!(
        size <= limit,
        OutOfMemory,
        "a compute pass would read a buffer of {size} bytes, but `max_storage_buffer_binding_size` allows {limit}"
    );
    ensure!(
        size & 3 == 0,
        InvalidOperation,
        "a buffer that a compute pass reads must have a multiple of 4 bytes, not {}",
        buffer.size()
    );
    Ok((Source::Host(wgpu::BufferBinding { buffer, offset: start, size: None }), (offset - start) as u32))
}

/// The vertex numbers come first, since the other fetches read them.
pub(super) fn plan<'f>(gpu: &Gpu, linked: &Linked, draw: &Draw<'f>, constants: &Constants) -> Result<Vec<Fetch<'f>>> {
    let sequence = Fetch {
        source: Source::Ring,
        start: 0,
        stride: 0,
        kind: Kind::Sequence,
        bits: 0,
        components: 1,
        per_instance: false,
        destination: 0,
    };
    let mut fetches = vec![match &draw.indices {
        None => sequence,
        Some(indices) => {
            let bytes = indices.format.byte_size();
            let (source, start) = host_source(gpu, indices.buffer, u64::from(draw.range.start) * u64::from(bytes))?;
            Fetch { source, start, kind: Kind::Index, bits: 8 * bytes, ..sequence }
        }
    }];
    let from_buffers = draw
        .vertex_buffers
        .iter()
        .flat_map(|buffer| buffer.layout.attributes.iter().map(move |attribute| (Some(buffer), attribute)));
    let all = from_buffers.chain(constants.attributes.iter().map(|attribute| (None, attribute)));
    for (buffer, attribute) in all.filter(|(_, attribute)| uses_location(linked, attribute.shader_location)) {
        let (kind, bits) = describe(attribute.format)?;
        let location = attribute.shader_location;
        ensure!(
            attribute.offset % u64::from(bits.next_power_of_two().max(if bits == 10 { 32 } else { 8 }) / 8) == 0,
            InvalidValue,
            "attribute {location} is not aligned to its components"
        );
        let is_integer =
            linked.attribute_ports.iter().any(|port| port.location == location && port.scalar.is_integer());
        ensure!(
            is_integer == matches!(kind, Kind::Uint | Kind::Sint),
            InvalidOperation,
            "attribute {location} cannot be read from {:?}",
            attribute.format
        );
        let (source, start) =
            buffer.map_or(Ok((Source::Ring, 0)), |buffer| host_source(gpu, buffer.buffer, buffer.offset))?;
        fetches.push(Fetch {
            source,
            start: start + attribute.offset as u32,
            stride: buffer.map_or(0, |buffer| buffer.layout.array_stride as u32),
            kind,
            bits,
            components: if bits == 10 { 4 } else { 8 * attribute.format.size() as u32 / bits },
            per_instance: buffer.is_some_and(|buffer| buffer.layout.step_mode == wgpu::VertexStepMode::Instance),
            destination: Emulation::attribute_word(location),
        });
    }
    Ok(fetches)
}

impl Gpu {
    pub(in crate::gpu) fn source_kernel(&self, kind: SourceKernel) -> Result<&BufferKernel> {
        let create = || self.buffer_kernel(kind.module().map_err(Error::InvalidOperation)?, true);
        self.source_kernels[kind as usize].get_or_init(create).as_ref().map_err(Clone::clone)
    }
}
