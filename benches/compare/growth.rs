//! Time for one construct of ten times the size, and memory for the largest sources.

use glshade::naga::valid::{Capabilities, ValidationFlags, Validator};
use glshade::{Context, Shader, ShaderType};

use crate::heap;
use crate::measure::{best_of, mebibytes, row, time};

type Generator = fn(usize) -> String;

fn repeated(count: usize, piece: impl Fn(usize) -> String) -> String {
    (1..=count).map(piece).collect()
}

fn shader(body: &str) -> String {
    format!("#version 330\nuniform int n; in vec4 v; out vec4 c;\nvoid main() {{ vec4 a = v; {body} c = a; }}")
}

fn sum(count: usize) -> String {
    shader(&format!("a = v{};", repeated(count, |at| format!(" + a * {at}.0"))))
}

fn balanced_expression(count: usize) -> String {
    fn tree(leaves: usize) -> String {
        if leaves < 2 { "a".to_owned() } else { format!("({} * v + {})", tree(leaves / 2), tree(leaves - leaves / 2)) }
    }
    shader(&format!("a = {};", tree(count)))
}

fn else_if_chain(count: usize) -> String {
    shader(&(repeated(count, |at| format!("if (n == {at}) a = a * {at}.0 + v; else ")) + "a = -a;"))
}

fn switch(count: usize) -> String {
    let cases = repeated(count, |at| format!("case {at}: a = a * {at}.0 + v; break;\n"));
    shader(&format!("switch (n) {{ {cases} default: a = -a; }}"))
}

fn loop_body(count: usize) -> String {
    let step = |at| format!("a = a * {at}.0 + v; if (a.x > a.y) {};\n", ["break", "continue"][at % 2]);
    shader(&format!("for (int i = 0; i < n; i++) {{ {} }}", repeated(count, step)))
}

fn compile_in(gl: &Context, source: &str) -> Shader {
    let shader = gl.create_shader(ShaderType::Fragment).unwrap();
    gl.shader_source(shader, source).unwrap();
    gl.compile_shader(shader).unwrap();
    shader
}

/// Whether the shader compiles.
fn compile(source: &str) -> bool {
    let gl = Context::without_device();
    gl.get_shader_compile_status(compile_in(&gl, source)).unwrap()
}

fn compile_and_link(source: &str) {
    let gl = Context::without_device();
    let program = gl.create_program().unwrap();
    gl.attach_shader(program, compile_in(&gl, source)).unwrap();
    gl.link_program(program).unwrap();
    assert!(gl.get_program_link_status(program).unwrap());
}

/// The least that wgpu needs for the shader: a copy of its module with no spare room, and the validator's tables.
fn memory_of_naga(source: &str) -> usize {
    let gl = Context::without_device();
    let module = gl.shader_naga_module(compile_in(&gl, source)).unwrap();
    let validate =
        || _ = Validator::new(ValidationFlags::all(), Capabilities::all()).validate(&module.clone()).unwrap();
    heap::usage_of(validate).peak
}

pub fn times() {
    const COUNT: usize = 2000;
    let kinds: [(_, Generator); 5] = [
        ("terms of a sum", sum),
        ("leaves of a balanced expression", balanced_expression),
        ("arms of an `else if` chain", else_if_chain),
        ("cases of a `switch`", switch),
        ("steps of a loop body, each with a jump", loop_body),
    ];
    for (name, generate) in kinds {
        let [large, small] = [10 * COUNT, COUNT].map(generate);
        let ten_small = || time(|| (0..10).for_each(|_| assert!(compile(&small)))) / 10;
        let times = best_of(5, || time(|| assert!(compile(&large))), ten_small);
        row(&format!("{} {name}, against {COUNT}", 10 * COUNT), times);
    }
}

pub fn memory() {
    const BYTES: usize = 14_000_000;
    let filled = |piece: &str| shader(&piece.repeat(BYTES / piece.len()));
    let sources = [
        ("statements as people write them", filled("    a = mix(a, normalize(v), 0.25) + v * 2.0;\n")),
        ("short statements", filled("a = a * 1.5 + v;\n")),
        ("statements with no blank, and names of one letter", filled("a=a*v+v;")),
    ];
    for (name, source) in sources {
        let peak = heap::usage_of(|| compile_and_link(&source)).peak;
        let row =
            |name: &str, peak| println!("| {name} | {} | | {} bytes to one |", mebibytes(peak), peak / source.len());
        row(&format!("14 MB of {name}: memory"), peak);
        row("control: only its naga module and naga's validator", memory_of_naga(&source));
    }
    let source = shader(&format!("bool b = {}true;", "!".repeat(16_000_000)));
    let peak = heap::usage_of(|| assert!(!compile(&source))).peak;
    println!("| refusing 16 million `!`: memory | {} | | |", mebibytes(peak));
}
