//! Snapshots of what a user reads.

use glshade::ShaderType::{Fragment, Vertex};
use glshade::{Context, Diagnostic, Error};

use crate::support::*;

fn excerpts(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(Diagnostic::excerpt).collect::<Vec<_>>().join("\n")
}

fn fragment(source: &str) -> String {
    excerpts(&diagnostics(Fragment, source))
}

#[test]
fn several_errors_without_follow_on_noise() {
    insta::assert_snapshot!(fragment(
        "#version 330
struct Light { vec3 position; };
uniform Light light;
out vec4 color;
void main() {
    vec3 direction = normalize(lihgt.position);
    float level = dot(direction, light.positon) * lihgt.position.x;
    color = vec3(level);
}"
    ));
}

#[test]
fn several_syntax_errors() {
    insta::assert_snapshot!(fragment(
        "void main() {\n    float a = 1.0\n    float b = 2.0;\n    if (a > ) { b = 1.0; }\n    gl_FragColor = vec4(a);\n}\n"
    ));
}

#[test]
fn a_wrong_call_lists_the_candidates() {
    insta::assert_snapshot!(fragment(
        "#version 330\nfloat shade(vec3 normal) { return normal.z; }\nvoid main() { shade(vec2(0)); cross(vec2(0), vec2(1)); }"
    ));
}

#[test]
fn a_feature_of_another_version_says_how_to_get_it() {
    let sources = [
        "#version 120\nuniform sampler2D s;\nvoid main() { gl_FragColor = texture(s, vec2(0)); }",
        "#version 130\nlayout(location = 0) out vec4 color;",
        "precision mediump float;\nvoid main() { gl_FragColor = vec4(dFdx(1.0) * 2); }",
    ];
    insta::assert_snapshot!(sources.map(fragment).join("\n"));
}

#[test]
fn macro_expansions_are_followed() {
    insta::assert_snapshot!(fragment(
        "#version 330\n#define SCALE(v) ((v) * factor)\nvoid main() { float a = SCALE(2.0); }"
    ));
}

#[test]
fn a_link_error_shows_both_declarations() {
    let sources = [
        (Vertex, "#version 330\nout vec3 normal;\nvoid main() {}"),
        (Fragment, "#version 330\n\nin vec4 normal;\nvoid main() {}"),
    ];
    let Err(Error::Build(found)) = Context::without_device().build_program(&sources) else { panic!("it linked") };
    insta::assert_snapshot!(excerpts(&found));
}

#[test]
fn lines_follow_source_strings_line_directives_and_continuations() {
    let gl = Context::without_device();
    let shader = gl.create_shader(Fragment).unwrap();
    let strings = [
        "#version 330\n",
        "int a = \\\n  one;\n",
        "int b = two;\n#line 40 7\nint c = three;\nint d[__LINE__ == 41 && __FILE__ == 7 ? 1 : -1];",
    ];
    gl.shader_source_strings(shader, &strings).unwrap();
    gl.compile_shader(shader).unwrap();
    let log = gl.get_shader_info_log(shader).unwrap();
    assert_eq!(
        log.lines().map(|line| line.split(": ").next().unwrap()).collect::<Vec<_>>(),
        ["1:2(3)", "2:1(9)", "7:40(9)"]
    );
    let bytes = gl.get_shader_diagnostics(shader).unwrap()[0].location.clone().unwrap().bytes;
    assert_eq!(&strings.concat()[bytes], "one");
}
