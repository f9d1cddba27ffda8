//! Copies a program's uniform blocks into the ring, for one draw.

use smallvec::SmallVec;

use super::executable::Built;
use super::ring::{Chunk, Pending};
use super::{Gpu, Target};
use crate::Result;
use crate::link::{Linked, UniformValues};
use crate::lower::HEADER_SIZE;

pub(super) type Offsets = SmallVec<[u32; 5]>;

/// The words before the first uniform of every block.
#[derive(Clone, Copy, Default)]
pub(super) struct Header([u32; HEADER_SIZE as usize / 4]);

impl Header {
    pub fn new(target: Target, base_vertex: i32, base_instance: u32) -> Self {
        Self([
            target.kind.y_sign().to_bits(),
            (target.height as f32).to_bits(),
            0,
            0,
            base_vertex as u32,
            base_instance,
            target.samples,
            0,
        ])
    }
}

/// The bind group of a variant for the chunk that it last used.
#[derive(Default)]
pub(super) struct Uploaded(Option<(u64, wgpu::BindGroup)>);

pub(super) fn block_sizes(linked: &Linked) -> impl Iterator<Item = u32> {
    linked.stages.iter().map(|compiled| compiled.lowered.uniforms.size)
}

/// Changes words that glshade keeps in a stage's block.
pub(super) fn set_words(values: &mut UniformValues, stage: usize, offset: u32, words: &[u32]) {
    let place = &mut values.blocks[stage][offset as usize / 4..][..words.len()];
    if place != words {
        place.copy_from_slice(words);
        values.changed_stages |= 1 << stage;
    }
}

/// Gives the offsets of group 0. A stage whose block has not changed keeps its place in the chunk.
pub(super) fn upload(chunk: &Chunk, pending: &mut Pending, values: &mut UniformValues, header: Header) -> Offsets {
    if values.uploaded_to.replace(chunk.serial) != Some(chunk.serial) {
        values.changed_stages = u8::MAX;
    }
    for stage in 0..values.blocks.len() {
        if let Some(old) = values.blocks[stage].first_chunk_mut().filter(|old| **old != header.0) {
            *old = header.0;
            values.changed_stages |= 1 << stage;
        }
        if values.changed_stages & (1 << stage) != 0 {
            values.uploaded_at[stage] = pending.push(&values.blocks[stage]);
        }
    }
    values.changed_stages = 0;
    Offsets::from_buf_and_len(values.uploaded_at, values.blocks.len())
}

/// Group 0 for a chunk.
pub(super) fn bind_group(gpu: &Gpu, chunk: &Chunk, linked: &Linked, built: &Built) -> Result<wgpu::BindGroup> {
    let uploaded = &mut built.uploaded.lock().0;
    if let Some((_, group)) = uploaded.as_ref().filter(|(serial, _)| *serial == chunk.serial) {
        return Ok(group.clone());
    }
    let entries = linked.stages.iter().map(|compiled| wgpu::BindGroupEntry {
        binding: compiled.stage.kind as u32,
        resource: chunk.binding(compiled.lowered.uniforms.size),
    });
    let group = gpu.bind_group(&built.groups[0], &entries.collect::<Vec<_>>())?;
    *uploaded = Some((chunk.serial, group.clone()));
    Ok(group)
}
