//! Finds the source of each attribute, and checks that the buffers can serve the draw.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use wgpu::{BufferUsages, VertexFormat, VertexStepMode};

use super::draw::{Draw, Ranges, indirect_stride};
use crate::Result;
use crate::error::ensure;
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::types::Scalar;
use crate::link::Linked;

/// The attributes that no buffer has, laid out as one vertex with four words for each.
#[derive(Default)]
pub(super) struct Constants {
    pub attributes: SmallVec<[wgpu::VertexAttribute; 2]>,
    pub words: SmallVec<[u32; 8]>,
}

pub(super) fn uses_location(linked: &Linked, location: u32) -> bool {
    linked.attribute_ports.iter().any(|port| port.location == location)
}

/// Runs `work` on the draw with each `Float64` attribute as the words that the program reads, which needs no feature.
pub(super) fn with_words<T>(linked: &Linked, draw: &Draw<'_>, work: impl FnOnce(&Draw<'_>) -> T) -> T {
    if linked.wide_attributes.is_empty() {
        return work(draw);
    }
    let as_words = |given: &wgpu::VertexAttribute| {
        use VertexFormat::*;
        let wide = &linked.wide_attributes;
        let own = wide.iter().find(|wide| wide.location == given.shader_location);
        let (lower, upper) = match given.format {
            // The location is one that the program has taken for itself.
            _ if wide.iter().any(|wide| wide.upper_half == Some(given.shader_location)) => (None, None),
            Float64 if own.is_some() => (Some(Uint32x2), None),
            Float64x2 if own.is_some() => (Some(Uint32x4), None),
            Float64x3 if own.is_some() => (Some(Uint32x4), Some(Uint32x2)),
            Float64x4 if own.is_some() => (Some(Uint32x4), Some(Uint32x4)),
            Float64 | Float64x2 | Float64x3 | Float64x4 if !uses_location(linked, given.shader_location) => {
                (None, None)
            }
            other => (Some(other), None),
        };
        let upper = upper.zip(own.and_then(|own| own.upper_half));
        let upper = upper.map(|(format, shader_location)| wgpu::VertexAttribute {
            format,
            offset: given.offset + 16,
            shader_location,
        });
        lower.map(|format| wgpu::VertexAttribute { format, ..*given }).into_iter().chain(upper)
    };
    let attributes: Vec<Vec<_>> =
        draw.vertex_buffers.iter().map(|buffer| buffer.layout.attributes.iter().flat_map(as_words).collect()).collect();
    let mut buffers = draw.vertex_buffers.to_vec();
    buffers.iter_mut().zip(&attributes).for_each(|(buffer, attributes)| buffer.layout.attributes = attributes);
    work(&Draw { vertex_buffers: &buffers, ..draw.clone() })
}

impl Constants {
    /// `current` has what `glVertexAttrib` has set, by location. It works in place, since a copy would cost a draw dearly.
    #[inline(always)]
    pub fn add_missing(&mut self, linked: &Linked, draw: &Draw<'_>, current: &FxHashMap<u32, [u32; 4]>) {
        let provided = |location| {
            draw.vertex_buffers
                .iter()
                .flat_map(|buffer| buffer.layout.attributes)
                .any(|attribute| attribute.shader_location == location)
        };
        for port in linked.attribute_ports.iter().filter(|port| !provided(port.location)) {
            let is =
                |builtin: BuiltinVariable| linked.reflection.attribute_location(builtin.name()) == Some(port.location);
            let (format, initial) = match port.scalar {
                Scalar::Int => (VertexFormat::Sint32x4, [0, 0, 0, 1]),
                Scalar::Uint => (VertexFormat::Uint32x4, [0, 0, 0, 1]),
                _ if is(BuiltinVariable::Color) => (VertexFormat::Float32x4, [1.0; 4].map(f32::to_bits)),
                _ if is(BuiltinVariable::Normal) => (VertexFormat::Float32x4, [0.0, 0.0, 1.0, 1.0].map(f32::to_bits)),
                _ => (VertexFormat::Float32x4, [0.0, 0.0, 0.0, 1.0].map(f32::to_bits)),
            };
            self.attributes.push(wgpu::VertexAttribute {
                format,
                offset: 4 * self.words.len() as u64,
                shader_location: port.location,
            });
            self.words.extend(current.get(&port.location).copied().unwrap_or(initial));
        }
    }
}

/// `emulated` says why the draw runs through compute passes, if it does.
#[inline]
pub(super) fn check_buffers(draw: &Draw<'_>, emulated: Option<&str>) -> Result<()> {
    let check_usage = |buffer: &wgpu::Buffer, native: BufferUsages, what: std::fmt::Arguments<'_>| {
        match emulated {
            Some(reason) => ensure!(
                buffer.usage().contains(BufferUsages::STORAGE),
                InvalidOperation,
                "{what} needs `BufferUsages::STORAGE`: a compute pass reads it, because {reason}"
            ),
            None => ensure!(buffer.usage().contains(native), InvalidOperation, "{what} lacks the usage {native:?}"),
        }
        Ok(())
    };
    // Of an indirect draw, only the GPU knows how far it reads.
    let is_direct = matches!(draw.ranges, Ranges::Own);
    for (slot, source) in draw.vertex_buffers.iter().enumerate() {
        check_usage(source.buffer, BufferUsages::VERTEX, format_args!("vertex buffer {slot}"))?;
        let elements = match source.layout.step_mode {
            _ if !is_direct => 1,
            VertexStepMode::Instance => draw.instances.end,
            VertexStepMode::Vertex if draw.indices.is_some() => 1,
            VertexStepMode::Vertex => draw.range.end,
        };
        let ends =
            source.layout.attributes.iter().map(|attribute| attribute.offset.saturating_add(attribute.format.size()));
        let last = source.layout.array_stride.saturating_mul(elements.saturating_sub(1).into());
        let (needed, size) =
            (source.offset.saturating_add(last).saturating_add(ends.max().unwrap_or(1)), source.buffer.size());
        ensure!(
            needed <= size,
            InvalidOperation,
            "the draw reads {needed} bytes of vertex buffer {slot}, which has {size}"
        );
        ensure!(
            (source.offset | source.layout.array_stride) & 3 == 0,
            InvalidValue,
            "the offset and stride of vertex buffer {slot} must be multiples of 4"
        );
    }
    if let Some(indices) = &draw.indices {
        check_usage(indices.buffer, BufferUsages::INDEX, format_args!("the index buffer"))?;
        let (needed, size) = (u64::from(draw.range.end) * indices.format.byte_size() as u64, indices.buffer.size());
        ensure!(
            needed <= size || !is_direct,
            InvalidOperation,
            "the draw reads {needed} bytes of the index buffer, which has {size}"
        );
    }
    if let Ranges::Indirect { buffer, offset, count } = draw.ranges {
        ensure!(offset & 3 == 0, InvalidValue, "the offset in the indirect buffer must be a multiple of 4");
        check_usage(buffer, BufferUsages::INDIRECT, format_args!("the indirect buffer"))?;
        let needed = offset.saturating_add(u64::from(count) * indirect_stride(draw.indices.is_some()));
        ensure!(
            needed <= buffer.size(),
            InvalidOperation,
            "the draw reads {needed} bytes of the indirect buffer, which has {}",
            buffer.size()
        );
    }
    Ok(())
}
