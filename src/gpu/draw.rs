//! What a draw reads.

use std::ops::Range;

use super::Primitive;

/// A buffer of the host's with the attributes that are in it.
#[doc(alias = "glVertexAttribPointer")]
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VertexBuffer<'a> {
    /// It needs `VERTEX` usage, and for an emulated draw `STORAGE`.
    pub buffer: &'a wgpu::Buffer,
    /// Where the first element starts, in bytes.
    pub offset: u64,
    /// Attributes at locations that the program does not use are ignored.
    pub layout: wgpu::VertexBufferLayout<'a>,
}

impl<'a> VertexBuffer<'a> {
    /// One element of `stride` bytes for each vertex.
    pub fn new(buffer: &'a wgpu::Buffer, stride: u64, attributes: &'a [wgpu::VertexAttribute]) -> Self {
        Self {
            buffer,
            offset: 0,
            layout: wgpu::VertexBufferLayout {
                array_stride: stride,
                step_mode: wgpu::VertexStepMode::Vertex,
                attributes,
            },
        }
    }

    /// Steps once for each instance.
    #[doc(alias = "glVertexAttribDivisor")]
    #[must_use]
    pub fn per_instance(mut self) -> Self {
        self.layout.step_mode = wgpu::VertexStepMode::Instance;
        self
    }

    /// Sets [`offset`](Self::offset).
    #[must_use]
    pub fn with_offset(self, offset: u64) -> Self {
        Self { offset, ..self }
    }
}

/// A buffer of the host's with vertex indices.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct IndexBuffer<'a> {
    /// It needs `INDEX` usage, and for an emulated draw `STORAGE`.
    pub buffer: &'a wgpu::Buffer,
    /// 16 or 32 bits.
    pub format: wgpu::IndexFormat,
    /// Added to each index.
    pub base_vertex: i32,
}

/// The arguments of `glDrawArrays`, `glDrawElements` and their instanced forms, with the vertex array's state.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Draw<'a> {
    /// How vertices make primitives.
    pub mode: Primitive,
    /// The vertices to draw; with an index buffer, the indices.
    pub range: Range<u32>,
    /// The start is the base instance.
    pub instances: Range<u32>,
    /// An attribute that none of these has takes its constant value.
    pub vertex_buffers: &'a [VertexBuffer<'a>],
    /// Set for an indexed draw.
    pub indices: Option<IndexBuffer<'a>>,
}

impl<'a> Draw<'a> {
    /// One instance of these vertices.
    #[doc(alias = "glDrawArrays")]
    pub fn arrays(mode: Primitive, vertices: Range<u32>) -> Self {
        Self { mode, range: vertices, instances: 0..1, vertex_buffers: &[], indices: None }
    }

    /// One instance of these indices.
    #[doc(alias = "glDrawElements")]
    pub fn elements(mode: Primitive, indices: Range<u32>, buffer: &'a wgpu::Buffer, format: wgpu::IndexFormat) -> Self {
        Self { indices: Some(IndexBuffer { buffer, format, base_vertex: 0 }), ..Self::arrays(mode, indices) }
    }

    /// Sets [`vertex_buffers`](Self::vertex_buffers).
    #[must_use]
    pub fn with_vertex_buffers(self, vertex_buffers: &'a [VertexBuffer<'a>]) -> Self {
        Self { vertex_buffers, ..self }
    }

    /// Sets [`instances`](Self::instances).
    #[must_use]
    pub fn with_instances(self, instances: Range<u32>) -> Self {
        Self { instances, ..self }
    }

    /// Sets the base vertex of an indexed draw.
    #[must_use]
    pub fn with_base_vertex(mut self, base_vertex: i32) -> Self {
        if let Some(indices) = &mut self.indices {
            indices.base_vertex = base_vertex;
        }
        self
    }

    pub(super) fn base_vertex(&self) -> i32 {
        self.indices.as_ref().map_or(0, |indices| indices.base_vertex)
    }

    pub(super) fn vertex_count(&self) -> u32 {
        self.range.len() as u32
    }
}
