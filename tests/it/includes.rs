//! `#include`.

use glshade::{CompileOptions, Context, Diagnostic, DiagnosticKind, FileIncludes, ShaderType};

use crate::support::*;

/// Compiles `source` with `root/` of a new folder that has these files as the include root.
fn with_files(files: &[(&str, &str)], source: &str) -> Vec<Diagnostic> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink(folder.path(), folder.path().join("root/link")).unwrap();
    let gl = Context::without_device();
    gl.set_compile_options(CompileOptions::default().with_includes(FileIncludes::new([folder.path().join("root")])));
    gl.get_shader_diagnostics(compiled(&gl, ShaderType::Fragment, source)).unwrap()
}

#[test]
fn files_are_found_beside_their_includer_and_once_means_once() {
    let files = [
        ("root/lib/a.glsl", "#include \"b.glsl\" // beside\nfloat a() { return b(); }"),
        ("root/lib/b.glsl", "#pragma once\nfloat b() { return 1.0; }\n"),
    ];
    for extension in
        ["", "#extension GL_GOOGLE_include_directive : require", "#extension GL_ARB_shading_language_include : require"]
    {
        assert_eq!(
            with_files(
                &files,
                &format!("{extension}\n#include <lib/a.glsl>\n#include \"/lib/b.glsl\"\nvoid main() {{ a(); }}")
            ),
            []
        );
    }
}

#[test]
fn errors_are_located_in_the_file_that_has_them() {
    let found = with_files(&[("root/a.glsl", "\n\nfloat a = nope;")], "#include \"a.glsl\"\nfloat b = never;");
    let places: Vec<_> = found
        .iter()
        .map(|error| error.location.as_ref().unwrap())
        .map(|at| (at.label.as_deref().map(|label| label.ends_with("a.glsl")), at.line))
        .collect();
    assert_eq!(places, [(None, 2), (Some(true), 3)]);
}

#[test]
fn a_cycle_is_an_error_unless_guards_end_it() {
    let found = with_files(&[("root/a", "#include \"b\""), ("root/b", "#include \"a\"")], "#include \"a\"");
    assert!(found[0].message.contains("includes itself"), "{found:?}");
    assert_eq!(
        with_files(
            &[("root/a", "#ifndef A\n#define A\n#include \"b\"\nfloat a;\n#endif"), ("root/b", "#include \"a\"")],
            "#include \"a\""
        ),
        []
    );
}

#[test]
fn includes_nest_64_deep() {
    let chain = |length: usize| {
        let files: Vec<_> = (1..=length)
            .map(|at| {
                (format!("root/{at}"), if at < length { format!("#include \"{}\"", at + 1) } else { "float a;".into() })
            })
            .collect();
        with_files(
            &files.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect::<Vec<_>>(),
            "#include \"1\"",
        )
    };
    assert_eq!((chain(64), chain(65)[0].kind), (vec![], DiagnosticKind::Limit));
}

#[test]
fn nothing_is_read_outside_the_roots_or_without_a_resolver() {
    for path in ["../outside", "link/outside"] {
        let found = with_files(&[("root/a", ""), ("outside", "float a;")], &format!("#include \"{path}\""));
        assert!(found[0].message.starts_with("cannot include"), "{found:?}");
    }
    assert!(diagnostics(ShaderType::Fragment, "#include \"Cargo.toml\"")[0].message.contains("needs a resolver"));
}

#[test]
fn a_changed_include_is_read_again() {
    let (folder, gl) = (tempfile::tempdir().unwrap(), Context::without_device());
    gl.set_compile_options(CompileOptions::default().with_includes(FileIncludes::new([folder.path()])));
    for (text, status) in [("float a;", true), ("float", false)] {
        std::fs::write(folder.path().join("a"), text).unwrap();
        assert_eq!(gl.get_shader_compile_status(compiled(&gl, ShaderType::Fragment, "#include \"a\"")), Ok(status));
    }
}
