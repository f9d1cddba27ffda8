//! Time and memory for a shader of ten times the size.

use glshade::{Context, ShaderType};

use crate::heap;
use crate::measure::{best_of, mebibytes, row, time};

type Generator = fn(usize) -> String;

fn repeated(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(line).collect()
}

fn shader(globals: &str, body: &str) -> String {
    format!("#version 330\nin vec4 v; out vec4 c;\n{globals}void main() {{\nvec4 a0 = v;\n{body}c += a0;\n}}")
}

fn statements(count: usize) -> String {
    shader("", &repeated(count, |n| format!("vec4 a{n} = a{} * v + a0.yzwx; a0 += sin(a{n});\n", n - 1)))
}

fn functions(count: usize) -> String {
    let definitions = repeated(count, |n| format!("vec4 f{n}(vec4 p) {{ return p * {n}.0 + v; }}\n"));
    shader(&definitions, &repeated(count, |n| format!("a0 = f{n}(a0);\n")))
}

fn uniforms(count: usize) -> String {
    shader(&repeated(count, |n| format!("uniform vec4 u{n};\n")), &repeated(count, |n| format!("a0 += u{n};\n")))
}

fn macros(count: usize) -> String {
    let definitions = repeated(count, |n| format!("#define M{n}(p) ((p) * {n}.0)\n"));
    shader(&definitions, &repeated(count, |n| format!("a0 += M{n}(v);\n")))
}

pub fn run() {
    // 4,096 vectors fill a uniform buffer.
    let kinds: [(_, _, Generator); 4] = [
        ("statements", 1000, statements),
        ("functions", 1000, functions),
        ("uniforms", 400, uniforms),
        ("macros", 1000, macros),
    ];
    for (name, count, generate) in kinds {
        let [large, small] = [10 * count, count].map(generate);
        let build = |source: &str| {
            let vertex = "#version 330\nin vec4 p; out vec4 v; void main() { gl_Position = v = p; }";
            Context::without_device()
                .build_program(&[(ShaderType::Vertex, vertex), (ShaderType::Fragment, source)])
                .unwrap();
        };
        let measure = format!("{} {name}, against {count}", 10 * count);
        // A short round fits between other people's work more often than a long one, so both take as long.
        let ten_small = || time(|| (0..10).for_each(|_| build(&small))) / 10;
        row(&measure, best_of(7, || time(|| build(&large)), ten_small));
        let [large, small] = [large, small].map(|source| heap::usage_of(|| build(&source)).peak);
        println!(
            "| {measure}: memory | {} | {} | {:.2} |",
            mebibytes(large),
            mebibytes(small),
            large as f64 / small as f64
        );
    }
}
