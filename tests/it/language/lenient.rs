//! The lenient mode.

use glshade::CompileOptions;
use glshade::ShaderType::Fragment;

use super::{diagnostics_with, first_error};

fn lenient() -> CompileOptions {
    CompileOptions::default().with_lenient(true)
}

/// A version, and a source with one fault that some drivers tolerate.
#[rustfmt::skip]
const TOLERATED: &[(&str, &str)] = &[
    ("330", "float a;\n#extension GL_ARB_gpu_shader5 : enable"),
    ("330", "#extension GL_OES_standard_derivatives : require"),
    ("330", "#define A 1\n#define A 2\nfloat a[A - 1];"),
    ("330", "#define GL_FOG 1"),
    ("330", "#ifdef A B\n#endif"),
    ("330", "#if 1\n#else A\n#endif"),
    ("330", "#if 1\n#endif A"),
    ("330", "#line 2 \"a.h\""),
    ("300 es", "#if A\n#endif"),
    ("330", "uniform float u; const float a = u;"),
    ("330", "void f(float u) { const float a = u; }"),
    ("300 es", "uniform highp float u; highp float a = u;"),
    ("110", "const float a = sqrt(4.0); float b[int(a)];"),
    ("330", "uniform sampler2D s[2]; vec4 f(int i) { return texture(s[i], vec2(0)); }"),
    ("330", "uniform sampler2D s; vec4 f(ivec2 by) { return textureOffset(s, vec2(0), by); }"),
    ("450", "uniform sampler2D s; vec4 f() { return texture2D(s, vec2(0)); }"),
    ("120", "uniform sampler2D s; vec4 f() { return texture(s, vec2(0)); }"),
    ("450", "void f() { gl_FragColor = vec4(1); }"),
    ("450", "varying vec2 uv;"),
    ("330", "vec2 f(float a) { return a.xx; }"),
    ("330", "vec2 a = {1.0, 2.0};"),
    ("330", "layout(binding = 1) uniform sampler2D s;"),
    ("330", "in flat int a;"),
    ("120", "uint a;"),
    ("120", "int f(int a) { switch (a) { case 1: return a % 2; default: return 0; } }"),
    ("110", "precision highp float;"),
    ("110", "float a = 1;"),
    ("110", "float f(float a) { return a * 2; }"),
    ("110", "float f(float a) { return pow(a, 2); }"),
    ("110", "float f(float a) { return a > 0.0 ? a : 0; }"),
    ("110", "float f() { return 1; }"),
    ("330", "uint a = 1;"),
    ("100", "float a;"),
];

#[test]
fn a_tolerated_fault_is_an_error_that_names_the_mode_and_there_a_warning() {
    for (version, source) in TOLERATED {
        let source = format!("#version {version}\n{source}\nvoid main() {{}}");
        let error = first_error(Fragment, &source, CompileOptions::default());
        assert!(
            error.as_ref().is_some_and(|error| error.is_tolerable() && error.message.contains("--lenient")),
            "{source}: {error:?}"
        );
        let found = diagnostics_with(Fragment, &source, lenient());
        assert!(!found.is_empty() && !found.iter().any(glshade::Diagnostic::is_error), "{source}: {found:?}");
    }
}

#[test]
fn other_faults_stay_errors_and_do_not_name_it() {
    let sources = [
        "int a = 1.0;",
        "vec2 a = ivec3(1);",
        "uniform float u; uniform float v = u;",
        "uniform int u; void f() { float a[u]; }",
        "float f() { return sin(true); }",
        "int f() { return gl_VertexID; }",
    ];
    for source in sources.map(|source| format!("#version 330\n{source}")) {
        for options in [CompileOptions::default(), lenient()] {
            assert!(first_error(Fragment, &source, options).is_some_and(|error| !error.is_tolerable()), "{source}");
        }
    }
}

#[test]
fn valid_shaders_keep_their_meaning() {
    let sources = [
        "#version 120\nstruct uint { float flat; }; uint sample; float a, buffer[2]; float layout(float patch) { return patch; }",
        "#version 330\nfloat g(float a) { return a; } bool g(uint a) { return true; } float f() { return g(1); }",
        "#version 120\nbool texture(sampler2D s, vec2 uv) { return true; } uniform sampler2D s; bool f() { return texture(s, vec2(0)); }",
    ];
    for source in sources {
        assert_eq!(diagnostics_with(Fragment, source, lenient()), [], "{source}");
    }
}
