//! Sources as people save them.

use glshade::ShaderType::Fragment;
use glshade::{CompileOptions, Context, DiagnosticKind, Dialect};

use crate::support::*;

const CLEAN: &str =
    "#version 330\n#define TINT vec4(0, 1, 0, 1)\nout vec4 color; // the output\nvoid main() {\n    color = TINT;\n}\n";

#[test]
fn every_way_of_saving_gives_the_same_pixels() {
    let gl = gpu();
    let commented = |bytes: &[u8]| [b"/* ", bytes, b" */ // ", bytes, b"\n", CLEAN.as_bytes()].concat();
    let variants: [Vec<u8>; 10] = [
        format!("\u{feff}{CLEAN}").into(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        format!("{CLEAN}\0").into(),
        CLEAN.trim_end().into(),
        format!("\n\n  \t{CLEAN}").into(),
        CLEAN.replace("TINT v", "TINT \\\r\n  v").replace("color =", "col\\\nor =").into(),
        commented(b"caf\xe9"),
        commented(b"\x83\x56\x83\x46\x81\x5b\x83\x5f"),
        commented("着色器".as_bytes()),
    ];
    for source in variants {
        gl.use_program(
            gl.build_program(&[(glshade::ShaderType::Vertex, FULL_SCREEN.as_bytes()), (Fragment, &source)]).unwrap(),
        )
        .unwrap();
        assert_eq!(one_pixel(&gl), GREEN, "{}", source.escape_ascii());
    }
}

#[test]
fn a_shift_jis_comment_that_ends_in_a_backslash_byte_does_not_swallow_the_next_line() {
    let source = [b"// \x95\x5c\nfloat a;\n".as_slice(), b"void main() { a = 1.0; }"].concat();
    assert_eq!(diagnostics(Fragment, source), []);
    assert_eq!(diagnostics(Fragment, "// 表\\\nnot code\nvoid main() {}"), []);
}

#[test]
fn line_numbers_do_not_depend_on_line_ends() {
    for end in ["\n", "\r\n", "\r"] {
        let found = diagnostics(Fragment, format!("\u{feff}{}", CLEAN.replace("= TINT", "= 1")).replace('\n', end));
        let location = found[0].location.as_ref().unwrap();
        assert_eq!((location.line, location.column), (5, 13));
    }
}

#[test]
fn pasted_typography_is_named() {
    for (character, name) in
        [('\u{201c}', "typographic quote"), ('\u{2212}', "minus sign"), ('\u{a0}', "no-break space")]
    {
        let found = diagnostics(Fragment, format!("void main() {{ float a = {character}1.0; }}"));
        assert!(found[0].kind == DiagnosticKind::Syntax && found[0].message.contains(name), "{found:?}");
    }
}

#[test]
fn keywords_of_other_languages_and_generated_names_are_free() {
    let gl = gpu();
    let fragment = "#version 330\nuniform float fn = 1.0; out vec4 fragment; struct device { float float4; };
        float let(device var) { return var.float4; }
        void main() { float u = 0.0, t1 = fn, g0 = u, vec2vec = 1.0; fragment = vec4(g0, let(device(t1)), u, vec2vec); }";
    use_pair(&gl, FULL_SCREEN, fragment);
    assert_eq!(one_pixel(&gl), GREEN);
}

#[test]
fn shader_text_cannot_drive_the_terminal() {
    let found = diagnostics(Fragment, "#error \x1b[2J\x07");
    for text in [found[0].to_string(), found[0].excerpt()] {
        assert!(!text.contains(['\x1b', '\x07']), "{text:?}");
    }
}

#[test]
fn the_dialect_decides_what_a_missing_version_means() {
    let es_only = "precision mediump float;\n#ifndef GL_ES\n#error\n#endif\nvoid main() {}";
    let guarded = "#ifdef GL_ES\nprecision mediump float;\n#endif\nvoid main() { gl_FragColor = gl_Color; }";
    for (dialect, expected) in
        [(Dialect::Auto, [true, true]), (Dialect::Gl, [false, true]), (Dialect::Es, [true, false])]
    {
        let gl = Context::without_device();
        gl.set_compile_options(CompileOptions::default().with_dialect(dialect));
        assert_eq!(
            [es_only, guarded].map(|source| gl.get_shader_compile_status(compiled(&gl, Fragment, source)).unwrap()),
            expected,
            "{dialect:?}"
        );
    }
}
