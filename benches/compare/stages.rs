//! Geometry and tessellation shaders, against Mesa's own.

use glshade::ShaderType::{Fragment, Geometry, TessControl, TessEvaluation, Vertex};
use glshade::{Context, Draw, Offscreen, Primitive, ShaderType, Target};

use crate::measure::{assert_alike, best_of, row, time};
use crate::opengl::OpenGl;
use crate::programs::Sources;

const SIDE: u32 = 1024;

/// Lays triangles out in a square of `COLUMNS` by `COLUMNS` cells.
const GRID: &str = "out vec2 place;
    void main() {
        int cell = gl_VertexID / 3, corner = gl_VertexID % 3;
        place = vec2(cell % COLUMNS + (corner & 1), cell / COLUMNS + (corner >> 1)) / COLUMNS;
        gl_Position = vec4(place * 2.0 - 1.0, 0, 1);
    }";
const SHRINK: &str = "layout(triangles) in; layout(triangle_strip, max_vertices = 3) out; in vec2 place[]; out vec2 tint;
    void main() {
        vec4 centre = (gl_in[0].gl_Position + gl_in[1].gl_Position + gl_in[2].gl_Position) / 3.0;
        for (int i = 0; i < 3; i++) { tint = place[i]; gl_Position = mix(centre, gl_in[i].gl_Position, 0.8); EmitVertex(); }
    }";
const LEVELS: &str = "layout(vertices = 3) out; in vec2 place[]; out vec2 corner[];
    void main() {
        corner[gl_InvocationID] = place[gl_InvocationID];
        gl_TessLevelOuter[0] = gl_TessLevelOuter[1] = gl_TessLevelOuter[2] = 16.0;
        gl_TessLevelInner[0] = 16.0;
    }";
const RIPPLE: &str = "layout(triangles) in; in vec2 corner[]; out vec2 tint;
    void main() {
        tint = mat3x2(corner[0], corner[1], corner[2]) * gl_TessCoord;
        gl_Position = vec4(tint * 2.0 - 1.0 + 0.01 * sin(tint.yx * 40.0), 0, 1);
    }";
const TINTED: &str = "in vec2 tint; out vec4 color; void main() { color = vec4(tint, 0, 1); }";

pub fn geometry(gl: &Context, mesa: &OpenGl) {
    compare(gl, mesa, "triangles through a geometry shader", (Primitive::Triangles, 100_000), &[(Geometry, SHRINK)]);
}

pub fn tessellation(gl: &Context, mesa: &OpenGl) {
    let stages = [(TessControl, LEVELS), (TessEvaluation, RIPPLE)];
    compare(gl, mesa, "patches at level 16", (Primitive::Patches, 1000), &stages);
}

fn compare(gl: &Context, mesa: &OpenGl, name: &str, (mode, count): (Primitive, u32), stages: &[(ShaderType, &str)]) {
    let header = format!("#version 400 core\n#define COLUMNS {}\n", count.isqrt() + 1);
    let all = [(Vertex, GRID), (Fragment, TINTED)].into_iter().chain(stages.iter().copied());
    let sources: Sources = all.map(|(kind, text)| (kind, format!("{header}{text}"))).collect();
    let target = Offscreen::new(gl, Target::texture(SIDE, SIDE)).unwrap();
    gl.use_program(gl.build_program(&sources).unwrap()).unwrap();
    mesa.target(SIDE);
    mesa.use_program(mesa.build(&sources), &[]);
    let ours = || {
        target.draw(&target.render_state(), &Draw::arrays(mode, 0..3 * count)).unwrap();
        target.read_pixels().unwrap()
    };
    let peer = || mesa.draw(mode, 3 * count, SIDE);
    row(&format!("{count} {name}, against Mesa"), best_of(30, || time(|| _ = ours()), || time(|| _ = peer())));
    assert_alike(name, &ours(), &peer());
}
