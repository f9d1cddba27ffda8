//! Sources that are too large or too deep are refused, and those just below work on a small stack.

use glshade::ShaderType::Fragment;
use glshade::{CompileOptions, Context, DiagnosticKind};

use crate::support::*;

/// Leaves `work` 2 MiB. A thread that asked for so little could be given the larger stack of one that has ended.
fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    const STACK: usize = 24 << 20;
    #[inline(never)]
    fn descend(top: usize, work: Box<dyn FnOnce()>) {
        let filler = std::hint::black_box([0_u8; 4096]);
        if top.abs_diff(filler.as_ptr().addr()) < STACK - (2 << 20) {
            descend(top, work)
        } else {
            work()
        }
        std::hint::black_box(&filler);
    }
    let start = || {
        let top = 0_u8;
        descend((&raw const top).addr(), Box::new(work));
    };
    std::thread::Builder::new().stack_size(STACK).spawn(start).unwrap().join().unwrap();
}

/// A shader whose `main` has `body`, and must leave `x` at 1 to be green.
fn shader(globals: &str, body: &str) -> String {
    format!(
        "#version 430\nuniform float one = 1.0; out vec4 c;\n{globals}\nvoid main() {{ float x = 0.0; {body} c = vec4(0, x == 1.0, 0, 1); }}"
    )
}

fn nested(open: &str, middle: &str, close: &str, depth: usize) -> String {
    [open.repeat(depth), middle.to_owned(), close.repeat(depth)].concat()
}

fn deep_shaders(depth: usize) -> Vec<String> {
    let structs: String = (1..depth).map(|level| format!("struct S{level} {{ S{} m; }};", level - 1)).collect();
    vec![
        shader("", &format!("x = {};", nested("(", "one", ")", depth))),
        shader("", &format!("x = {};", nested("abs(", "one", ")", depth))),
        shader("", &format!("x = {};", nested("one < 0.0 ? 0.0 : ", "one", "", depth))),
        shader("", &format!("x = {};", nested("- - ", "one", "", depth / 2))),
        shader("", &nested("{", "x = one;", "}", depth)),
        shader("#define F(a) a", &format!("x = {};", nested("F(", "one", ")", depth))),
        shader(&format!("#if {}\n#endif", nested("(", "1", ")", depth)), "x = one;"),
        shader(
            &format!("struct S0 {{ float m; }}; {structs}"),
            &format!("S{} s; s{1} = one; x = s{1};", depth - 1, ".m".repeat(depth)),
        ),
    ]
}

#[test]
fn what_is_over_a_limit_gets_a_limit_error() {
    on_small_stack(|| {
        let doubling: String = (1..40).map(|level| format!("#define M{level} M{0} M{0}\n", level - 1)).collect();
        let wide: String = (1..40).map(|level| format!("struct S{level} {{ S{} a, b; }};", level - 1)).collect();
        let row = "1.0, ".repeat(19);
        let tables: String = (1..5000)
            .map(|at| format!("float f{at}() {{ return float[]({row}{at}.0)[int(f{}())]; }}", at - 1))
            .collect();
        let large = [
            shader(&format!("float f0() {{ return one; }} {tables}"), "x = f4999();"),
            " ".repeat((16 << 20) + 1),
            format!("#define M0 x\n{doubling}M39"),
            format!("#define P(a) a##a\n#define Q(a) P(a)\n{}", nested("Q(", "x", ")", 60)),
            shader("float a[2000000];", ""),
            shader("float a[2000][2000];", ""),
            shader("buffer B { vec4 a[20000000]; };", ""),
            shader("buffer B { float a; } b[2000000];", ""),
            shader("buffer B { float a[2000000], b[2000000]; };", "a = b;"),
            shader("buffer B { float a[2000000]; }; float b[2000000];", ""),
            shader("float a[];", "a[2000000000] = 1.0;"),
            shader(&format!("struct S0 {{ vec4 m; }}; {wide}"), ""),
            shader("", &nested("if (one > 0.0) ", "x = one;", "", 300)),
        ];
        for source in deep_shaders(300).into_iter().chain(deep_shaders(20_000)).chain(large) {
            let found = diagnostics(Fragment, &source);
            assert_eq!(
                found.first().map(|error| error.kind),
                Some(DiagnosticKind::Limit),
                "{}",
                &source[..source.len().min(200)]
            );
        }
    });
}

#[test]
fn limits_can_be_changed() {
    let gl = Context::without_device();
    let mut options = CompileOptions::default();
    options.limits.variable_components = 8;
    gl.set_compile_options(options);
    let statuses = ["vec4 a[2];", "vec4 a[3];"]
        .map(|source| gl.get_shader_compile_status(compiled(&gl, Fragment, source)).unwrap());
    assert_eq!(statuses, [true, false]);
}

#[test]
fn what_is_below_the_limits_draws_on_a_small_stack() {
    on_small_stack(|| {
        let gl = gpu();
        let calls: String = (1..300).map(|level| format!("float f{level}() {{ return f{}(); }}", level - 1)).collect();
        let long = [
            shader("", &format!("x = one{} - 999.0;", " + one".repeat(999))),
            shader("", &format!("x = ({}one);", "x += 1.0, ".repeat(2000))),
            shader(
                "",
                &format!(
                    "{} x = one;",
                    (2..600).map(|value| format!("if (one == {value}.0) x = 5.0; else ")).collect::<String>()
                ),
            ),
            shader(&format!("float f0() {{ return one; }} {calls}"), "x = f299();"),
            shader("", &nested("if (one > 0.0) {", "x = one;", "}", 40)),
        ];
        for source in deep_shaders(250).into_iter().chain(long) {
            use_pair(&gl, FULL_SCREEN, &source);
            assert_eq!(one_pixel(&gl), GREEN, "{}", &source[..200]);
        }
        // lavapipe would take half a minute to make a pipeline of this one.
        use_pair(&gl, FULL_SCREEN, &shader("", &format!("x = one{};", " + one".repeat(9999))));
    });
}

#[test]
fn deep_control_flow_links_on_a_small_stack() {
    on_small_stack(|| {
        let gl = gpu();
        let chain = "if (one < 0.0) x = 2.0; else ".repeat(8) + "{";
        for open in ["if (one > 0.0) {", "while (x < one) {", "switch (int(one)) { default:", &chain] {
            use_pair(&gl, FULL_SCREEN, &shader("", &nested(open, "x = one;", "}", 250)));
        }
    });
}

#[test]
fn many_globals_are_still_shared_between_functions() {
    let gl = gpu();
    let each = |text: &str| (1..=70).map(|at| text.replace('@', &at.to_string())).collect::<String>();
    let globals = each(
        "float a@ = one * @.0, b@[2]; const float k@[2] = float[](9.0, @.0);
         void f@() { float kept = a@; for (int i = 0; i < 2; i++) b@[i] += kept - k@[int(one)] + one; }",
    );
    use_pair(&gl, FULL_SCREEN, &shader(&globals, &(each("b@[1] = 0.0; f@(); f@(); x += b@[1];") + "x -= 139.0;")));
    assert_eq!(one_pixel(&gl), GREEN);
}

#[test]
fn a_long_function_can_leave_from_anywhere() {
    let gl = gpu();
    let steps = |jump: &str| -> String {
        (1..400).map(|at| format!("count += 1; if (n == {at}) {{ {} }}", jump.replace('@', &at.to_string()))).collect()
    };
    let find = format!("vec2 find(int n, inout int count) {{ {} return vec2(-1); }}", steps("return vec2(@, one);"));
    let calls = "int count = 0; vec2 sum = find(int(one) * 250, count) + find(int(one) * 1000, count);
        x = float(sum == vec2(249, 0) && count == 250 + 399);";
    use_pair(&gl, FULL_SCREEN, &shader(&find, calls));
    assert_eq!(one_pixel(&gl), GREEN);
    for (n, expected) in [(250, NOTHING), (1000, GREEN)] {
        let body = format!("int count = 0, n = int(one) * {n}; {} x = float(count == 399);", steps("discard;"));
        use_pair(&gl, FULL_SCREEN, &shader("", &body));
        assert_eq!(one_pixel(&gl), expected);
    }
}

#[test]
fn long_loops_chains_switches_and_expressions_keep_their_meaning() {
    let gl = gpu();
    let each = |text: &str| (1..=240).map(|at| text.replace('@', &at.to_string())).collect::<String>();
    let cases = each("case @: int t@ = @; count += t@ * m; if (@ == m * 150) break; if (@ == m * 201) continue;");
    let chain = each("if (n-- == @ * m) { count += @ * m; if (m > 1) return; } else ");
    let mut tree = "m".to_owned();
    (0..10).for_each(|_| tree = format!("({tree} * m + {tree})"));
    for (body, expected) in [
        // The rounds leave at steps 100, 200 and 230.
        (
            format!(
                "for (int i = 1; i < 9; i++) {{ {} }}",
                each("count += m; if (@ == i * 100) continue; if (@ == 230 * m) break;")
            ),
            530,
        ),
        (
            format!(
                "for (n = 149; n < 300; n += 51) {{ switch (n) {{ case 0: default: count += 7; break; {cases} }} count++; }}"
            ),
            709,
        ),
        (format!("for (int i = 0; i < 3 * m; i++) {{ n = int[](9, 239, 0)[i]; {chain} count += n; }}"), 5 + 120 - 240),
        (format!("count = n{} + {tree};", each(" + (n += m) * 2 - n - n + m")), 240 + 1024),
    ] {
        let body = format!("int m = int(one), n = 0, count = 0; {body} x = float(count == {expected});");
        use_pair(&gl, FULL_SCREEN, &shader("", &body));
        assert_eq!(one_pixel(&gl), GREEN, "{}", &body[..100]);
    }
}

#[test]
fn a_very_long_function_can_leave_from_a_part_of_a_part() {
    let gl = gpu();
    // The driver folds the filling away.
    let filling = "k = k + 1 - 1 + 2 - 2 + 3 - 3 + 4 - 4;".repeat(400);
    let find = format!(
        "int find(int n) {{ int k = 0; for (int i = 0; i < 9 * n; i++) {{
            {filling} int kept = k + 1; if (i == 0) continue; {filling} k += kept; if (i == 2 && n == 1) break;
            {filling} if (i == 3) return k * 10; }} return k; }}"
    );
    use_pair(&gl, FULL_SCREEN, &shader(&find, "x = float(find(int(one)) == 3 && find(int(one) * 2) == 70);"));
    assert_eq!(one_pixel(&gl), GREEN);
}

#[test]
fn a_late_member_of_a_wide_uniform_is_found() {
    let gl = gpu();
    let members: String = (0..40).map(|at| format!("vec3 v{at}; float f{at};")).collect();
    let globals = format!("struct Wide {{ {members} }}; uniform Wide wide;");
    let program = use_pair(&gl, FULL_SCREEN, &shader(&globals, "x = wide.f30 - wide.v39.y;"));
    gl.set_uniform(program, "wide.f30", 8.0_f32).unwrap();
    gl.set_uniform(program, "wide.v39", [5.0_f32, 7.0, 9.0]).unwrap();
    assert_eq!(one_pixel(&gl), GREEN);
}

#[test]
fn a_long_function_keeps_its_meaning() {
    let gl = gpu();
    let steps: String = (1..1500)
        .map(|at| {
            format!(
                "float a{at} = a{} + one; sum[{}] += 1; if (a{at} < 0.0) {};",
                at - 1,
                at % 3,
                if at % 400 == 0 { "return" } else { "x = 9.0" }
            )
        })
        .collect();
    use_pair(
        &gl,
        FULL_SCREEN,
        &shader(
            "",
            &format!(
                "float a0 = 0.0; int sum[3] = int[](0, 0, 0); {steps} x += a1499 - a7 - sum[0] - sum[1] - sum[2] + 8.0;"
            ),
        ),
    );
    assert_eq!(one_pixel(&gl), GREEN);
}

/// A shader of this size keeps neither its code nor a second copy of its module.
#[test]
fn a_large_shader_can_be_linked_again_and_in_any_way() {
    use glshade::ShaderType::{Geometry, Vertex};
    let gl = Context::without_device();
    let link = |shaders: &[glshade::Shader]| {
        let program = gl.create_program().unwrap();
        shaders.iter().for_each(|&shader| gl.attach_shader(program, shader).unwrap());
        gl.link_program(program).unwrap();
        program
    };
    let large = |globals: &str, end: &str| {
        let body = "x = x * 1234567.0 + 7654321.0;".repeat(10_000);
        format!("#version 120\n{globals} void main() {{ float x = 1.0; {body} {end} }}")
    };
    let vertex = compiled(
        &gl,
        Vertex,
        large("const float k = 2.0; uniform vec2 at = vec2(k, 3);", "gl_Position = at.xyxy * x;"),
    );
    let [first, second] = [(); 2].map(|()| link(&[vertex]));
    let module = |program| gl.linked_program(program).unwrap().naga_module(Vertex).unwrap();
    assert!(glshade::write_wgsl(module(first)).unwrap() == glshade::write_wgsl(module(second)).unwrap());
    let at = gl.get_uniform_location(second, "at").unwrap().unwrap();
    assert_eq!(gl.get_uniform::<f32>(second, at).unwrap(), [2.0, 3.0]);

    let beside = compiled(&gl, Vertex, "#version 120\nuniform vec2 at = vec2(2, 4);");
    let log = gl.get_program_info_log(link(&[vertex, beside])).unwrap();
    assert!(log.contains("their initializers"), "{log}");
    let beside = compiled(&gl, Vertex, "#version 120\nuniform vec2 at = vec2(2, 3);");
    let geometry = "#version 150\nlayout(points) in; layout(points, max_vertices = 1) out;
        void main() { gl_Position = gl_in[0].gl_Position; EmitVertex(); }";
    for other in [beside, compiled(&gl, Geometry, geometry)] {
        let program = link(&[vertex, other]);
        assert!(gl.get_program_link_status(program).unwrap(), "{}", gl.get_program_info_log(program).unwrap());
    }

    let silent = compiled(&gl, Vertex, "#version 120\nvarying float v; void main() { gl_Position = vec4(0); }");
    let reader = compiled(&gl, Fragment, large("varying float v;", "gl_FragColor = vec4(x * v);"));
    let log = gl.get_program_info_log(link(&[silent, reader])).unwrap();
    assert!(log.contains("error") && log.contains("`v`"), "{log}");
}
