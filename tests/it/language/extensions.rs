//! Extensions and subroutines: what is refused, and how.

use glshade::ShaderType::{Fragment, Vertex};
use glshade::{CompileOptions, Context, DiagnosticKind};

use super::first_error;

/// An extension that cannot work, a use of it, and the name of what is missing.
#[rustfmt::skip]
const UNSUPPORTED: &[(&str, &str, &str)] = &[
    ("GL_EXT_shader_framebuffer_fetch", "inout vec4 color;", "framebuffer fetch"),
    ("GL_EXT_ray_query", "void f() { rayQueryEXT query; }", "ray queries"),
    ("GL_EXT_buffer_reference", "layout(buffer_reference) buffer B { float a; };", "buffer references"),
    ("GL_ARB_sparse_texture2", "bool f() { return sparseTexelsResidentARB(0); }", "sparse textures"),
    ("GL_EXT_shader_explicit_arithmetic_types_int16", "u16vec2 a;", "16-bit integers"),
    ("GL_NV_shader_atomic_float64", "buffer B { double a; }; void f() { atomicAdd(a, 1.0lf); }", "64-bit values"),
];

#[test]
fn an_extension_that_cannot_work_is_named_if_it_is_required_or_used() {
    for (extension, usage, feature) in UNSUPPORTED {
        let error = |behavior, code| {
            let source =
                format!("#version 450\n#extension {extension} : {behavior}\n{code}\nvoid g(inout float a) {{}}");
            first_error(Fragment, &source, CompileOptions::default())
        };
        for error in [error("require", ""), error("enable", usage)] {
            let is_named = error
                .as_ref()
                .is_some_and(|error| error.kind == DiagnosticKind::Unsupported && error.message.contains(feature));
            assert!(is_named, "{extension}: {error:?}");
        }
        assert_eq!(error("enable", ""), None, "{extension}");
    }
}

#[rustfmt::skip]
const INVALID: &[(&str, &str)] = &[
    ("subroutine int K(); subroutine(K) float f() { return 1.0; }", "does not match its subroutine type"),
    ("subroutine void K(); subroutine(K) void f();", "definition"),
    ("subroutine void K(); subroutine(K) void f() {} void f(int a) {}", "overloaded"),
    ("subroutine void K(); subroutine uniform K k; void f() { k(1); }", "does not match `k()`"),
    ("subroutine void K(); subroutine uniform K k[2]; void f() { k(); }", "needs an index"),
    ("subroutine void K(); subroutine uniform K k; uint f() { return k; }", "can only be called"),
    ("subroutine void K(); subroutine uniform K k; subroutine(K) void f() { k(); }", "recursion"),
    ("layout(xfb_stride = 16) out float a; layout(xfb_buffer = 0, xfb_stride = 32) out;", "already 16"),
    ("layout(location = 0, component = 1) out double a;", "does not fit"),
    ("out float gl_ClipDistance[5]; void f() { gl_CullDistance[3] = 0.0; }", "together"),
    ("void f() { gl_Layer = 1; }", "GL_ARB_shader_viewport_layer_array"),
    ("#extension GL_ARB_gpu_shader_int64 : require\nint a = 1l;", "cannot initialize"),
];

#[test]
fn their_rules_are_checked() {
    for (source, expected) in INVALID {
        let error = first_error(Vertex, &format!("#version 450\n{source}"), CompileOptions::default());
        assert!(error.as_ref().is_some_and(|error| error.message.contains(expected)), "{source}: {error:?}");
    }
}

#[test]
fn es_gets_the_images_of_a_texture_extension() {
    for (extension, image) in
        [("GL_OES_texture_buffer", "imageBuffer"), ("GL_EXT_texture_cube_map_array", "imageCubeArray")]
    {
        let error = |behavior| {
            let source =
                format!("#version 310 es\n#extension {extension} : {behavior}\nlayout(r32f) uniform highp {image} i;");
            first_error(Fragment, &source, CompileOptions::default())
        };
        assert_eq!((error("enable"), error("disable").is_some()), (None, true));
    }
}

#[test]
fn subroutines_that_cannot_be_numbered_fail_to_link() {
    let cases = [
        (
            "layout(index = 1) subroutine(K) void f() {} layout(index = 1) subroutine(K) void g() {}",
            "an index of its own",
        ),
        (
            "layout(location = 0) subroutine uniform K a[2]; layout(location = 1) subroutine uniform K b;",
            "locations of its own",
        ),
        ("subroutine uniform K k; void f() { k(); }", "no subroutine that `k` can call"),
    ];
    for (code, expected) in cases {
        let source = format!("#version 450\nsubroutine void K(); {code} void main() {{ gl_Position = vec4(0); }}");
        assert_eq!(first_error(Vertex, &source, CompileOptions::default()), None);
        let error = Context::without_device().build_program(&[(Vertex, source)]).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn constants_fold() {
    let truths = [
        "-1 % 64 == 63 && 7 % -4 == -1 && -8 % 4 == 0",
        "(1l << 40) / 3l == 366503875925l && -1l >> 63 == -1l && 0xFFFFFFFFFFFFFFFFul / 2ul == 0x7FFFFFFFFFFFFFFFul",
        "max(9007199254740993l, 9007199254740992l) == 9007199254740993l && abs(-9007199254740993l) % 2l == 1l",
        "packUint2x32(uvec2(1, 2)) == 0x200000001ul && unpackInt2x32(-2l) == ivec2(-2, -1)",
        "doubleBitsToInt64(1.0lf) == 0x3FF0000000000000l && unpackDouble2x32(2.0lf) == uvec2(0, 0x40000000)",
        "mid3(1, 9, 4) == 4 && mid3(9.0, 4.0, 1.0) == 4.0 && min3(3u, 2u, 5u) == 2u && max3(3, 2, 5) == 5",
    ];
    let start =
        "#version 450\n#extension GL_ARB_gpu_shader_int64 : require\n#extension GL_AMD_shader_trinary_minmax : require";
    for truth in truths {
        let error = |test: &str| {
            first_error(Vertex, &format!("{start}\nfloat a[{test}({truth}) ? 1 : 0];"), Default::default())
        };
        assert_eq!(error(""), None, "{truth}");
        assert!(error("!").unwrap().message.contains("greater than zero"), "{truth}");
    }
}

#[test]
fn what_the_checker_rewrites_computes_the_right_values() {
    let outcome =
        glshade::shader_test::run(&crate::support::gpu(), "extensions", include_str!("extensions.shader_test"));
    assert!(outcome.passed(), "{:?}", outcome.diagnostics);
}
