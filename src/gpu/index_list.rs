//! Index lists that draw what wgpu lacks as plain lines or triangles: fans, loops, quads, adjacency, and the other
//! provoking vertex.

use super::{Gpu, Primitive, ProvokingVertex};
use crate::Result;
use crate::error::ensure;

/// A list also serves any shorter draw, so up to this many vertices it is made for the next power of two.
const MOST_ROUNDED_VERTICES: u32 = 1 << 20;

impl Gpu {
    /// 32-bit indices that start with those of `vertices` drawn as a list. If the provoking vertex matters, it is where the
    /// device takes it from.
    pub(super) fn index_list(
        &self,
        mode: Primitive,
        vertices: u32,
        provoking: Option<ProvokingVertex>,
    ) -> Result<wgpu::Buffer> {
        let is_exact = mode == Primitive::LineLoop || vertices > MOST_ROUNDED_VERTICES;
        let vertices = if is_exact { vertices } else { vertices.next_power_of_two() };
        let lists = &mut self.objects.lock().index_lists;
        if let Some(buffer) = lists.get(&(mode, vertices, provoking)) {
            return Ok(buffer.clone());
        }
        let (corners, count, limit) =
            (mode.corners() as usize, mode.count(vertices, 1), self.profile.limits.max_buffer_size);
        let size = 4 * corners as u64 * u64::from(count);
        ensure!(
            size <= limit,
            OutOfMemory,
            "this draw needs {size} bytes of indices, but the device's `max_buffer_size` is {limit}"
        );
        let buffer =
            self.buffer("glshade indices", size.max(4), wgpu::BufferUsages::INDEX | wgpu::BufferUsages::COPY_DST)?;
        let mut indices = Vec::with_capacity(size as usize / 4);
        let place = |convention, first| if convention == ProvokingVertex::Last { corners - 1 } else { first };
        let taken = place(self.provoking_vertex(), 0);
        for (mut all, first) in (0..count).map(|primitive| mode.assemble(primitive, vertices)) {
            let wanted = provoking.map_or(taken, |convention| place(convention, first));
            all[..corners].rotate_left((wanted + corners - taken) % corners);
            indices.extend_from_slice(&all[..corners]);
        }
        self.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(&indices));
        lists.insert((mode, vertices, provoking), buffer.clone(), size);
        Ok(buffer)
    }
}
