//! Copies a program's uniform blocks into the ring, or packs them as immediates, for one draw.

use super::built::Built;
use super::layout::uniform_blocks;
use super::needs::ParameterUses;
use super::ring::{Chunk, Pending, Ring};
use super::{Gpu, Target};
use crate::Result;
use crate::link::{Linked, UniformValues};
use crate::lower::{HEADER_SIZE, HeaderField};

/// What tells one draw of a program from another, as far as its shaders can see.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct DrawParameters {
    /// `None` for a draw with no indices.
    pub base_vertex: Option<i32>,
    pub base_instance: u32,
    pub draw_id: u32,
}

impl DrawParameters {
    /// Without what the shader does not read, so that a change to that costs no upload.
    #[inline]
    pub(super) fn as_seen(self, uses: ParameterUses) -> Self {
        Self {
            base_vertex: match (uses.base_vertex, uses.is_native) {
                (false, _) => None,
                (true, false) => self.base_vertex.filter(|&base| base != 0),
                // The mask for the device's own value.
                (true, true) => self.base_vertex.and(Some(-1)),
            },
            base_instance: if uses.base_instance || uses.instance_id { self.base_instance } else { 0 },
            draw_id: if uses.draw_id { self.draw_id } else { 0 },
        }
    }
}

/// Brings the header of a block up to date, and says whether that has changed it. It goes word by word, since a processor is
/// slow to load as a whole what it has just stored in pieces.
#[inline(always)]
fn update_header(header: &mut [u32; HEADER_SIZE as usize / 4], target: Target, draw: DrawParameters) -> bool {
    let mut has_changed = false;
    let mut set = |field: HeaderField, word| {
        if header[field as usize] != word {
            (header[field as usize], has_changed) = (word, true);
        }
    };
    set(HeaderField::YSign, target.kind.y_sign().to_bits());
    set(HeaderField::Height, (target.height as f32).to_bits());
    set(HeaderField::Samples, target.samples);
    set(HeaderField::BaseVertex, draw.base_vertex.unwrap_or(0) as u32);
    set(HeaderField::BaseInstance, draw.base_instance);
    set(HeaderField::DrawId, draw.draw_id);
    has_changed
}

/// The dynamic offsets of the group of generated blocks.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Offsets {
    offsets: [u32; 5],
    count: u32,
}

impl Offsets {
    #[inline]
    pub fn as_slice(&self) -> &[u32] {
        &self.offsets[..self.count as usize]
    }
}

/// The most room that the blocks of one draw take in the ring.
pub(super) fn room_for_blocks(gpu: &Gpu, linked: &Linked, built: &Built) -> u32 {
    Ring::room_for(gpu, uniform_blocks(linked).filter(|_| !built.variant.immediate_uniforms).map(|(.., size)| size))
}

/// Changes words that glshade keeps in a stage's block.
pub(super) fn set_words(values: &mut UniformValues, stage: usize, offset: u32, words: &[u32]) {
    let place = &mut values.blocks[stage][offset as usize / 4..][..words.len()];
    if place != words {
        place.copy_from_slice(words);
        values.changed_stages |= 1 << stage;
    }
}

/// A stage whose block has not changed keeps its place in the chunk.
#[inline(always)]
pub(super) fn upload(
    chunk: &Chunk,
    pending: &mut Pending,
    values: &mut UniformValues,
    (target, mut draw): (Target, DrawParameters),
) -> Offsets {
    if values.uploaded_to.replace(chunk.serial) != Some(chunk.serial) {
        values.changed_stages = u8::MAX;
    }
    let mut placed = Offsets::default();
    for (stage, block) in values.blocks.iter_mut().enumerate() {
        // Only the first stage reads the draw's parameters.
        let draw = std::mem::take(&mut draw);
        let Some(header) = block.first_chunk_mut() else { continue };
        if update_header(header, target, draw) || values.changed_stages & (1 << stage) != 0 {
            values.uploaded_at[stage] = pending.push(block);
        }
        placed.offsets[placed.count as usize] = values.uploaded_at[stage];
        placed.count += 1;
    }
    values.changed_stages = 0;
    placed
}

/// The counterpart of [`upload`] for a variant whose uniforms are immediates. It fills [`UniformValues::packed`].
#[inline(always)]
pub(super) fn pack(values: &mut UniformValues, (target, draw): (Target, DrawParameters)) {
    let [vertex, fragment] = values.blocks.as_mut_slice() else { return };
    if let Some(header) = vertex.first_chunk_mut() {
        update_header(header, target, draw);
    }
    values.packed.clear();
    values.packed.extend_from_slice(vertex);
    values.packed.extend_from_slice(&fragment[HEADER_SIZE as usize / 4..]);
    // What the ring has is now out of date.
    (values.changed_stages, values.uploaded_to) = (0, None);
}

/// The group of the generated blocks with its number, for the ring's current chunk.
pub(super) fn bind_group(
    gpu: &Gpu,
    (ring, chunk): (&mut Ring, &Chunk),
    linked: &Linked,
    built: &Built,
) -> Result<Option<(u32, wgpu::BindGroup)>> {
    let Some(number) = built.layouts.uniform_group else { return Ok(None) };
    if let Some(group) = ring.groups.get(&built.serial) {
        return Ok(Some((number, group.clone())));
    }
    let entries = uniform_blocks(linked)
        .map(|(_, place, size)| wgpu::BindGroupEntry { binding: place.binding, resource: chunk.binding(size) });
    let group = gpu.bind_group(&built.layouts.groups[number as usize], &entries.collect::<Vec<_>>())?;
    ring.groups.insert(built.serial, group.clone());
    Ok(Some((number, group)))
}
