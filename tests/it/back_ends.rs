//! The modules must also work on Metal, D3D12 and in browsers, so they go through naga's writers for those.

use std::path::Path;

use glshade::naga::{self, back, valid};
use glshade::{Context, ShaderType, shader_test, wgpu};

use crate::support::*;

fn write_everywhere(module: &naga::Module) -> Result<(), String> {
    let validate = |module| {
        valid::Validator::new(valid::ValidationFlags::all(), valid::Capabilities::all())
            .validate(module)
            .map_err(|error| format!("{error:?}"))
    };
    let info = validate(module)?;
    let metal = back::msl::Options { lang_version: (3, 1), ..Default::default() };
    back::msl::write_string(module, &info, &metal, &Default::default()).map_err(|error| format!("MSL: {error}"))?;
    let (mut text, options, pipeline) = (String::new(), Default::default(), Default::default());
    back::hlsl::Writer::new(&mut text, &options, &pipeline)
        .write(module, &info, None)
        .map_err(|error| format!("HLSL: {error}"))?;
    let wgsl = back::wgsl::write_string(module, &info, back::wgsl::WriterFlags::empty())
        .map_err(|error| format!("WGSL: {error}"))?;
    let parsed = naga::front::wgsl::parse_str(&wgsl).map_err(|error| format!("WGSL again: {error}"))?;
    validate(&parsed).map(drop)
}

/// The number of modules in a folder of shader tests, and the failures among them.
fn write_folder(folder: impl AsRef<Path>) -> (usize, Vec<String>) {
    let (gl, mut count, mut failures) = (Context::without_device(), 0, Vec::new());
    for path in files_in(folder) {
        // With no device, a test stops after its link.
        let Some(program) = shader_test::run(&gl, "", std::fs::read(&path).unwrap()).program else { continue };
        for module in program.stages().into_iter().map(|stage| program.naga_module(stage).unwrap()) {
            count += 1;
            failures.extend(write_everywhere(&module).err().map(|error| format!("{}: {error}", path.display())));
        }
    }
    (count, failures)
}

#[test]
fn our_shader_tests_pass_every_writer() {
    let (count, failures) = write_folder(in_repository("tests/shaders"));
    assert!(count > 20 && failures.is_empty(), "{count} modules: {failures:#?}");
}

#[test]
#[ignore = "needs the conformance cases, in the folder that GLSHADE_CASES names"]
fn conformance_modules_pass_every_writer() {
    let cases = std::env::var_os("GLSHADE_CASES").expect("GLSHADE_CASES");
    for group in ["raster", "reported", "compute", "geometry", "tessellation"] {
        let (count, failures) = write_folder(Path::new(&cases).join(group).join("run"));
        println!(
            "{group}: {} of {count} modules pass the MSL, HLSL and WGSL writers {failures:#?}",
            count - failures.len()
        );
        assert!(count > 0 && failures.len() * 100 <= count);
    }
}

#[test]
#[ignore = "needs programs: a `main.vert` and a `main.frag` in each subfolder of GLSHADE_PROGRAMS"]
fn given_programs_link_under_default_limits() {
    let gl = gpu_with_limits(wgpu::Limits::default());
    let folders = files_in(std::env::var_os("GLSHADE_PROGRAMS").expect("GLSHADE_PROGRAMS"));
    for folder in &folders {
        let sources = [(ShaderType::Vertex, "main.vert"), (ShaderType::Fragment, "main.frag")]
            .map(|(kind, name)| (kind, std::fs::read_to_string(folder.join(name)).unwrap()));
        let program = gl.build_program(&sources).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
        let linked = gl.linked_program(program).unwrap();
        for (stage, _) in sources {
            assert!(linked.module(stage).is_some());
            assert_eq!(write_everywhere(&linked.naga_module(stage).unwrap()), Ok(()), "{}", folder.display());
        }
    }
    println!("{} programs link, and pass the three writers", folders.len());
}
