//! The first pixel of shaders whose shape can make a driver slow to compile them.

use glshade::{Context, Draw, Offscreen, Primitive, ShaderType, Target};

use crate::measure::{assert_alike, best_of, row, time};
use crate::opengl::OpenGl;
use crate::programs::unseen;

const SIDE: u32 = 8;

const VERTEX: &str = "#version 330
    void main() { gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0, 0.0, 1.0); }";

/// `body` sets `shade`, from `at`, which differs between pixels.
fn shader(globals: &str, body: &str) -> String {
    format!(
        "#version 330
        uniform int start = 5; uniform float seed = 0.4; out vec4 color;
        {globals}
        void main() {{
            int at = start + int(gl_FragCoord.x); float shade = 0.0;
            {body}
            color = vec4(shade, 0.5, 0.5, 1.0);
        }}"
    )
}

fn list(count: u32, item: impl Fn(u32) -> String) -> String {
    (0..count).map(|at| item(at * 7919 % 251)).collect::<Vec<_>>().join(", ")
}

fn skeleton(joints: u32) -> String {
    let globals = format!(
        "struct Skeleton {{ mat4 joints[{joints}]; }}; uniform Skeleton skeleton;
        vec4 place(Skeleton given, int joint) {{ return given.joints[joint] * vec4(seed) + 0.25; }}"
    );
    shader(&globals, "shade = place(skeleton, at).x;")
}

fn scratch(length: u32) -> String {
    let body = format!("int kept[{length}]; for (int i = 0; i < start * 40; i++) kept[i] = i * at;");
    shader("", &(body + "shade = float(kept[at]) / 255.0;"))
}

fn cases() -> Vec<(&'static str, String)> {
    let integers = |count| format!("int[]({})", list(count, |value| value.to_string()));
    let corners = list(900, |value| format!("vec3({value}, 1, 2)"));
    let reads = "shade = float(table[at]) / 255.0;";
    let ease = "float ease(float t) { return t * t * (1.5 - t) + t * 0.25 + 0.125; }";
    let eased = "float t = seed; for (int i = 0; i < 20; i++) t = ease(t);";
    let sort = "void order(inout float list[48], int i) { list[i + 1] = max(list[i], list[i + 1]); }";
    vec![
        ("a `const` table of 512 integers", shader(&format!("const int table[] = {};", integers(512)), reads)),
        ("a global of 4,096 integers, never written", shader(&format!("int table[] = {};", integers(4096)), reads)),
        ("a local of 512 integers, never written", shader("", &format!("int table[] = {}; {reads}", integers(512)))),
        (
            "a mesh of 900 corners, passed to a function",
            shader(
                &format!("const vec3 mesh[] = vec3[]({corners}); float x(vec3 all[900], int i) {{ return all[i].x; }}"),
                "shade = x(mesh, at) / 255.0;",
            ),
        ),
        ("a uniform struct with `mat4[16]`, passed to a function", skeleton(16)),
        ("the same with `mat4[64]`", skeleton(64)),
        (
            "a local array of 48, passed as `inout` three times",
            shader(sort, "float l[48]; l[at] = seed; order(l, at); order(l, at + 1); order(l, at + 2); shade = l[9];"),
        ),
        (
            "a chain of arithmetic on uniforms that ends a loop",
            shader(ease, &format!("{eased} for (int i = 0; i < 99 && t * float(i) < float(at); i++) shade += 0.01;")),
        ),
        (
            "six local arrays of 12 vectors",
            shader("", &"{ vec3 p[12]; p[at] = vec3(shade, seed, 0.1); shade = length(p[start + 1]); }".repeat(6)),
        ),
        ("a local array of 256 integers", scratch(256)),
        ("a local array of 2,048 integers", scratch(2048)),
    ]
}

pub fn run(gl: &Context, mesa: &OpenGl) {
    let target = Offscreen::new(gl, Target::texture(SIDE, SIDE)).unwrap();
    mesa.target(SIDE);
    for (name, fragment) in cases() {
        let sources = vec![(ShaderType::Vertex, VERTEX.to_owned()), (ShaderType::Fragment, fragment)];
        let (mut our_picture, mut peer_picture) = (Vec::new(), Vec::new());
        let ours = || {
            time(|| {
                let program = gl.build_program(&unseen(&sources)).unwrap();
                gl.use_program(program).unwrap();
                target.draw(&target.render_state(), &Draw::arrays(Primitive::Triangles, 0..3)).unwrap();
                our_picture = target.read_pixels().unwrap();
                gl.delete_program(program).unwrap();
            })
        };
        let peer = || {
            time(|| {
                let program = mesa.build(&unseen(&sources));
                mesa.use_program(program, &[]);
                peer_picture = mesa.draw(Primitive::Triangles, 3, SIDE);
                mesa.delete(program);
            })
        };
        row(&format!("first pixel of {name}, against Mesa"), best_of(2, ours, peer));
        assert_alike(name, &our_picture, &peer_picture);
    }
}
