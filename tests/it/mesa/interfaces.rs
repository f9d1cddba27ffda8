//! Links, and every answer of the program interface queries, from the C library and from Mesa's OpenGL.

use std::collections::BTreeMap;
use std::ffi::{CStr, CString, c_void};
use std::ptr::{null, null_mut};

use glshade::ShaderType::{self, Compute, Fragment, Geometry, TessControl, TessEvaluation, Vertex};
use glshade::gl;

use super::egl::Mesa;
use crate::c_library::{self, call_with};
use crate::feedback::cases;

type Load<'l> = &'l dyn Fn(&CStr) -> *const c_void;

struct Sample {
    stages: Vec<(ShaderType, String)>,
    is_separable: bool,
    captured: (&'static [&'static str], u32),
}

fn sample(is_separable: bool, stages: &[(ShaderType, &str)]) -> Sample {
    let stages = stages.iter().map(|(kind, source)| (*kind, format!("#version 450\n{source}"))).collect();
    Sample { stages, is_separable, captured: (&[], gl::INTERLEAVED_ATTRIBS) }
}

/// The program, if it links.
fn link(load: Load<'_>, sample: &Sample) -> Option<u32> {
    let (program, mut status) = (call_with!(load, glCreateProgram() -> u32), 0);
    for (kind, source) in &sample.stages {
        let (shader, source) =
            (call_with!(load, glCreateShader(kind.to_gl()) -> u32), CString::new(&**source).unwrap());
        call_with!(load, glShaderSource(shader, 1, [source.as_ptr()].as_ptr(), null::<i32>()) -> ());
        call_with!(load, glCompileShader(shader) -> ());
        call_with!(load, glAttachShader(program, shader) -> ());
    }
    let names: Vec<_> = sample.captured.0.iter().map(|&name| CString::new(name).unwrap()).collect();
    let names: Vec<_> = names.iter().map(|name| name.as_ptr()).collect();
    call_with!(load, glTransformFeedbackVaryings(program, names.len() as i32, names.as_ptr(), sample.captured.1) -> ());
    call_with!(load, glProgramParameteri(program, gl::PROGRAM_SEPARABLE, i32::from(sample.is_separable)) -> ());
    call_with!(load, glLinkProgram(program) -> ());
    call_with!(load, glGetProgramiv(program, gl::LINK_STATUS, &raw mut status) -> ());
    (status == 1).then_some(program)
}

struct Asker<'a> {
    load: Load<'a>,
    program: u32,
}

impl Asker<'_> {
    fn error(&self) -> u32 {
        call_with!(self.load, glGetError() -> u32)
    }

    fn property(&self, interface: u32, index: i32, property: u32) -> Result<Vec<i32>, u32> {
        let (mut values, mut length) = ([0; 32], 0);
        let (property, length_pointer, values_pointer) = (&raw const property, &raw mut length, values.as_mut_ptr());
        call_with!(self.load, glGetProgramResourceiv(self.program, interface, index, 1, property, 32, length_pointer, values_pointer) -> ());
        Some(self.error()).filter(|&error| error != 0).map_or_else(|| Ok(values[..length as usize].to_vec()), Err)
    }

    /// OpenGL leaves the order of resources open, so they go by name, or by binding point if they have none.
    fn name(&self, interface: u32, index: i32) -> String {
        let mut text = [0_u8; 64];
        call_with!(self.load, glGetProgramResourceName(self.program, interface, index, 64, null_mut::<i32>(), text.as_mut_ptr()) -> ());
        match self.error() {
            _ if index < 0 => "none".to_owned(),
            0 => CStr::from_bytes_until_nul(&text).unwrap().to_str().unwrap().to_owned(),
            _ => format!("{:?}", self.property(interface, index, gl::BUFFER_BINDING)),
        }
    }

    /// The interface whose indices a property has.
    fn indexed(interface: u32, property: u32) -> Option<u32> {
        Some(match (property, interface) {
            (gl::BLOCK_INDEX, gl::UNIFORM) => gl::UNIFORM_BLOCK,
            (gl::BLOCK_INDEX, _) => gl::SHADER_STORAGE_BLOCK,
            (gl::ATOMIC_COUNTER_BUFFER_INDEX, _) => gl::ATOMIC_COUNTER_BUFFER,
            (gl::TRANSFORM_FEEDBACK_BUFFER_INDEX, _) => gl::TRANSFORM_FEEDBACK_BUFFER,
            (gl::ACTIVE_VARIABLES, gl::SHADER_STORAGE_BLOCK) => gl::BUFFER_VARIABLE,
            (gl::ACTIVE_VARIABLES, gl::TRANSFORM_FEEDBACK_BUFFER) => gl::TRANSFORM_FEEDBACK_VARYING,
            (gl::ACTIVE_VARIABLES, _) => gl::UNIFORM,
            (gl::COMPATIBLE_SUBROUTINES, _) => interface - gl::VERTEX_SUBROUTINE_UNIFORM + gl::VERTEX_SUBROUTINE,
            _ => return None,
        })
    }

    fn resource(&self, interface: u32, index: i32, answers: &mut BTreeMap<String, String>) {
        let name = self.name(interface, index);
        let more = [gl::IS_PER_PATCH, gl::NUM_COMPATIBLE_SUBROUTINES, gl::COMPATIBLE_SUBROUTINES];
        let properties = (gl::NAME_LENGTH..=gl::LOCATION_INDEX)
            .chain(gl::LOCATION_COMPONENT..=gl::TRANSFORM_FEEDBACK_BUFFER_STRIDE)
            .chain(more);
        for property in properties {
            let answer = self.property(interface, index, property).map(|values| {
                let show = |value: i32| match Self::indexed(interface, property) {
                    Some(other) => self.name(other, value),
                    None => value.to_string(),
                };
                values.into_iter().map(show).collect::<std::collections::BTreeSet<_>>()
            });
            answers.insert(format!("{interface:X} {name} {property:X}"), format!("{answer:X?}"));
        }
        let stem = name.strip_suffix("[0]").unwrap_or(&name);
        for asked in [name.clone(), stem.to_owned(), name.replace("[0]", "[1]")] {
            let (load, text) = (self.load, CString::new(&*asked).unwrap());
            let found = call_with!(load, glGetProgramResourceIndex(self.program, interface, text.as_ptr()) -> i32);
            let found = (self.error(), self.name(interface, found));
            let location =
                call_with!(load, glGetProgramResourceLocation(self.program, interface, text.as_ptr()) -> i32);
            let location = (location, self.error());
            let source =
                call_with!(load, glGetProgramResourceLocationIndex(self.program, interface, text.as_ptr()) -> i32);
            answers.insert(
                format!("{interface:X} {asked} by name"),
                format!("{:X?}", (found, location, source, self.error())),
            );
        }
    }

    fn everything(&self) -> BTreeMap<String, String> {
        let mut answers = BTreeMap::new();
        let interfaces = (gl::UNIFORM..=gl::TRANSFORM_FEEDBACK_VARYING)
            .chain([gl::ATOMIC_COUNTER_BUFFER, gl::TRANSFORM_FEEDBACK_BUFFER]);
        for interface in interfaces.filter(|&number| number != gl::IS_PER_PATCH) {
            for parameter in gl::ACTIVE_RESOURCES..=gl::MAX_NUM_COMPATIBLE_SUBROUTINES {
                let mut value = 0;
                call_with!(self.load, glGetProgramInterfaceiv(self.program, interface, parameter, &raw mut value) -> ());
                answers.insert(format!("{interface:X} {parameter:X}"), format!("{value} {:X}", self.error()));
                if parameter == gl::ACTIVE_RESOURCES {
                    (0..value).for_each(|index| self.resource(interface, index, &mut answers));
                }
            }
        }
        answers
    }
}

/// Whatever OpenGL lets the linker choose is given in the shaders.
fn samples() -> Vec<Sample> {
    let vertex =
        "layout(location = 1) in vec3 place; layout(location = 4) in mat2 turn; layout(location = 8) in int counts[2];
        struct Light { vec3 color; float powers[2]; };
        layout(location = 3) uniform Light lights[2]; layout(location = 20) uniform mat3x2 both; uniform float unused;
        layout(std140, binding = 2) uniform Camera { layout(row_major) mat4 view; vec2 near[3]; } camera;
        out vec2 uv;
        void main() {
            Light light = lights[counts[gl_VertexID]];
            gl_Position = camera.view * vec4(place * light.color * light.powers[gl_InstanceID], 1);
            uv = turn * camera.near[gl_VertexID] + both[0];
        }";
    let fragment = "layout(location = 20) uniform mat3x2 both; layout(location = 30) uniform sampler2D pictures[2];
        layout(binding = 1, offset = 4) uniform atomic_uint seen[2]; layout(binding = 3) uniform atomic_uint lit;
        in vec2 uv; layout(location = 1) out vec4 colors[2]; layout(location = 0, component = 2) out ivec2 number;
        void main() {
            colors[0] = texture(pictures[0], uv); colors[1] = texture(pictures[1], both[1]); gl_FragDepth = 0.5;
            number = ivec2(atomicCounter(seen[0]) + atomicCounter(seen[1]), atomicCounterIncrement(lit));
        }";
    let compute = "layout(local_size_x = 1) in; struct Cell { ivec3 at; mat2 turns[2]; };
        layout(std430, binding = 1) buffer Grid { float scale; Cell fixed_cells[2]; Cell cells[]; } grid;
        layout(std140, binding = 2) buffer Rows { float row[2][3]; } rows[2];
        layout(location = 0, r32f) uniform image2D picture;
        void main() {
            int i = grid.cells[0].at.x + grid.fixed_cells[0].at.x;
            grid.scale = rows[0].row[i][i] + rows[1].row[i][i] + imageLoad(picture, ivec2(i)).x;
        }";
    let subroutines = "subroutine float Wave(float x); subroutine vec4 Paint();
        layout(index = 0) subroutine(Wave) float flat_line(float x) { return 0; }
        layout(index = 1) subroutine(Paint) vec4 red() { return vec4(1, 0, 0, 1); }
        layout(index = 2) subroutine(Wave) float saw(float x) { return fract(x); }
        layout(location = 1) subroutine uniform Wave waves[2]; layout(location = 0) subroutine uniform Paint paint;
        layout(location = 3) in float x; layout(location = 0) out vec4 color;
        void main() { color = paint() * waves[0](x) * waves[1](x); }";
    let geometry = "layout(points) in; layout(points, max_vertices = 1) out;
        in gl_PerVertex { vec4 gl_Position; } gl_in[]; out gl_PerVertex { vec4 gl_Position; };
        struct Pair { float a; vec2 b; };
        layout(location = 2) in vec3 tint[]; layout(location = 4) in Given { vec2 uv; float fog[2]; } given[];
        layout(location = 1) out Pair pairs[2]; layout(location = 8) out Made { layout(component = 1) vec3 color; };
        void main() {
            gl_Position = gl_in[0].gl_Position; color = tint[0]; gl_Layer = gl_PrimitiveIDIn;
            for (int i = 0; i < 2; i++) pairs[i] = Pair(given[0].fog[i], given[0].uv);
            EmitVertex();
        }";
    let evaluation = "layout(quads) in; layout(location = 0) patch in vec4 plane; layout(location = 1) in dvec4 wide[];
        layout(location = 0) out float grid[2][3];
        void main() { grid[gl_PrimitiveID][gl_PrimitiveID] = plane.x + float(wide[0].x) + gl_TessCoord.x; }";
    let mut all = vec![
        sample(false, &[(Vertex, vertex), (Fragment, fragment)]),
        sample(false, &[(Compute, compute)]),
        sample(true, &[(Fragment, subroutines)]),
        sample(true, &[(Geometry, geometry)]),
        sample(true, &[(TessEvaluation, evaluation)]),
    ];
    // Mesa gives `gl_NextBuffer` and its like an offset and a buffer, where the specification has -1.
    for case in cases::layouts().into_iter().filter(|case| !case.names.contains(&"gl_NextBuffer")) {
        let is_separate = case.mode == glshade::FeedbackMode::Separate;
        let mode = if is_separate { gl::SEPARATE_ATTRIBS } else { gl::INTERLEAVED_ATTRIBS };
        all.push(Sample { stages: case.stages, is_separable: true, captured: (case.names, mode) });
    }
    all
}

fn on_both<T>(work: impl Fn(Load<'_>) -> T) -> [T; 2] {
    let (context, mesa) = (c_library::glshadeCreateContext(null_mut()), Mesa::new());
    c_library::glshadeMakeCurrent(context);
    let both = [work(&c_library::address), work(&|name| mesa.address(name))];
    c_library::glshadeDestroyContext(context);
    both
}

#[test]
#[ignore = "needs Mesa's EGL"]
fn interface_queries_get_mesas_answers() {
    let mut faults = Vec::new();
    for (index, sample) in samples().iter().enumerate() {
        let [ours, theirs] =
            on_both(|load| Asker { load, program: link(load, sample).expect("the sample links") }.everything());
        for question in ours.keys().chain(theirs.keys()).collect::<std::collections::BTreeSet<_>>() {
            let [ours, theirs] =
                [&ours, &theirs].map(|answers| answers.get(question).map_or("nothing", |answer| answer));
            if ours != theirs {
                faults.push(format!("sample {index}, {question}: {ours}, not {theirs}"));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[ignore = "needs Mesa's EGL"]
fn interfaces_link_as_on_mesa() {
    // Mesa looks only at outputs that are written.
    let vertex = |text: &str| {
        let writes = if text.contains(" b;") { "a = a + 1; b = b + 1;" } else { "a = a + 1;" };
        sample(false, &[(Vertex, &format!("{text}\nvoid main() {{ {writes} }}"))])
    };
    let points = "layout(points) in; layout(points, max_vertices = 1) out;";
    let streamed =
        format!("{points} layout(stream = 1) out vec4 v; void main() {{ v = vec4(1); EmitStreamVertex(1); }}");
    let reading = "in vec4 v; out vec4 c; void main() { c = v; }";
    let position = "void main() { gl_Position = vec4(1); }";
    let redeclared = format!("out gl_PerVertex {{ vec4 gl_Position; }}; {position}");
    let meeting = |outputs: &str, inputs: &str| {
        let vertex = format!("{outputs} void main() {{ a = a + 1; b = b + 1; }}");
        let fragment = format!("{inputs} out vec4 c; void main() {{ c = vec4(float(a) + float(b)); }}");
        sample(false, &[(Vertex, &vertex), (Fragment, &fragment)])
    };
    let sharing = |first: &str, second: &str| {
        let both = format!("layout(location = 0) {first} a; layout(location = 0, component = 2) {second} b;");
        meeting(&both, &both.replace("out ", "in "))
    };
    let twice = |first: &str, second: &str| {
        sample(false, &[(Vertex, &format!("{first} void main() {{ a = 1; }}")), (Vertex, second)])
    };
    let (block, loose) = (
        "layout(location = 0) out B { float a; float b; };",
        "layout(location = 0) in float a; layout(location = 1) in float b;",
    );
    let samples = [
        sharing("flat out ivec2", "flat out uint"),
        sharing("flat out ivec2", "flat out double"),
        sharing("out vec2", "flat out float"),
        sharing("out vec2", "centroid out float"),
        meeting(block, loose),
        meeting(block, &loose.replace("float b", "vec2 b")),
        meeting(block, &format!("in B {{ {loose} }};")),
        meeting(block, &format!("in B {{ {} }};", loose.replace('1', "2"))),
        twice("layout(location = 0, component = 1) out float a;", "layout(location = 0) out float a;"),
        twice("layout(xfb_offset = 0) out B { float a; };", "layout(xfb_offset = 4) out B { float a; };"),
        twice("layout(xfb_buffer = 1) out B { float a; };", "layout(xfb_buffer = 1) out B { float a; };"),
        sample(true, &[(Fragment, "layout(xfb_buffer = 0) out; void main() {}")]),
        vertex("layout(xfb_offset = 0) out vec4 a; layout(xfb_offset = 12) out float b;"),
        vertex("layout(xfb_offset = 0) out vec4 a; layout(xfb_offset = 16) out float b;"),
        vertex("layout(xfb_stride = 16, xfb_offset = 4) out vec4 a;"),
        vertex("layout(xfb_stride = 20, xfb_offset = 4) out vec4 a;"),
        vertex("layout(xfb_stride = 20) out; layout(xfb_offset = 0) out dvec2 a;"),
        vertex("layout(xfb_stride = 2048) out; layout(xfb_offset = 0) out float a;"),
        vertex("layout(xfb_offset = 0) out Block { vec2 a; layout(xfb_offset = 4) vec2 b; };"),
        sample(
            false,
            &[(Vertex, "layout(xfb_stride = 16) out; void main() {}"), (Vertex, "layout(xfb_stride = 32) out;")],
        ),
        sample(
            false,
            &[(Vertex, "layout(xfb_stride = 16) out; void main() {}"), (Vertex, "layout(xfb_stride = 16) out;")],
        ),
        sample(false, &[(Vertex, position), (Geometry, &streamed)]),
        sample(false, &[(Vertex, position), (Geometry, &streamed), (Fragment, reading)]),
        sample(false, &[(Geometry, &streamed)]),
        sample(true, &[(Geometry, &streamed)]),
        sample(true, &[(Fragment, reading)]),
        sample(true, &[(TessControl, "layout(vertices = 1) out; void main() {}")]),
        sample(true, &[(Vertex, position)]),
        sample(true, &[(Vertex, position), (Fragment, "void main() {}")]),
        sample(true, &[(Vertex, &redeclared), (Fragment, "void main() {}")]),
        sample(true, &[(Vertex, &redeclared), (Fragment, reading)]),
        sample(true, &[(Vertex, "layout(location = 1) out mat2 a; layout(location = 2) out vec2 b; void main() {}")]),
        sample(true, &[(Fragment, "layout(location = 1) in mat2 a; layout(location = 2) in vec2 b; void main() {}")]),
        sample(true, &[(Vertex, &redeclared), (Compute, "layout(local_size_x = 1) in; void main() {}")]),
    ];
    let verdicts: Vec<_> = samples.iter().map(|sample| on_both(|load| link(load, sample).is_some())).collect();
    let faults: Vec<_> = samples.iter().zip(&verdicts).filter(|(_, both)| both[0] != both[1]).collect();
    assert!(faults.is_empty(), "{:#?}", Vec::from_iter(faults.iter().map(|(sample, both)| (&sample.stages, both))));
    assert!(verdicts.contains(&[true; 2]) && verdicts.contains(&[false; 2]));
}
