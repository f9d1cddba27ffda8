//! OpenGL's primitive modes.

use wgpu::PrimitiveTopology;

use crate::glsl::tree::Topology;

/// The `mode` of a draw. Each has the value of OpenGL's enumerant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Primitive {
    /// `GL_POINTS`
    Points = 0,
    /// `GL_LINES`
    Lines = 1,
    /// `GL_LINE_LOOP`
    LineLoop = 2,
    /// `GL_LINE_STRIP`
    LineStrip = 3,
    /// `GL_TRIANGLES`
    Triangles = 4,
    /// `GL_TRIANGLE_STRIP`
    TriangleStrip = 5,
    /// `GL_TRIANGLE_FAN`
    TriangleFan = 6,
    /// `GL_QUADS`
    Quads = 7,
    /// `GL_QUAD_STRIP`
    QuadStrip = 8,
    /// `GL_LINES_ADJACENCY`
    LinesAdjacency = 10,
    /// `GL_LINE_STRIP_ADJACENCY`
    LineStripAdjacency = 11,
    /// `GL_TRIANGLES_ADJACENCY`
    TrianglesAdjacency = 12,
    /// `GL_TRIANGLE_STRIP_ADJACENCY`
    TriangleStripAdjacency = 13,
    /// `GL_PATCHES`
    Patches = 14,
}

impl Primitive {
    /// The input that a geometry shader must declare. Quads count as two triangles.
    pub(super) fn topology(self) -> Topology {
        match self {
            Self::Points => Topology::Points,
            Self::Lines | Self::LineLoop | Self::LineStrip => Topology::Lines,
            Self::LinesAdjacency | Self::LineStripAdjacency => Topology::LinesAdjacency,
            Self::TrianglesAdjacency | Self::TriangleStripAdjacency => Topology::TrianglesAdjacency,
            _ => Topology::Triangles,
        }
    }

    /// Vertices in each primitive that is drawn.
    pub(crate) fn corners(self) -> u32 {
        match self.topology() {
            Topology::Points => 1,
            Topology::Lines | Topology::LinesAdjacency => 2,
            _ => 3,
        }
    }

    pub(super) fn count(self, vertices: u32, patch_size: u32) -> u32 {
        let after = |skipped| vertices.saturating_sub(skipped);
        match self {
            Self::Points => vertices,
            Self::Lines => vertices / 2,
            Self::LineLoop => vertices * u32::from(vertices > 1),
            Self::LineStrip => after(1),
            Self::Triangles => vertices / 3,
            Self::TriangleStrip | Self::TriangleFan => after(2),
            Self::Quads => vertices / 4 * 2,
            Self::QuadStrip => after(2) / 2 * 2,
            Self::LinesAdjacency => vertices / 4,
            Self::LineStripAdjacency => after(3),
            Self::TrianglesAdjacency => vertices / 6,
            Self::TriangleStripAdjacency => after(4) / 2,
            Self::Patches => vertices / patch_size.max(1),
        }
    }

    /// Whether the highest index ends one strip, fan or loop of this mode and begins the next.
    pub(super) fn can_restart(self) -> bool {
        !matches!(
            self,
            Self::Points
                | Self::Lines
                | Self::Triangles
                | Self::Quads
                | Self::LinesAdjacency
                | Self::TrianglesAdjacency
                | Self::Patches
        )
    }

    pub(super) fn native(self) -> Option<PrimitiveTopology> {
        Some(match self {
            Self::Points => PrimitiveTopology::PointList,
            Self::Lines => PrimitiveTopology::LineList,
            Self::LineStrip => PrimitiveTopology::LineStrip,
            Self::Triangles => PrimitiveTopology::TriangleList,
            Self::TriangleStrip => PrimitiveTopology::TriangleStrip,
            _ => return None,
        })
    }

    /// The vertices of a line or a triangle, in OpenGL's winding, and which is first by OpenGL's convention.
    /// A line uses the first two. `shaders/stages/assemble.glsl` does the same on the GPU.
    pub(super) fn assemble(self, primitive: u32, vertices: u32) -> ([u32; 3], usize) {
        let (n, odd) = (primitive, primitive % 2);
        let strip = [n + odd, n + 1 - odd, n + 2];
        match self {
            Self::Lines => ([2 * n, 2 * n + 1, 0], 0),
            Self::LineLoop | Self::LineStrip => ([n, (n + 1) % vertices, 0], 0),
            Self::LinesAdjacency => ([4 * n + 1, 4 * n + 2, 0], 0),
            Self::LineStripAdjacency => ([n + 1, n + 2, 0], 0),
            Self::TriangleStrip => (strip, odd as usize),
            Self::TriangleStripAdjacency => (strip.map(|vertex| 2 * vertex), odd as usize),
            Self::TriangleFan => ([0, n + 1, n + 2], 1),
            Self::Quads => ([odd, odd + 1, 3].map(|corner| n / 2 * 4 + corner), 0),
            Self::QuadStrip => ([2 * odd, 1 - odd, 3].map(|corner| n / 2 * 2 + corner), 0),
            Self::TrianglesAdjacency => ([0, 2, 4].map(|corner| 6 * n + corner), 0),
            Self::Points | Self::Triangles | Self::Patches => ([0, 1, 2].map(|corner| 3 * n + corner), 0),
        }
    }
}

/// The list topology for primitives with this many corners.
pub(super) fn list_topology(corners: u32) -> PrimitiveTopology {
    if corners == 2 { PrimitiveTopology::LineList } else { PrimitiveTopology::TriangleList }
}
