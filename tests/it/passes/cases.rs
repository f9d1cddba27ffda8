//! One table of draws, with OpenGL's pixels. Every way to draw goes through it, and so does Mesa.

use std::ops::Range;

use glshade::Primitive;

/// The target is one row of this many pixels.
pub const WIDTH: u32 = 4;
/// What an indexed case has in its index buffer.
pub const INDICES: [u32; 8] = [0, 1, 2, 3, 4, 5, 0, 0];
/// The one texel of a case's texture.
pub const TEXEL: f32 = 0.2;

#[derive(Clone, Copy, PartialEq)]
pub enum Texture {
    None,
    Depth,
    Float32,
}

#[derive(Clone)]
pub struct Part {
    pub range: Range<u32>,
    pub base_vertex: i32,
    pub instances: Range<u32>,
}

#[derive(Clone)]
pub struct Case {
    pub name: &'static str,
    vertex: &'static str,
    fragment: &'static str,
    pub mode: Primitive,
    pub indexed: bool,
    /// Several make one multiple draw.
    pub parts: Vec<Part>,
    pub attachments: usize,
    pub clip_distances: u8,
    pub texture: Texture,
    /// Each attachment gets these.
    pub pixels: [[u8; 4]; WIDTH as usize],
    /// The final value of the word at storage binding 0.
    pub count: u32,
    /// What the error names, on a path that cannot make this draw.
    pub obstacles: &'static [&'static str],
}

impl Case {
    /// `point` puts a vertex on the pixel of its number, and `halves` makes one triangle for each half of the target.
    pub fn vertex_source(&self) -> String {
        format!(
            "#version 430 compatibility
            #extension GL_ARB_shader_draw_parameters : enable
            vec4 point() {{ return vec4((gl_VertexID % {WIDTH} + 0.5) * 2.0 / {WIDTH} - 1.0, 0, 0, 1); }}
            vec4 halves() {{
                int corner = gl_VertexID % 3;
                return vec4(corner == 1 ? (gl_VertexID < 3 ? -9 : 9) : 0, corner * 4 - 4, 0, 1);
            }}
            {}",
            self.vertex
        )
    }

    pub fn fragment_source(&self) -> String {
        format!("#version 430 compatibility\n{}", self.fragment)
    }
}

const PARAMETERS: &str = "out vec4 seen;
    void main() { seen = vec4(gl_InstanceID, gl_BaseVertexARB, gl_BaseInstanceARB, 100 + gl_DrawIDARB); gl_Position = point(); }";
const SHOW: &str = "in vec4 seen; out vec4 color; void main() { color = seen / 255.0; }";
const HALVES: &str = "void main() { gl_Position = halves(); }";
const CLIPPED: &str =
    "void main() { gl_Position = halves(); gl_ClipDistance[0] = -1.0; gl_ClipDistance[1] = gl_Position.x - 0.5; }";
const SAMPLE: &str =
    "uniform sampler2D picture; out vec4 color; void main() { color = texture(picture, vec2(0.5)).rrrr; }";
const NO: [u8; 4] = [0; 4];

fn part(range: Range<u32>, base_vertex: i32, instances: Range<u32>) -> Part {
    Part { range, base_vertex, instances }
}

pub fn all() -> Vec<Case> {
    let triangles = Case {
        name: "",
        vertex: HALVES,
        fragment: SHOW,
        mode: Primitive::Triangles,
        indexed: false,
        parts: vec![part(0..6, 0, 0..1)],
        attachments: 1,
        clip_distances: 0,
        texture: Texture::None,
        pixels: [NO; 4],
        count: 0,
        obstacles: &[],
    };
    let points = Case {
        vertex: PARAMETERS,
        mode: Primitive::Points,
        obstacles: &["gl_BaseVertex", "gl_BaseInstance"],
        ..triangles.clone()
    };
    vec![
        Case {
            name: "the bases of an indexed draw",
            indexed: true,
            parts: vec![part(1..2, 6, 5..6)],
            pixels: [NO, NO, NO, [0, 6, 5, 100]],
            ..points.clone()
        },
        Case {
            name: "a draw with no indices has no base vertex",
            parts: vec![part(1..3, 0, 2..5)],
            pixels: [NO, [2, 0, 2, 100], [2, 0, 2, 100], NO],
            ..points.clone()
        },
        Case {
            name: "instances from 0",
            vertex: "out vec4 seen; void main() { seen = vec4(gl_InstanceID); gl_Position = point(); }",
            parts: vec![part(0..1, 0, 0..4)],
            pixels: [[3; 4], NO, NO, NO],
            obstacles: &["gl_InstanceID"],
            ..points.clone()
        },
        Case {
            name: "a multiple indexed draw",
            indexed: true,
            parts: vec![part(0..1, 4, 0..2), part(1..2, 0, 7..8), part(0..1, 3, 0..1)],
            pixels: [[1, 4, 0, 100], [0, 0, 7, 101], NO, [0, 3, 0, 102]],
            ..points.clone()
        },
        Case {
            name: "a multiple draw with an empty part",
            parts: vec![part(0..1, 0, 0..1), part(1..1, 0, 0..1), part(2..3, 0, 0..1)],
            pixels: [[0, 0, 0, 100], NO, [0, 0, 0, 102], NO],
            ..points.clone()
        },
        Case {
            name: "the bases of sized points",
            vertex: "out vec4 seen; void main() {
                seen = vec4(gl_InstanceID, gl_BaseVertexARB, gl_BaseInstanceARB, 100 + gl_DrawIDARB);
                gl_Position = point(); gl_PointSize = 3.0; }",
            indexed: true,
            parts: vec![part(0..0, 0, 0..1), part(0..1, 5, 3..5)],
            pixels: [[1, 5, 3, 101], [1, 5, 3, 101], [1, 5, 3, 101], NO],
            obstacles: &["gl_PointSize"],
            ..points.clone()
        },
        Case {
            name: "gl_FragColor to two attachments",
            fragment: "void main() { gl_FragColor = vec4(0.2); }",
            attachments: 2,
            pixels: [[51; 4]; 4],
            ..triangles.clone()
        },
        Case {
            name: "a depth texture",
            fragment: SAMPLE,
            texture: Texture::Depth,
            pixels: [[51; 4]; 4],
            ..triangles.clone()
        },
        Case {
            name: "a 32-bit float texture",
            fragment: SAMPLE,
            texture: Texture::Float32,
            pixels: [[51; 4]; 4],
            ..triangles.clone()
        },
        Case {
            name: "gl_FragDepth with no depth attachment",
            fragment: "out vec4 color; void main() { gl_FragDepth = 0.3; color = vec4(0.2); }",
            pixels: [[51; 4]; 4],
            ..triangles.clone()
        },
        Case {
            name: "clipped fragments write no memory",
            vertex: CLIPPED,
            fragment: "layout(binding = 0) buffer Counter { uint count; }; out vec4 color;
                void main() { atomicAdd(count, 1u); color = vec4(0.2); }",
            clip_distances: 0b10,
            pixels: [NO, NO, NO, [51; 4]],
            count: 1,
            ..triangles.clone()
        },
        Case {
            name: "gl_PrimitiveID in each instance",
            fragment: "out vec4 color; void main() { color = vec4(10 + gl_PrimitiveID) / 255.0; }",
            parts: vec![part(0..6, 0, 0..2)],
            pixels: [[10; 4], [10; 4], [11; 4], [11; 4]],
            obstacles: &["gl_PrimitiveID"],
            ..triangles.clone()
        },
        Case {
            name: "flat varyings from the last vertex",
            vertex: "flat out vec4 seen; void main() { seen = vec4(gl_VertexID); gl_Position = halves(); }",
            fragment: "flat in vec4 seen; out vec4 color; void main() { color = seen / 255.0; }",
            pixels: [[2; 4], [2; 4], [5; 4], [5; 4]],
            obstacles: &["provoking_vertex"],
            ..triangles.clone()
        },
    ]
}
