//! What a draw reads.

use std::ops::Range;

use super::primitive::Primitive;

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

/// One of the draws of [`Draw::with_parts`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DrawPart {
    /// The vertices to draw; with an index buffer, the indices.
    pub range: Range<u32>,
    /// The start is the base instance.
    pub instances: Range<u32>,
    /// Added to each index. A draw with no index buffer ignores it.
    pub base_vertex: i32,
}

impl DrawPart {
    /// One instance of these vertices or indices.
    pub fn new(range: Range<u32>) -> Self {
        Self { range, instances: 0..1, base_vertex: 0 }
    }

    /// Sets [`instances`](Self::instances).
    #[must_use]
    pub fn with_instances(self, instances: Range<u32>) -> Self {
        Self { instances, ..self }
    }

    /// Sets [`base_vertex`](Self::base_vertex).
    #[must_use]
    pub fn with_base_vertex(self, base_vertex: i32) -> Self {
        Self { base_vertex, ..self }
    }
}

/// Where a draw's ranges come from.
#[derive(Clone, Copy, Debug)]
pub(super) enum Ranges<'a> {
    Own,
    Parts(&'a [DrawPart]),
    Indirect { buffer: &'a wgpu::Buffer, offset: u64, count: u32 },
}

/// The size of the arguments of one indirect draw.
pub(crate) fn indirect_stride(indexed: bool) -> u64 {
    if indexed { 20 } else { 16 }
}

/// The arguments of `glDrawArrays`, `glDrawElements` and their instanced, multiple and indirect forms, with the vertex
/// array's state.
///
/// ```
/// use glshade::{Context, Draw, Offscreen, Primitive, ShaderType, Target, VertexBuffer, wgpu};
/// use wgpu::util::{BufferInitDescriptor, DeviceExt};
///
/// let gl = Context::headless()?;
/// gl.use_program(gl.build_program(&[
///     (ShaderType::Vertex, "attribute float x; void main() { gl_Position = vec4(x, 0, 0, 1); }"),
///     (ShaderType::Fragment, "void main() { gl_FragColor = vec4(1); }"),
/// ])?)?;
/// let contents = bytemuck::cast_slice(&[-0.5_f32, 0.5]);
/// let usage = wgpu::BufferUsages::VERTEX;
/// let places = gl.device().unwrap().create_buffer_init(&BufferInitDescriptor { label: None, contents, usage });
/// let attributes = wgpu::vertex_attr_array![0 => Float32];
/// let buffers = [VertexBuffer::new(&places, 4, &attributes)];
///
/// // Only the second point.
/// let draw = Draw::arrays(Primitive::Points, 1..2).with_vertex_buffers(&buffers);
/// let target = Offscreen::new(&gl, Target::surface(2, 1))?;
/// target.draw(&target.render_state(), &draw)?;
/// assert_eq!(target.read_pixels()?, [0, 0, 0, 0, 255, 255, 255, 255]);
/// # Ok::<(), glshade::Error>(())
/// ```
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
    pub(super) ranges: Ranges<'a>,
}

impl<'a> Draw<'a> {
    /// One instance of these vertices.
    #[doc(alias = "glDrawArrays")]
    pub fn arrays(mode: Primitive, vertices: Range<u32>) -> Self {
        Self { mode, range: vertices, instances: 0..1, vertex_buffers: &[], indices: None, ranges: Ranges::Own }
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

    /// Draws each of `parts`, in place of this draw's own range, instances and base vertex. `gl_DrawID` counts them.
    #[doc(alias = "glMultiDrawArrays", alias = "glMultiDrawElements", alias = "glMultiDrawElementsBaseVertex")]
    #[must_use]
    pub fn with_parts(self, parts: &'a [DrawPart]) -> Self {
        Self { ranges: Ranges::Parts(parts), ..self }
    }

    /// Makes `count` draws whose ranges, instances and base vertices the GPU reads from `buffer`, in place of this draw's
    /// own. `gl_DrawID` counts them.
    ///
    /// From `offset` on, the buffer holds [`DrawIndirectArgs`](wgpu::util::DrawIndirectArgs) with no gaps, or for an
    /// indexed draw [`DrawIndexedIndirectArgs`](wgpu::util::DrawIndexedIndirectArgs), which are OpenGL's structs too. It
    /// needs `INDIRECT` usage, and on some devices `COPY_SRC` if the shader reads its draw's parameters. A first instance
    /// other than 0 needs [`wgpu::Features::INDIRECT_FIRST_INSTANCE`].
    ///
    /// A draw that runs in compute passes, or for which glshade must make indices, cannot be indirect.
    #[doc(alias = "glDrawArraysIndirect", alias = "glDrawElementsIndirect")]
    #[doc(alias = "glMultiDrawArraysIndirect", alias = "glMultiDrawElementsIndirect")]
    #[must_use]
    pub fn with_indirect(self, buffer: &'a wgpu::Buffer, offset: u64, count: u32) -> Self {
        Self { ranges: Ranges::Indirect { buffer, offset, count }, ..self }
    }

    /// The plain draw of one part.
    pub(super) fn part(&self, part: &DrawPart) -> Self {
        Self { range: part.range.clone(), instances: part.instances.clone(), ranges: Ranges::Own, ..self.clone() }
            .with_base_vertex(part.base_vertex)
    }

    pub(super) fn base_vertex(&self) -> i32 {
        self.indices.as_ref().map_or(0, |indices| indices.base_vertex)
    }

    pub(super) fn vertex_count(&self) -> u32 {
        self.range.len() as u32
    }
}
