//! Captures that run here and on Mesa.

use std::ops::Range;

use glshade::ShaderType::{self, Geometry, TessControl, TessEvaluation, Vertex};
use glshade::wgpu::{self, BufferUsages as Usage};
use glshade::{Context, Draw, FeedbackMode, Offscreen, Primitive, Program, Target};

use crate::support::*;

/// What the buffers hold before a capture.
pub const UNTOUCHED: u32 = 0xdead_beef;
/// The words before the bound range, which is less than wgpu can bind at, and after it.
pub const MARGIN: usize = 3;
pub const INDICES: [u32; 12] = [5, 1, 4, 9, u32::MAX, 2, 2, 7, 0, 3, u32::MAX, 6];

#[derive(Clone)]
pub struct Case {
    pub name: String,
    pub stages: Vec<(ShaderType, String)>,
    pub names: &'static [&'static str],
    pub mode: FeedbackMode,
    pub captured: Primitive,
    /// The mode, the vertices or indices, and the instances of each draw.
    pub draws: Vec<(Primitive, Range<u32>, u32)>,
    pub indexed: bool,
    /// The words in the range of each buffer.
    pub room: [usize; 4],
    /// The streams that have a buffer.
    pub streams: u32,
}

#[derive(Debug, PartialEq)]
pub struct Captured {
    /// With their margins.
    pub buffers: [Vec<u32>; 4],
    /// The primitives of each stream that were written, and that were generated.
    pub counts: Vec<[u32; 2]>,
}

const OUTPUTS: &str = "struct Pair { float a; ivec2 b[2]; };
    out uint number; out vec3 place; out float list[3]; out mat2x3 turn; out Pair pair; out dvec3 wide;
    out Extra { vec2 near; int far; } extra;
    void main() {
        number = gl_VertexID + 100 * gl_InstanceID;
        float n = number;
        gl_Position = vec4(n, -n, 0.5, 2); gl_PointSize = n + 1;
        place = n + vec3(0.25, 0.5, 0.75); list = float[](n, 2 * n, 3 * n); turn = mat2x3(place, -place);
        pair = Pair(n, ivec2[](ivec2(1, number), ivec2(2, -int(number)))); wide = dvec3(n, n + 1e-9lf, -1);
        extra.near = place.zx; extra.far = 7;
    }";
const NUMBERED: &str = "out uint given; void main() { given = gl_VertexID + 100 * gl_InstanceID; }";

pub fn case(name: &str, stages: &[(ShaderType, &str)], names: &'static [&'static str]) -> Case {
    Case {
        name: name.to_owned(),
        stages: stages.iter().map(|(kind, source)| (*kind, format!("#version 440\n{source}"))).collect(),
        names,
        mode: FeedbackMode::Interleaved,
        captured: Primitive::Points,
        draws: vec![(Primitive::Points, 2..5, 1)],
        indexed: false,
        room: [200; 4],
        streams: 1,
    }
}

pub fn named(name: &str, names: &'static [&'static str]) -> Case {
    // Not every device has doubles.
    let narrow = OUTPUTS.replace("dvec3", "vec3").replace("9lf", "9");
    case(name, &[(Vertex, if names.contains(&"wide") { OUTPUTS } else { &narrow })], names)
}

/// Stream 0 gets each vertex, and stream 1 each odd one twice.
pub fn streams() -> Case {
    let geometry = "layout(points) in; layout(points, max_vertices = 3) out; in uint given[];
        layout(stream = 0) out uint every; layout(stream = 1) out uvec2 odd;
        void main() {
            for (uint i = 0; i < given[0] % 2 * 2; i++) { odd = uvec2(given[0], i); EmitStreamVertex(1); }
            every = given[0]; EmitStreamVertex(0);
        }";
    Case {
        draws: vec![(Primitive::Points, 0..6, 1)],
        room: [20, 11, 1, 1],
        streams: 2,
        ..case("two streams", &[(Vertex, NUMBERED), (Geometry, geometry)], &["every", "gl_NextBuffer", "odd"])
    }
}

pub fn layouts() -> Vec<Case> {
    let qualified = "layout(xfb_buffer = 1, xfb_stride = 40) out;
        layout(xfb_offset = 16) out vec2 late; layout(xfb_offset = 4) out int early; out float passed_over;
        layout(xfb_buffer = 3, xfb_offset = 8) out Block { float first; dvec2 second; } block;
        void main() {
            late = vec2(gl_VertexID, 0.5); early = -gl_VertexID; passed_over = 1;
            block.first = gl_VertexID; block.second = dvec2(0.1lf, gl_VertexID);
        }";
    let aggregates = "struct Pair { float a; ivec2 b[2]; };
        layout(xfb_buffer = 0, xfb_offset = 4) out Pair pair;
        layout(xfb_buffer = 1, xfb_offset = 0) out vec2 list[2];
        void main() {
            pair = Pair(gl_VertexID, ivec2[](ivec2(3), ivec2(4, 9)));
            list = vec2[](vec2(gl_VertexID, 1), vec2(2, gl_VertexID));
        }";
    vec![
        named("interleaved", &["place", "number", "gl_Position", "turn", "gl_PointSize"]),
        named("parts", &["list[2]", "pair.b[1]", "Extra.near", "pair.a", "list[0]"]),
        named("arrays and doubles", &["wide", "list", "pair.b"]),
        named("gaps", &["gl_SkipComponents2", "number", "gl_SkipComponents1", "gl_NextBuffer", "place"]),
        Case { mode: FeedbackMode::Separate, ..named("separate", &["place", "number", "gl_Position", "Extra.far"]) },
        case("qualifiers win over names", &[(Vertex, qualified)], &["passed_over"]),
        case("a qualified struct and array", &[(Vertex, aggregates)], &[]),
    ]
}

fn primitives() -> Vec<Case> {
    use Primitive::*;
    let modes = [Points, Lines, LineStrip, LineLoop, Triangles, TriangleStrip, TriangleFan];
    let classes = [Points, Lines, Lines, Lines, Triangles, Triangles, Triangles];
    let mut all = Vec::new();
    for (mode, captured) in modes.into_iter().zip(classes) {
        let draws = vec![(mode, 1..8, 2), (mode, 0..4, 1)];
        all.push(Case { captured, draws, ..named(&format!("{mode:?}"), &["number"]) });
    }
    for (mode, captured) in [(LineStrip, Lines), (TriangleStrip, Triangles)] {
        let draws = vec![(mode, 0..12, 2)];
        all.push(Case { captured, draws, indexed: true, ..named(&format!("restarted {mode:?}"), &["number"]) });
    }
    all.push(Case {
        captured: Triangles,
        draws: vec![(Triangles, 0..6, 1), (Triangles, 6..12, 1)],
        mode: FeedbackMode::Separate,
        room: [200, 35, 1, 1],
        ..named("the smallest buffer ends the capture at a whole primitive", &["number", "place"])
    });
    all
}

fn stages() -> Vec<Case> {
    let strips = "layout(points, invocations = 2) in; layout(triangle_strip, max_vertices = 8) out;
        in uint given[]; out uvec2 made;
        void main() {
            for (uint i = 0; i < given[0] % 9; i++) {
                made = uvec2(given[0], 10 * gl_InvocationID + i); EmitVertex();
                if (i == 3) EndPrimitive();
            }
        }";
    let control = "layout(vertices = 1) out; in uint given[]; patch out uint sum;
        void main() { sum = given[0] + given[2]; gl_TessLevelOuter[0] = sum == 8 ? 0 : 1; gl_TessLevelOuter[1] = 2; }";
    let evaluation =
        "layout(isolines) in; patch in uint sum; out vec2 at; void main() { at = vec2(sum, gl_TessCoord.x); }";
    let with_strips = |name| case(name, &[(Vertex, NUMBERED), (Geometry, strips)], &["made"]);
    vec![
        streams(),
        Case { captured: Primitive::Triangles, draws: vec![(Primitive::Points, 2..9, 1)], ..with_strips("strips") },
        Case {
            captured: Primitive::Triangles,
            draws: vec![(Primitive::Points, 0..3000, 1)],
            room: [80_000, 1, 1, 1],
            ..with_strips("many strips")
        },
        Case {
            captured: Primitive::Lines,
            draws: vec![(Primitive::Patches, 0..12, 1)],
            ..case("tessellated", &[(Vertex, NUMBERED), (TessControl, control), (TessEvaluation, evaluation)], &["at"])
        },
    ]
}

pub fn all() -> Vec<Case> {
    [layouts(), primitives(), stages()].concat()
}

impl Case {
    pub fn link(&self, gl: &Context) -> Program {
        let program = gl.create_program().unwrap();
        for (kind, source) in &self.stages {
            gl.attach_shader(program, compiled(gl, *kind, source)).unwrap();
        }
        gl.transform_feedback_varyings(program, self.names, self.mode).unwrap();
        gl.link_program(program).unwrap();
        program
    }

    /// Makes the program current, and gives the buffers that are bound for it.
    pub fn bind(&self, gl: &Context) -> [wgpu::Buffer; 4] {
        let program = self.link(gl);
        gl.use_program(program).unwrap_or_else(|_| panic!("{}: {:?}", self.name, gl.get_program_info_log(program)));
        std::array::from_fn(|binding| {
            let made = buffer(gl, Usage::STORAGE | Usage::COPY_SRC, &vec![UNTOUCHED; self.room[binding] + 2 * MARGIN]);
            let range = made.slice(4 * MARGIN as u64..4 * (MARGIN + self.room[binding]) as u64);
            gl.bind_transform_feedback_buffer(binding as u32, range).unwrap();
            made
        })
    }

    pub fn run(&self, gl: &Context) -> Captured {
        let (buffers, indices) = (self.bind(gl), buffer(gl, Usage::STORAGE, &INDICES));
        let target = Offscreen::new(gl, Target::surface(1, 1)).unwrap();
        let mut state = target.render_state();
        state.rasterizer_discard = true;
        gl.begin_transform_feedback(self.captured).unwrap();
        for (mode, range, instances) in self.draws.clone() {
            let draw = match self.indexed {
                true => Draw::elements(mode, range, &indices, wgpu::IndexFormat::Uint32),
                false => Draw::arrays(mode, range),
            };
            target.draw(&state, &draw.with_instances(0..instances)).unwrap();
        }
        let counts = gl.end_transform_feedback().unwrap();
        let counted = words(gl, counts.buffer());
        let of_stream = |stream| {
            [counts.written_offset(stream), counts.generated_offset(stream)].map(|at| counted[at as usize / 4])
        };
        Captured {
            buffers: buffers.map(|buffer| words(gl, &buffer)),
            counts: (0..self.streams).map(of_stream).collect(),
        }
    }
}
