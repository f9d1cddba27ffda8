//! Valid GLSL computes the right values, and invalid GLSL is refused.

mod extensions;
mod lenient;
mod vulkan;
mod wide;

use glshade::ShaderType::{self, Compute, Fragment, Geometry, Vertex};
use glshade::{CompileOptions, Context, Diagnostic, DiagnosticKind, Error, shader_test};

use crate::support::*;

fn diagnostics_with(kind: ShaderType, source: &str, options: CompileOptions) -> Vec<Diagnostic> {
    let gl = Context::without_device();
    gl.set_compile_options(options);
    gl.get_shader_diagnostics(compiled(&gl, kind, source)).unwrap()
}

fn first_error(kind: ShaderType, source: &str, options: CompileOptions) -> Option<Diagnostic> {
    diagnostics_with(kind, source, options).into_iter().find(Diagnostic::is_error)
}

#[test]
fn shader_tests_pass() {
    let gl = gpu();
    let outcomes = files_in(in_repository("tests/shaders"))
        .into_iter()
        .map(|path| shader_test::run(&gl, &path.to_string_lossy(), std::fs::read(&path).unwrap()));
    let failures: Vec<String> = outcomes
        .filter(|outcome| !outcome.passed())
        .flat_map(|outcome| outcome.diagnostics)
        .map(|diagnostic| diagnostic.excerpt())
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn a_predefined_macro_is_there_however_it_is_first_named() {
    let first_uses = [
        "#define JOIN(a, b) a ## b\n#if JOIN(G, L_core_profile) != 1\n#error\n#endif",
        "#undef GL_ARB_texture_gather\n#if defined GL_ARB_texture_gather || !defined GL_core_profile\n#error\n#endif",
        "#extension GL_ARB_compatibility : enable\n#ifndef GL_core_profile\n#error\n#endif",
        "float sized[__VERSION__ == 330 ? 1 : -1];",
    ];
    for text in first_uses {
        assert_eq!(diagnostics(Fragment, format!("#version 330\n{text}\nvoid main() {{}}")), [], "{text}");
    }
}

#[test]
fn a_shader_test_fails_where_it_should() {
    let gl = gpu();
    let start = "[fragment shader]\nvoid main() { gl_FragColor = vec4(1); }\n[test]\ndraw rect -1 -1 1 2\n";
    let cases = [
        ("probe all rgba 1 1 1 1", DiagnosticKind::Probe),
        ("link error", DiagnosticKind::Probe),
        ("probe rgb 250 0 0 0 0", DiagnosticKind::Probe),
        ("paint it", DiagnosticKind::Syntax),
    ];
    for (command, kind) in cases {
        let outcome = shader_test::run(&gl, "t", format!("{start}{command}"));
        let seen: Vec<_> = outcome
            .diagnostics
            .iter()
            .map(|diagnostic| (diagnostic.kind, diagnostic.location.as_ref().unwrap().line))
            .collect();
        assert_eq!(seen, [(kind, 5)], "{command}");
    }
    let outcome = shader_test::run(
        &gl,
        "t",
        "[require]\nGLSL >= 1.30\n[fragment shader]\n\nvoid main() { x; }\n[test]\nlink error",
    );
    assert_eq!(outcome.diagnostics[0].location.as_ref().unwrap().line, 5);
}

/// A version, a stage, a source, and part of the error that it must get.
#[rustfmt::skip]
const INVALID: &[(&str, ShaderType, &str, &str)] = &[
    ("110", Vertex, "#if 1\n", "no `#endif`"),
    ("110", Vertex, "#define A 1\n#define A 2", "redefined"),
    ("110", Vertex, "#define S(x) #x", "no strings"),
    ("110", Vertex, "#define F(a, b) a\nint x = F(1);", "takes 2 argument"),
    ("100", Vertex, "#if UNKNOWN\n#endif", "not a macro"),
    ("110", Vertex, "void f() {\n#pragma debug(on)\n}", "outside functions"),
    ("110", Vertex, "int a;\n#extension GL_ARB_gpu_shader5 : enable", "before all declarations"),
    ("110", Vertex, "float goto;", "reserved word"),
    ("110", Vertex, "// Nothing.", "is empty"),
    ("110", Vertex, "float a = 1;", "never converts"),
    ("110", Vertex, "const float a = sin(1.0);", "constant expression"),
    ("120", Vertex, "int a = 1 % 2;", "#version 130"),
    ("120", Vertex, "float a[]; void f() { a[3] = 0.0; } float a[2];", "already indexed"),
    ("120", Vertex, "vec2 v; void f() { v.xx = v; }", "twice"),
    ("120", Vertex, "void g(); void f() { g(); } void g() { f(); }", "recursion"),
    ("120", Vertex, "vec4 gl_TexCoord[2];", "type or storage"),
    ("130", Vertex, "void f() { for (int i = 0; ; ) { int i; } }", "already declared"),
    ("130", Vertex, "void f(int i) { switch (i) { case 1: case 1: break; } }", "twice"),
    ("130", Vertex, "void f(float a, int b); void f(int a, float b); void g() { f(1, 1); }", "more than one"),
    ("130", Fragment, "in int i;", "`flat`"),
    ("130", Fragment, "out vec4 c; void main() { c = vec4(0); gl_FragColor = c; }", "both"),
    ("150", Vertex, "out Block { vec4 a; } b; vec4 Block;", "already declared"),
    ("150", Vertex, "out gl_PerVertex { vec4 gl_Position; }; void f() { gl_PointSize = 1.0; }", "redeclaration"),
    ("150", Geometry, "layout(lines) in; in vec4 a[3];", "2 vertices"),
    ("330", Vertex, "void f() { gl_Position = gl_Vertex; }", "compatibility"),
    ("330", Fragment, "uniform sampler2D s[2]; vec4 f(int i) { return texture(s[i], vec2(0)); }", "#version 400"),
    ("330", Vertex, "in flat vec4 a;", "must come before"),
    ("420", Fragment, "varying vec2 uv;", "`varying`"),
    ("430", Compute, "layout(rgba8) readonly uniform image2D i; void f() { imageStore(i, ivec2(0), vec4(0)); }", "`readonly`"),
    ("440", Vertex, "layout(std140) uniform B { layout(offset = 4) vec4 a; };", "multiple of 16"),
    ("440", Vertex, "layout(xfb_offset = 2) out float a;", "multiples of 4"),
    ("100", Fragment, "float a;", "no default precision"),
    ("100", Vertex, "uniform float u; float g = u;", "constant expression"),
    ("300 es", Vertex, "float sin(int a) { return 0.0; }", "redefine"),
    ("300 es", Vertex, "const int a = (1, 2);", "constant expression"),
];

#[test]
fn invalid_shaders_get_a_located_error() {
    for &(version, kind, source, expected) in INVALID {
        let found = diagnostics(kind, format!("#version {version}\n{source}\n"));
        let fits = |error: &glshade::Diagnostic| {
            matches!(error.kind, DiagnosticKind::Syntax | DiagnosticKind::Semantic)
                && error.location.is_some()
                && error.to_string().contains(expected)
        };
        assert!(found.iter().find(|diagnostic| diagnostic.is_error()).is_some_and(fits), "{source}: {found:?}");
    }
}

/// What the specification leaves open, or forbids, and Mesa takes.
#[rustfmt::skip]
const VALID: &[(&str, ShaderType, &str)] = &[
    ("110", Vertex, "float a = 1.0f; int b = min(1, abs(2)); float[2] c;;"),
    ("120", Vertex, "float a[]; float a[] = float[](1, 2); const float b = true ? 1.0 : gl_Vertex.x;"),
    ("120", Vertex, "#extension GL_ARB_separate_shader_objects : enable\nlayout(location = 1) out vec4 a;"),
    ("120", Fragment, "#extension GL_EXT_gpu_shader4 : enable\nuniform isampler2D s; varying out ivec4 c; void main() { unsigned int u = 1u; c = texture2DOffset(s, vec2(u), ivec2(1)); }"),
    ("330", Fragment, "uniform sampler2D s; varying vec2 uv; void main() { gl_FragColor = texture2D(s, uv); }"),
    ("400", Vertex, "uniform samplerCubeArrayShadow s; void main() { gl_Position = vec4(texture(s, vec4(1), 0.5)); }"),
    ("100", Fragment, "#extension GL_OES_EGL_image_external : require\nuniform samplerExternalOES s; void main() { gl_FragColor = texture2D(s, gl_PointCoord); }"),
    ("100", Vertex, "void f(inout float a[2]) {} void main() { float a[2]; f(a); }"),
    ("100", Fragment, "#extension GL_OES_standard_derivatives : require\n#extension GL_EXT_shader_texture_lod : require\n\
        #extension GL_EXT_frag_depth : require\n#extension GL_EXT_draw_buffers : require\n\
        #if !GL_EXT_frag_depth\n#error\n#endif\nprecision mediump float; uniform sampler2D s;\n\
        void main() { gl_FragDepthEXT = fwidth(gl_FragCoord.x); gl_FragData[2] = texture2DLodEXT(s, vec2(0), 1.0); }"),
    ("310 es", Compute, "layout(local_size_x = 1) in; layout(r32ui) uniform highp uimage2D i; void main() { imageStore(i, ivec2(0), imageLoad(i, ivec2(1))); }"),
];

#[test]
fn what_mesa_takes_compiles() {
    for &(version, kind, source) in VALID {
        let found = diagnostics(kind, format!("#version {version}\n{source}\n"));
        assert!(!found.iter().any(glshade::Diagnostic::is_error), "{source}: {found:?}");
    }
}

#[rustfmt::skip]
const MISMATCHED: &[(&str, &str, &str, &str)] = &[
    ("120", "varying vec2 a;", "varying vec2 a; void main() { gl_FragColor = a.xyxy; }", "never writes"),
    ("120", "", "varying vec2 a; void main() { vec2 b = a, c; c.x = b.y; gl_FragColor = c.xyxy; }", "no output"),
    ("120", "", "varying vec2 a; void f(out vec4 c) { c = a.xyxy; } void main() { f(gl_FragColor); }", "no output"),
    ("420", "", "in vec2 a; void f() { a; } void main() {}", "no output"),
    ("130", "flat out float a;", "in float a; void main() {}", "interpolation"),
    ("130", "flat out vec4 gl_FrontColor; void f() { gl_FrontColor = vec4(1); }", "void main() { gl_FragColor = gl_Color; }", "interpolation"),
    ("400", "out float a;", "sample in float a; void main() {}", "`sample`"),
    ("330", "uniform float u = 1.0;", "uniform float u = 2.0; void main() {}", "initializers"),
    ("330", "uniform B { float a; };", "uniform B { int a; }; void main() {}", "members"),
    ("330", "", "void f(); void main() { f(); }", "no attached shader defines"),
    ("330", "", "void f(); void unused() { f(); } void main() {}", "no attached shader defines"),
    ("330", "", "layout(location = 1) out vec4 a, b; void main() { a = b; }", "shares location"),
    ("430", "layout(location = 1) uniform float a[2];", "layout(location = 2) uniform float b; void main() {}", "location 2"),
    ("430", "buffer B { float a[]; float b; } c;", "void main() {}", "array size"),
    ("300 es", "uniform highp float u;", "uniform lowp float u; void main() {}", "precision"),
];

#[test]
fn an_input_with_no_output_is_a_warning_where_mesa_links() {
    let cases = [("120", "vec2 b = a; b.x += a.y; gl_FragColor = vec4(1);"), ("330", "gl_FragColor = a.xyxy;")];
    for (version, body) in cases {
        let gl = Context::without_device();
        let program = gl.build_program(&[
            (Vertex, format!("#version {version}\nvoid main() {{ gl_Position = vec4(0); }}")),
            (Fragment, format!("#version {version}\nvarying vec2 a; void main() {{ {body} }}")),
        ]);
        let log = gl.get_program_info_log(program.unwrap()).unwrap();
        assert!(log.contains("warning: the fragment input `a` is no output"), "{log}");
    }
}

#[test]
fn shaders_that_do_not_fit_fail_to_link() {
    for &(version, vertex, fragment, expected) in MISMATCHED {
        let sources = [
            (Vertex, format!("#version {version}\n{vertex} void main() {{ gl_Position = vec4(0); }}")),
            (Fragment, format!("#version {version}\n{fragment}")),
        ];
        let result = Context::without_device().build_program(&sources);
        assert!(
            matches!(&result, Err(Error::Build(found)) if found[0].kind == DiagnosticKind::Link && found[0].message.contains(expected)),
            "{fragment}: {result:?}"
        );
    }
}

#[test]
fn a_shader_without_main_may_call_an_undefined_function_where_nothing_reaches() {
    let library = (Vertex, "void missing(); void optional() { missing(); }");
    let link = |main| Context::without_device().build_program(&[library, (Vertex, main)]);
    assert!(link("void main() { gl_Position = vec4(0); }").is_ok());
    let error = link("void optional(); void unused() { optional(); } void main() { gl_Position = vec4(0); }");
    assert!(error.unwrap_err().to_string().contains("`missing()` is called"));
}

#[test]
fn what_wgpu_cannot_do_is_unsupported_and_named() {
    let cases = [
        ("#extension GL_ARB_shader_clock : require\nvoid main() {}", "clocks"),
        (
            "layout(r32i) uniform iimage2D i; void main() { gl_Position.x = imageAtomicAdd(i, ivec2(0), 1); }",
            "imageAtomicAdd",
        ),
    ];
    for (source, expected) in cases {
        let found = diagnostics(Vertex, format!("#version 450\n{source}"));
        assert!(found[0].kind == DiagnosticKind::Unsupported && found[0].message.contains(expected), "{found:?}");
    }
}
