//! Transform feedback while it is active: the buffers that draws append to, and the counters that say where.

use rustc_hash::FxHashMap;

use super::resolution::BufferRange;
use super::{Executable, Gpu, Primitive};
use crate::error::ensure;
use crate::{Error, FeedbackBuffer, Result};

const STREAMS: usize = 4;
const BYTES_OF_A_STREAM: u64 = 32;

/// What one run of transform feedback has counted, from
/// [`Context::end_transform_feedback`](crate::Context::end_transform_feedback). The counts stay on the GPU, and are final once
/// the run's draws are.
///
/// Each stream has 32 bytes of the buffer, which `shaders/stages/feedback.comp` fills.
#[derive(Clone, Debug)]
pub struct FeedbackCounts(wgpu::Buffer);

impl FeedbackCounts {
    /// The buffer that has the counts. Its usages are `INDIRECT`, `STORAGE` and `COPY_SRC`.
    pub fn buffer(&self) -> &wgpu::Buffer {
        &self.0
    }

    /// Where the buffer has the [`DrawIndirectArgs`](wgpu::util::DrawIndirectArgs) that draw the vertices which a stream
    /// from 0 to 3 has written, for [`Draw::with_indirect`](crate::Draw::with_indirect).
    #[doc(alias = "glDrawTransformFeedback", alias = "glDrawTransformFeedbackStream")]
    pub fn draw_offset(&self, stream: u32) -> u64 {
        BYTES_OF_A_STREAM * u64::from(stream)
    }

    /// Where it has the `u32` that counts the primitives of a stream which were written.
    #[doc(alias = "GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN")]
    pub fn written_offset(&self, stream: u32) -> u64 {
        self.draw_offset(stream) + 16
    }

    /// Where it has the `u32` that counts the primitives of a stream, those for which there was no room included.
    #[doc(alias = "GL_PRIMITIVES_GENERATED")]
    pub fn generated_offset(&self, stream: u32) -> u64 {
        self.draw_offset(stream) + 20
    }
}

/// One of the host's buffers. Its binding starts where wgpu's alignment allows, `start` bytes before the range.
pub(super) struct FeedbackTarget {
    pub layout: FeedbackBuffer,
    pub binding: BufferRange,
    pub start: u32,
}

pub(crate) struct ActiveFeedback {
    program: u64,
    corners: u32,
    pub(super) targets: Vec<FeedbackTarget>,
    /// The primitives of each stream that all its buffers have room for.
    pub(super) capacities: [u32; STREAMS],
    pub counts: FeedbackCounts,
}

impl ActiveFeedback {
    pub fn begin(
        gpu: &Gpu,
        executable: &Executable,
        bound: &FxHashMap<u32, BufferRange>,
        mode: Primitive,
    ) -> Result<Self> {
        let (layouts, limits) = (&executable.linked.reflection.feedback_buffers, &gpu.profile.limits);
        ensure!(
            !layouts.is_empty(),
            InvalidOperation,
            "the current program captures nothing; see `transform_feedback_varyings`"
        );
        let (mut targets, mut capacities) = (Vec::new(), [None; STREAMS]);
        for layout in layouts {
            let range = bound.get(&layout.binding).ok_or_else(|| {
                Error::InvalidOperation(format!(
                    "no buffer is bound to transform feedback binding point {}",
                    layout.binding
                ))
            })?;
            let start = range.offset % u64::from(limits.min_storage_buffer_offset_alignment);
            let binding =
                BufferRange { buffer: range.buffer.clone(), offset: range.offset - start, size: start + range.size };
            let limit = limits.max_storage_buffer_binding_size.min(1 << 32);
            ensure!(
                binding.size <= limit,
                OutOfMemory,
                "transform feedback would write a range of {} bytes, but `max_storage_buffer_binding_size` allows {limit}",
                range.size
            );
            let (room, capacity) = (
                (range.size / u64::from(layout.stride * mode.corners())) as u32,
                &mut capacities[layout.stream as usize],
            );
            *capacity = Some(capacity.unwrap_or(room).min(room));
            targets.push(FeedbackTarget { layout: layout.clone(), binding, start: start as u32 });
        }
        let usage = wgpu::BufferUsages::INDIRECT | wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC;
        Ok(Self {
            program: executable.serial,
            corners: mode.corners(),
            targets,
            capacities: capacities.map(Option::unwrap_or_default),
            counts: FeedbackCounts(gpu.buffer("glshade feedback counts", BYTES_OF_A_STREAM * STREAMS as u64, usage)?),
        })
    }

    /// `corners` are those of the primitives that the draw makes.
    pub(super) fn check_draw(&self, executable: &Executable, corners: u32) -> Result<()> {
        ensure!(
            self.program == executable.serial,
            InvalidOperation,
            "transform feedback began with another program; pause or end it before this draw"
        );
        let name = |corners: u32| ["points", "lines", "triangles"][corners as usize - 1];
        ensure!(
            self.corners == corners,
            InvalidOperation,
            "transform feedback captures {}, but this draw makes {}",
            name(self.corners),
            name(corners)
        );
        Ok(())
    }
}
