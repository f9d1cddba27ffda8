//! Vulkan's dialect: its verdicts, which are glslang's, and how it is told from OpenGL's.

use std::process::Command;

use glshade::ShaderType::{self, Compute, Fragment, Vertex};
use glshade::{CompileOptions, Diagnostic, DiagnosticKind, Dialect};

use super::{diagnostics_with, first_error};

/// A stage, a source for `#version 450`, and part of the error that it must get, if any.
#[rustfmt::skip]
const VERDICTS: &[(ShaderType, &str, Option<&str>)] = &[
    (Vertex, "#if VULKAN != 100 || !GL_VERTEX_SHADER\n#error\n#endif", None),
    (Vertex, "int a;\n#extension GL_ARB_separate_shader_objects : enable", None),
    (Vertex, "#extension GL_OES_standard_derivatives : require", None),
    (Vertex, "#extension GL_EXT_ray_query : enable", None),
    (Vertex, "#extension GL_EXT_no_such_thing : require", Some("not supported")),
    (Vertex, "#pragma parameter GAIN \"Gain /* in \u{b0} // 50%\" 1.0 0.0 2.0 0.1\n#pragma stage vertex", None),
    (Vertex, "#define QUOTE(x) #x", None),
    (Vertex, "#define A 1\n#define A 2", Some("redefined")),
    (Vertex, "#ifdef A\n#endif A", Some("unexpected")),
    (Vertex, "void f(in out float a, int) { float g(); }", None),
    (Vertex, "void f(int a) { switch (a) { int b; case 1: b = a; default: } }", None),
    (Vertex, "void f() { for (int i = 0; ; ) { int i; } }", Some("already declared")),
    (Vertex, "float set, scalar, push_constant, float16_t;", None),
    (Vertex, "float sampler;", Some("keyword")),
    (Vertex, "int f() { return gl_VertexIndex + gl_InstanceIndex; }", None),
    (Vertex, "int f() { return gl_VertexID; }", Some("use `gl_VertexIndex`")),
    (Vertex, "int f() { return gl_InstanceID; }", Some("use `gl_InstanceIndex`")),
    (Vertex, "float f() { return gl_DepthRange.near; }", Some("does not have")),
    (Vertex, "#extension GL_EXT_multiview : require\nint f() { return gl_ViewIndex; }", None),
    (Vertex, "subroutine void kind();", Some("`subroutine`")),
    (Fragment, "void f() { gl_FragColor = vec4(1); }", Some("does not have")),

    (Vertex, "in vec2 a;", Some("needs `layout(location")),
    (Vertex, "out B { layout(location = 0) vec2 a; layout(location = 3) float b; };", None),
    (Vertex, "layout(location = 0) in mat2 a; layout(location = 1) in vec2 b;", Some("overlaps")),
    (Fragment, "layout(location = 0) in vec2 a; layout(location = 0, component = 2) in vec2 b;", None),
    (Fragment, "layout(location = 0, index = 0) out vec4 a; layout(location = 0, index = 1) out vec4 b;", None),

    (Vertex, "uniform float a;", Some("inside a block")),
    (Vertex, "uniform U { float a; };", Some("needs `layout(binding")),
    (Vertex, "layout(set = 1) uniform sampler2D s;", Some("needs `layout(binding")),
    (Vertex, "layout(binding = 0) uniform atomic_uint a;", Some("`atomic_uint`")),
    (Vertex, "layout(set = 3, binding = 500) uniform U { float a; }; float b = a;", None),
    (Vertex, "layout(binding = 0) uniform U { float a; }; const float b = a;", Some("constant expression")),
    (Vertex, "layout(binding = 0) uniform U { layout(offset = 16) float a; layout(offset = 0) vec3 b; };", None),
    (Vertex, "layout(binding = 0, shared) uniform U { float a; };", Some("`shared`")),
    (Vertex, "layout(binding = 0, std430) uniform U { float a; };", Some("GL_EXT_scalar_block_layout")),
    (Vertex, "#extension GL_EXT_scalar_block_layout : require\n\
        layout(binding = 0, scalar) uniform U { float a; layout(offset = 4) vec3 b; }; layout(binding = 1, std430) uniform V { float c; };", None),
    (Vertex, "layout(push_constant) uniform P { float a[2]; layout(offset = 8) float b; };", None),
    (Vertex, "layout(push_constant, set = 0) uniform P { float a; };", Some("no `set`")),
    (Vertex, "layout(push_constant) uniform P { float a; } p[2];", Some("array")),
    (Vertex, "layout(push_constant) uniform P { float a; }; layout(push_constant) uniform Q { float b; };", Some("only one")),
    (Vertex, "layout(push_constant) buffer P { float a; };", Some("does not apply")),

    (Fragment, "SEPARATE float f(texture2D u, sampler v) { return texture(sampler2DShadow(u, v), vec3(0)); }", None),
    (Fragment, "SEPARATE vec4 f() { return texture(samplerCube(t, s), vec3(0)); }", Some("made from a `textureCube`")),
    (Fragment, "SEPARATE vec4 f() { return texture(t, vec2(0)); }", Some("no overload")),
    (Fragment, "SEPARATE void g(sampler2D c) {} void f() { g(sampler2D(t, s)); }", Some("pass them apart")),
    (Fragment, "SEPARATE ivec2 f() { return textureSize(t, 0); }", Some("GL_EXT_samplerless_texture_functions")),
    (Fragment, "#extension GL_EXT_samplerless_texture_functions : require\nSEPARATE vec4 f() { return texelFetch(t, textureSize(t, 0), 0); }", None),
    (Fragment, "layout(binding = 0) uniform sampler2D s; vec4 f() { return texture2D(s, vec2(0)); }", Some("the function is `texture`")),
    (Fragment, "layout(binding = 0) uniform sampler2D s; vec4 f() { return textureOffset(s, vec2(0), ivec2(8)); }", Some("-8 to 7")),
    (Fragment, "layout(binding = 0) uniform sampler2D s[]; vec4 f(int i) { return texture(s[i], vec2(0)); }", Some("GL_EXT_nonuniform_qualifier")),
    (Fragment, "#extension GL_EXT_nonuniform_qualifier : require\nlayout(binding = 0) uniform sampler2D s[];\n\
        vec4 f(nonuniformEXT int i) { return texture(s[nonuniformEXT(i)], vec2(0)); }", None),
    (Fragment, "layout(binding = 0, input_attachment_index = 0) uniform subpassInput i; vec4 f() { return subpassLoad(i); }", None),
    (Fragment, "layout(binding = 0) uniform subpassInput i;", Some("input_attachment_index")),
    (Compute, "layout(binding = 0) uniform readonly image2D i;", Some("format")),
    (Compute, "#extension GL_EXT_shader_image_load_formatted : require\nlayout(binding = 0) uniform readonly image2D i;", None),

    (Vertex, "layout(constant_id = 0) const int N = 2; const int M = N * 2; float a[M]; void f() { const int K = M + 1; float b[K]; }", None),
    (Vertex, "layout(constant_id = 0) const bool B = true; void f() { B = false; }", Some("`const`")),
    (Vertex, "layout(constant_id = 0) const int N = 2; layout(constant_id = 0) const int M = 2;", Some("two constants")),
    (Vertex, "layout(constant_id = 0) const vec2 N = vec2(2);", Some("scalar")),
    (Vertex, "layout(constant_id = 0) int N = 2;", Some("does not apply")),
    (Compute, "layout(local_size_x_id = 0) in; layout(local_size_y = 2) in; shared float a[gl_WorkGroupSize.x * gl_WorkGroupSize.y];", None),

    (Vertex, "#extension GL_EXT_shader_explicit_arithmetic_types : require\n\
        float32_t f(f16vec2 h, int64_t l) { return dot(sin(h), h) * 2.hf + float(max(l, 1l)); }", None),
    (Vertex, "#extension GL_EXT_shader_explicit_arithmetic_types_float16 : require\nfloat16_t h = 1.0;", Some("cannot initialize")),
    (Compute, "#extension GL_KHR_shader_subgroup_arithmetic : require\nfloat f() { return subgroupInclusiveAdd(1.0) + gl_SubgroupID; }", None),
    (Compute, "#extension GL_KHR_shader_subgroup_basic : require\nbool f() { return subgroupAny(true); }", Some("GL_KHR_shader_subgroup_vote")),
    (Compute, "#extension GL_KHR_shader_subgroup_clustered : require\nint f() { return subgroupClusteredAdd(1, 3); }", Some("power of two")),
    (Vertex, "#extension GL_EXT_control_flow_attributes : require\nvoid f() { [[unroll, dependency_length(2)]] for (;;) {} }", None),
    (Vertex, "void f() { [[unroll]] for (;;) {} }", Some("GL_EXT_control_flow_attributes")),
    (Vertex, "#extension GL_EXT_debug_printf : require\nvoid f() { debugPrintfEXT(\"// \\\"%f\", 1.0); }", None),
    (Fragment, "#extension GL_EXT_terminate_invocation : require\nvoid f() { terminateInvocation; }", None),
];

fn complete(source: &str) -> String {
    let separate = "layout(binding = 0) uniform texture2D t; layout(binding = 1) uniform sampler s;";
    format!("#version 450\n{}\nvoid main() {{}}\n", source.replace("SEPARATE", separate))
}

fn vulkan() -> CompileOptions {
    CompileOptions::default().with_dialect(Dialect::Vulkan)
}

#[test]
fn each_case_gets_its_verdict() {
    for &(kind, source, expected) in VERDICTS {
        let error = first_error(kind, &complete(source), vulkan());
        let is_expected = |error: &Diagnostic| {
            matches!(error.kind, DiagnosticKind::Syntax | DiagnosticKind::Semantic)
                && expected.is_some_and(|part| error.to_string().contains(part))
        };
        assert!(error.as_ref().map_or(expected.is_none(), is_expected), "{source}: {error:?}");
    }
}

#[test]
#[ignore = "needs glslangValidator"]
fn glslang_gives_the_same_verdicts() {
    let folder = tempfile::tempdir().unwrap();
    for &(kind, source, expected) in VERDICTS {
        let path = folder.path().join(match kind {
            Vertex => "case.vert",
            Fragment => "case.frag",
            _ => "case.comp",
        });
        std::fs::write(&path, complete(source)).unwrap();
        let mut glslang = Command::new("glslangValidator");
        let output = glslang.current_dir(&folder).args(["-V", "--target-env", "vulkan1.1"]).arg(path).output().unwrap();
        assert_eq!(
            output.status.success(),
            expected.is_none(),
            "{source}: {}",
            String::from_utf8_lossy(&output.stdout)
        );
    }
}

/// Each is valid only in Vulkan's dialect, for another reason.
const ONLY_VULKAN: [&str; 8] = [
    "layout(set = 0, binding = 0) uniform U { float a; };",
    "layout(push_constant) uniform P { float a; };",
    "layout(constant_id = 1) const int N = 1;",
    "int f() { return gl_VertexIndex; }",
    "layout(binding = 0) uniform sampler s;",
    "layout(binding = 0) uniform utexture3D t;",
    "#extension GL_EXT_multiview : require",
    "#extension GL_EXT_multiview : enable\nint f() { return gl_ViewIndex; }",
];

#[test]
fn auto_takes_vulkan_for_what_only_it_has() {
    for source in ONLY_VULKAN.into_iter().chain(["#ifndef VULKAN\n#error\n#endif"]) {
        assert_eq!(first_error(Vertex, &complete(source), CompileOptions::default()), None, "{source}");
    }
    let mixed = first_error(
        Vertex,
        &complete("uniform float a; layout(push_constant) uniform P { float b; };"),
        Default::default(),
    );
    assert!(mixed.unwrap().message.contains("inside a block"));
}

#[test]
fn opengl_names_the_flag() {
    for source in ONLY_VULKAN {
        let error = first_error(
            Vertex,
            &complete(source),
            CompileOptions::default().with_dialect(Dialect::Gl).with_lenient(true),
        );
        assert!(error.as_ref().is_some_and(|error| error.message.contains("--dialect vulkan")), "{source}: {error:?}");
    }
}

#[test]
fn what_is_valid_for_opengl_stays_there() {
    let sources = [
        "const int set = 1; layout(location = (set)) in float sampler;",
        "struct sampler { float a; }; uniform sampler texture2D;",
        "uniform sampler { float push_constant; };",
        "#ifdef VULKAN\nlayout(set = 0, binding = 0)\n#endif\nuniform sampler2D s;",
        "#extension GL_EXT_nonuniform_qualifier : enable",
    ];
    for source in sources {
        // A loose uniform shows the dialect.
        let source = complete(&format!("{source}\nuniform float loose;"));
        assert_eq!(first_error(Vertex, &source, CompileOptions::default()), None, "{source}");
    }
}

#[test]
fn a_place_that_needs_a_constant_takes_the_hosts_value_or_warns() {
    let source = complete(
        "layout(constant_id = 7) const int N = 2; const int M = N + 1; float a[M], b[N]; void f() { a[4] = 0.0; }",
    );
    let found = diagnostics_with(Vertex, &source, vulkan());
    let messages: Vec<&str> = found.iter().map(|diagnostic| &*diagnostic.message).collect();
    assert!(
        matches!(messages[..], [warning, error] if warning.contains("--constant 7=") && error.contains("`float[3]`")),
        "{found:?}"
    );
    assert_eq!(diagnostics_with(Vertex, &source, vulkan().with_constant(7, 4)), []);
    assert!(
        first_error(Vertex, &source, vulkan().with_constant(7, 4.5)).unwrap().message.contains("does not fit `int`")
    );
}

#[test]
fn line_directives_name_files() {
    let source =
        complete("#line 20 \"lib/noise.h\"\n\n#line 30\nfloat a = b; layout(push_constant) uniform P { float c; };");
    let place = first_error(Vertex, &source, CompileOptions::default()).unwrap().location.unwrap();
    assert_eq!((place.label.as_deref(), place.line), (Some("lib/noise.h"), 30));
}
