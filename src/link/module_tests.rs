//! Tests of what lowering and link generate, which the public API does not show.
//!
//! Each shader in `tests/lowering` has a snapshot of its lowered text and its WGSL. After a change that is meant,
//! `INSTA_UPDATE=always cargo test --lib snapshots` rewrites them.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use naga::valid::{Capabilities, ValidationFlags, Validator};

use super::{Linked, LocationRequests, Profile, SourceKernel, Variant, link};
use crate::compile::{self, Compiled};
use crate::diagnostic::{Source, info_log};
use crate::lower::{self, Harness, Target};
use crate::{CompileOptions, ShaderType, adapt_module, write_wgsl};

#[path = "../../tests/it/support/writers.rs"]
mod writers;

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn compile_text(kind: ShaderType, text: &[u8]) -> Arc<Compiled> {
    let source = Source::new(text.into(), &[], None);
    let outcome = compile::compile_shader(
        kind,
        source,
        &Arc::new(CompileOptions::default()),
        Target::for_link(Capabilities::all(), &wgpu::Limits::default()),
        compile::Validation::Now,
    );
    Arc::new(outcome.value.unwrap_or_else(|| panic!("{}", info_log(&outcome.diagnostics))))
}

fn compile_file(path: &Path) -> Arc<Compiled> {
    compile_text(ShaderType::from_path(path).unwrap(), &std::fs::read(path).unwrap())
}

fn linked(shaders: &[Arc<Compiled>]) -> Linked {
    let profile = Profile { capabilities: Capabilities::all(), limits: wgpu::Limits::default() };
    let outcome = link(shaders, &LocationRequests::default(), &profile);
    outcome.value.unwrap_or_else(|| panic!("{}", info_log(&outcome.diagnostics)))
}

/// One statement to a line, indented.
fn spaced(text: &str) -> String {
    let (mut out, mut depth, mut open_parentheses) = (String::new(), 0_usize, 0_i32);
    for character in text.chars() {
        depth -= usize::from(character == '}');
        open_parentheses += i32::from(character == '(') - i32::from(character == ')');
        if out.ends_with('\n') {
            out.push_str(&"    ".repeat(depth));
        }
        out.push(character);
        depth += usize::from(character == '{');
        if matches!(character, '{' | '}' | ';') && open_parentheses == 0 {
            out.push('\n');
        }
    }
    out
}

fn wgsl(mut module: naga::Module) -> String {
    naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
    let info = Validator::new(ValidationFlags::all(), Capabilities::all()).validate(&module).unwrap();
    naga::back::wgsl::write_string(&module, &info, naga::back::wgsl::WriterFlags::empty()).unwrap()
}

/// The part of a geometry stage that is printed from the user's code. The harness itself is plain files.
fn harnessed_text(geometry: Arc<Compiled>) -> String {
    let vertex = compile_text(ShaderType::Vertex, b"#version 330\nvoid main() { gl_Position = vec4(1.0); }");
    let linked = linked(&[vertex, geometry]);
    let stage = &linked.stages[1].stage;
    let harness = Harness { state: String::new(), code: String::new(), ..linked.emulations[1].harness(stage, false) };
    lower::lower(stage, Some(&harness), Target::for_link(Capabilities::all(), &wgpu::Limits::default())).text
}

#[test]
fn snapshots() {
    let paths = std::fs::read_dir(in_repository("tests/lowering")).unwrap().map(|entry| entry.unwrap().path());
    let shaders: Vec<PathBuf> = paths.filter(|path| ShaderType::from_path(path).is_some()).collect();
    assert!(!shaders.is_empty());
    for path in shaders {
        let (compiled, mut shown) = (compile_file(&path), String::new());
        match compiled.stage.kind {
            ShaderType::Geometry => shown = spaced(&harnessed_text(compiled)),
            _ => {
                _ = write!(
                    shown,
                    "{}\n// WGSL\n{}",
                    spaced(&compiled.lowered.text),
                    wgsl(compiled.standalone_module().unwrap())
                )
            }
        }
        insta::with_settings!({
            snapshot_path => in_repository("tests/lowering"), prepend_module_to_snapshot => false, omit_expression => true
        }, {
            insta::assert_snapshot!(path.file_stem().unwrap().to_str().unwrap(), shown);
        });
    }
}

#[test]
fn every_generated_stage_passes_every_writer() {
    let gallery = |name: &str| compile_file(&in_repository(&format!("shaders/gallery/{name}")));
    let geometry =
        "#version 400\nlayout(triangles) in; layout(points, max_vertices = 1) out; void main() { EmitVertex(); }";
    let around = |statement: &str| {
        let vertex = compile_text(ShaderType::Vertex, b"#version 330\nvoid main() { gl_Position = vec4(1.0); }");
        let text = format!(
            "#version 400\nlayout(triangles) in; layout(triangle_strip, max_vertices = 3) out;
            void main() {{ for (int i = 0; i < 3; i++) {{ {statement} gl_Position = gl_in[i].gl_Position; EmitVertex(); }} }}"
        );
        vec![vertex, compile_text(ShaderType::Geometry, text.as_bytes())]
    };
    let programs = [
        around(""),
        around("gl_Layer = gl_PrimitiveIDIn;"),
        ["galaxy.vert", "galaxy.frag"].map(gallery).to_vec(),
        ["normals.vert", "normals.geom", "normals.frag"].map(gallery).to_vec(),
        ["terrain.vert", "terrain.tesc", "terrain.tese", "terrain.frag"].map(gallery).to_vec(),
        [
            &["terrain.vert", "terrain.tesc", "terrain.tese"].map(gallery)[..],
            &[compile_text(ShaderType::Geometry, geometry.as_bytes())],
        ]
        .concat(),
    ];
    for program in programs {
        for (role, module) in linked(&program).modules(&Variant { emulated: true, ..Variant::default() }).unwrap() {
            assert_eq!(writers::write_everywhere(&module), Ok(()), "{role:?}");
        }
    }
    let captured = "#version 440\nlayout(xfb_offset = 0) out vec2 v; void main() { v = vec2(gl_VertexID); }";
    for module in linked(&[compile_text(ShaderType::Vertex, captured.as_bytes())]).feedback_modules().unwrap() {
        assert_eq!(writers::write_everywhere(&module), Ok(()));
    }
    for kernel in SourceKernel::ALL {
        assert_eq!(writers::write_everywhere(&kernel.module().unwrap()), Ok(()), "{kernel:?}");
    }
}

#[test]
fn tables_in_the_block_pass_every_writer() {
    let values: Vec<_> = (0..100).map(|at| format!("vec2({at}, 7777)")).collect();
    let text = format!(
        "#version 330\nuniform int i; out vec2 c; const vec2 t[] = vec2[]({}); void main() {{ c = t[i]; }}",
        values.join(",")
    );
    let linked = linked(&[compile_text(ShaderType::Fragment, text.as_bytes())]);
    let (_, module) = linked.modules_to_run(&Variant::default()).unwrap().pop().unwrap();
    assert_eq!(writers::write_everywhere(&module), Ok(()));
    let text = wgsl(module);
    assert!(text.contains("u.k0") && !text.contains(&7777.0_f32.to_bits().to_string()), "{text}");
}
