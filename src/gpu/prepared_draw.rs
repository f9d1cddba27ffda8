//! The second step of a draw.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::ring::Chunk;
use super::uniform_upload::Offsets;

/// Groups 0 and 1, which many draws share.
#[derive(Debug)]
pub(super) struct SharedGroups {
    pub chunk: Arc<Chunk>,
    pub uniforms: wgpu::BindGroup,
    pub resources: wgpu::BindGroup,
}

impl SharedGroups {
    pub fn set_for_render(&self, pass: &mut wgpu::RenderPass<'_>, offsets: &[u32]) {
        pass.set_bind_group(0, &self.uniforms, offsets);
        pass.set_bind_group(1, &self.resources, &[]);
    }
}

/// Groups 0 and 1 for one draw or dispatch.
#[derive(Debug)]
pub(super) struct Groups {
    pub shared: Arc<SharedGroups>,
    pub offsets: Offsets,
}

impl Groups {
    pub fn set_for_compute(&self, pass: &mut wgpu::ComputePass<'_>) {
        self.shared.chunk.flush();
        pass.set_bind_group(0, &self.shared.uniforms, &self.offsets);
        pass.set_bind_group(1, &self.shared.resources, &[]);
    }
}

#[derive(Debug)]
pub(super) enum Command {
    Arrays {
        vertices: Range<u32>,
        instances: Range<u32>,
    },
    Indexed {
        buffer: wgpu::Buffer,
        format: wgpu::IndexFormat,
        indices: Range<u32>,
        base_vertex: i32,
        instances: Range<u32>,
    },
    /// Draws what compute passes have left. The scratch buffer is not lent out again while this lives.
    Emulated {
        scratch: Arc<wgpu::Buffer>,
        group: wgpu::BindGroup,
        state_offset: u32,
        vertices: Option<u32>,
    },
}

#[derive(Debug)]
pub(super) struct Recording {
    pub pipeline: wgpu::RenderPipeline,
    pub groups: Groups,
    pub vertex_buffers: SmallVec<[(wgpu::Buffer, u64); 2]>,
    pub command: Command,
}

/// A draw with its pipeline, uniform values and resources fixed. Later changes to the context do not affect it.
///
/// Record it in a pass of the encoder that prepared it.
#[derive(Debug)]
#[must_use = "nothing is drawn until `record` is called in a render pass"]
pub struct PreparedDraw(pub(super) Option<Recording>);

impl PreparedDraw {
    /// Sets the pipeline, bind groups and buffers of the pass, and draws. The viewport, scissor, blend constant and
    /// stencil reference stay the host's.
    pub fn record(&self, pass: &mut wgpu::RenderPass<'_>) {
        let Some(Recording { pipeline, groups, vertex_buffers, command }) = &self.0 else { return };
        pass.set_pipeline(pipeline);
        groups.shared.chunk.flush();
        groups.shared.set_for_render(pass, &groups.offsets);
        for ((buffer, offset), slot) in vertex_buffers.iter().zip(0..) {
            pass.set_vertex_buffer(slot, buffer.slice(*offset..));
        }
        match command {
            Command::Arrays { vertices, instances } => pass.draw(vertices.clone(), instances.clone()),
            Command::Indexed { buffer, format, indices, base_vertex, instances } => {
                pass.set_index_buffer(buffer.slice(..), *format);
                pass.draw_indexed(indices.clone(), *base_vertex, instances.clone());
            }
            Command::Emulated { scratch, group, state_offset, vertices } => {
                pass.set_bind_group(2, group, &[*state_offset]);
                match vertices {
                    Some(count) => pass.draw(0..*count, 0..1),
                    None => pass.draw_indirect(scratch, 0),
                }
            }
        }
    }
}
