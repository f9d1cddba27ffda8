//! The second step of a draw.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;
use wgpu::util::RenderEncoder;

use super::groups::{DrawValues, Groups};
use super::scratch::Lease;

/// What a run of draws shares, behind one reference count.
#[derive(Debug)]
pub(super) struct Setup {
    pub pipeline: wgpu::RenderPipeline,
    pub groups: Groups,
}

/// The buffers that a draw reads. They are apart from it because it is moved often, and draws in a row may share them.
#[derive(Debug)]
pub(super) struct Buffers {
    pub vertices: SmallVec<[(wgpu::Buffer, u64); 2]>,
    pub indices: Option<(wgpu::Buffer, wgpu::IndexFormat)>,
}

impl Buffers {
    /// Those in `last` if they are the same; otherwise `last` becomes the new ones.
    #[inline]
    pub fn share<'b>(
        last: &mut Option<Arc<Self>>,
        vertices: impl Iterator<Item = (&'b wgpu::Buffer, u64)> + Clone,
        indices: Option<(&wgpu::Buffer, wgpu::IndexFormat)>,
    ) -> Option<Arc<Self>> {
        if indices.is_none() && vertices.clone().next().is_none() {
            return None;
        }
        last.take_if(|last| {
            last.indices.as_ref().map(|(buffer, format)| (buffer, *format)) != indices
                || last.vertices.len() != vertices.clone().count()
                || last.vertices.iter().zip(vertices.clone()).any(|(old, new)| (&old.0, old.1) != new)
        });
        let new = || Self {
            vertices: vertices.map(|(buffer, offset)| (buffer.clone(), offset)).collect(),
            indices: indices.map(|(buffer, format)| (buffer.clone(), format)),
        };
        Some(last.get_or_insert_with(|| Arc::new(new())).clone())
    }
}

/// What compute passes have left to be drawn. The scratch buffer is not lent out again while this lives.
#[derive(Debug)]
pub(super) struct Replay {
    pub scratch: Lease,
    pub group: (u32, wgpu::BindGroup),
    /// Where the records are, if they are the draw's vertex buffer.
    pub records: Option<u64>,
    pub vertices: ReplayedVertices,
}

/// How many vertices a replay has. The offsets are in its scratch buffer.
#[derive(Clone, Copy, Debug)]
pub(super) enum ReplayedVertices {
    Known(u32),
    /// There is a plain indirect draw at the start. If there is an indexed one too, the GPU leaves one of them empty.
    Tessellated {
        indexed: Option<u64>,
    },
    /// Each layer has an indexed indirect draw.
    Sorted {
        first: u32,
        stride: u32,
    },
}

impl Replay {
    fn record<'e>(&self, pass: &mut impl RenderEncoder<'e>, state_offset: u32, layer: u32) {
        let buffer = &self.scratch.buffer;
        pass.set_bind_group(self.group.0, Some(&self.group.1), &[state_offset]);
        if let Some(records) = self.records {
            pass.set_vertex_buffer(0, Some(buffer.slice(records..)));
        }
        let indexed = match self.vertices {
            ReplayedVertices::Known(count) => return pass.draw(0..count, 0..1),
            ReplayedVertices::Tessellated { indexed } => {
                pass.draw_indirect(buffer, 0);
                indexed
            }
            ReplayedVertices::Sorted { first, stride } => Some((first + stride * layer).into()),
        };
        if let Some(arguments) = indexed {
            pass.set_index_buffer(buffer.slice(..), wgpu::IndexFormat::Uint32);
            pass.draw_indexed_indirect(buffer, arguments);
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Command {
    Direct { range: Range<u32>, base_vertex: i32, instances: Range<u32> },
    Indirect { buffer: Box<wgpu::Buffer>, offset: u64 },
    Replay { replay: Arc<Replay>, state_offset: u32, layer: u32 },
}

/// One of wgpu's draws.
#[derive(Clone, Debug)]
pub(super) struct Recording {
    pub setup: Arc<Setup>,
    pub values: DrawValues,
    pub buffers: Option<Arc<Buffers>>,
    pub command: Command,
}

impl Recording {
    #[inline]
    fn record<'e>(&self, pass: &mut impl RenderEncoder<'e>) {
        let Self { setup, values, buffers, command } = self;
        let (vertex_buffers, indices) =
            buffers.as_ref().map_or((&[][..], &None), |buffers| (&buffers.vertices, &buffers.indices));
        setup.groups.chunk.flush();
        pass.set_pipeline(&setup.pipeline);
        setup.groups.set_for_render(pass, &values.offsets, &values.immediates);
        for ((buffer, offset), slot) in vertex_buffers.iter().zip(0..) {
            pass.set_vertex_buffer(slot, Some(buffer.slice(*offset..)));
        }
        if let Some((buffer, format)) = indices {
            pass.set_index_buffer(buffer.slice(..), *format);
        }
        match (command, indices) {
            (Command::Direct { range, instances, .. }, None) => pass.draw(range.clone(), instances.clone()),
            (Command::Direct { range, base_vertex, instances }, Some(_)) => {
                pass.draw_indexed(range.clone(), *base_vertex, instances.clone());
            }
            (Command::Indirect { buffer, offset }, None) => pass.draw_indirect(buffer, *offset),
            (Command::Indirect { buffer, offset }, Some(_)) => pass.draw_indexed_indirect(buffer, *offset),
            (Command::Replay { replay, state_offset, layer }, _) => replay.record(pass, *state_offset, *layer),
        }
    }
}

/// A draw with its pipeline, uniform values and resources fixed. Later changes to the context do not affect it.
///
/// Record it in a pass of the encoder that prepared it.
#[derive(Debug)]
#[must_use = "nothing is drawn until `record` is called in a render pass"]
pub struct PreparedDraw(pub(super) SmallVec<[Recording; 1]>);

impl PreparedDraw {
    /// Sets the pipeline, bind groups and buffers of the pass, and draws. The viewport, scissor, blend constant and
    /// stencil reference stay the host's.
    #[inline]
    pub fn record(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.0.iter().for_each(|recording| recording.record(pass));
    }

    /// [`record`](Self::record) for a render bundle. The bundle keeps the uniform values, and can be run any number of
    /// times once the encoder that prepared the draw is submitted, or in that encoder.
    ///
    /// Stages that run in compute passes ran in that encoder and do not run again, so the bundle draws what they made then.
    pub fn record_bundle(&self, bundle: &mut wgpu::RenderBundleEncoder<'_>) {
        for recording in &self.0 {
            if let Command::Replay { replay, .. } = &recording.command {
                replay.scratch.retire();
            }
            recording.record(bundle);
        }
    }
}
