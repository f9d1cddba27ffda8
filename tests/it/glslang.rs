//! Runs each shader of `tests/vulkan` twice in one host: as glslang's SPIR-V, and as glshade's module.
//!
//! A `.frag` file is drawn with the `.vert` file of its name, or with `screen.vert`. Comments such as
//! `// constants: 0=3`, `// views: 2` and `// tolerance: 0.004` set up its run, and a `.bin` file gives its uniforms.

mod host;

use std::path::{Path, PathBuf};
use std::process::Command;

use glshade::{CompileOptions, FileIncludes, ShaderType, wgpu};

use self::host::{Host, Run, SAMPLER_OFFSET};
use crate::support::{files_in, in_repository};

fn setting<'s>(source: &'s str, name: &str) -> Option<&'s str> {
    source.lines().find_map(|line| line.strip_prefix("// ")?.strip_prefix(name)?.strip_prefix(": "))
}

fn succeed(command: &mut Command) {
    let output = command.output().expect("the comparison needs Debian's `glslang-tools`");
    assert!(
        output.status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&[output.stdout, output.stderr].concat())
    );
}

/// wgpu gives no constants to SPIR-V that it passes through, so they are written into it.
fn reference(device: &wgpu::Device, path: &Path) -> wgpu::ShaderModule {
    let (file, source) = (tempfile::NamedTempFile::new().unwrap(), std::fs::read_to_string(path).unwrap());
    succeed(
        Command::new("glslangValidator")
            .args(["-V", "--target-env", "vulkan1.1", "-DREFERENCE", "-o"])
            .args([file.path(), path]),
    );
    if let Some(constants) = setting(&source, "constants") {
        let is_flag = |id: &str| source.contains(&format!("constant_id = {id}) const bool"));
        let written = |(id, value): (&str, &str)| {
            if is_flag(id) { format!("{id}:{}", value != "0") } else { format!("{id}:{value}") }
        };
        let values: Vec<String> = constants.split(' ').filter_map(|pair| pair.split_once('=')).map(written).collect();
        succeed(
            Command::new("spirv-opt")
                .args(["--set-spec-const-default-value", &values.join(" "), "-o"])
                .args([file.path(); 2]),
        );
    }
    let bytes = std::fs::read(file.path()).unwrap();
    let descriptor = wgpu::ShaderModuleDescriptorPassthrough {
        entry_points: vec![wgpu::PassthroughShaderEntryPoint { name: "main".into(), workgroup_size: (0, 0, 0) }].into(),
        spirv: Some(wgpu::util::make_spirv_raw(&bytes)),
        ..Default::default()
    };
    // SAFETY: glslang has made valid SPIR-V, and the shaders are written for the host's layouts.
    unsafe { device.create_shader_module_passthrough(descriptor) }
}

fn ours(device: &wgpu::Device, path: &Path) -> Result<wgpu::ShaderModule, String> {
    let options = CompileOptions::default().with_sampler_binding_offset(SAMPLER_OFFSET);
    let options = options.with_includes(FileIncludes::new([in_repository("tests/vulkan")]));
    glshade::create_shader_module(device, ShaderType::from_path(path).unwrap(), std::fs::read(path).unwrap(), &options)
        .map_err(|error| error.to_string())
}

fn compare(host: &Host, path: &Path) -> Result<(), String> {
    let source = std::fs::read_to_string(path).unwrap();
    let vertex = Some(path.with_extension("vert"))
        .filter(|own| own.exists())
        .unwrap_or_else(|| in_repository("tests/vulkan/screen.vert"));
    let stages =
        if ShaderType::from_path(path) == Some(ShaderType::Compute) { vec![path] } else { vec![&vertex, path] };
    let mut run = Run {
        views: setting(&source, "views").map_or(1, |views| views.parse().unwrap()),
        uniforms: std::fs::read(path.with_extension("bin")).unwrap_or_default(),
        ..Run::default()
    };
    let expected = host.run(&stages.iter().map(|path| reference(host.device(), path)).collect::<Vec<_>>(), &run);
    let constants = setting(&source, "constants")
        .into_iter()
        .flat_map(|all| all.split(' ').filter_map(|pair| pair.split_once('=')));
    run.constants = constants.map(|(id, value)| (id, value.parse().unwrap())).collect();
    let found = host.run(&stages.iter().map(|path| ours(host.device(), path)).collect::<Result<Vec<_>, _>>()?, &run);
    if expected.iter().all(|&value| value == 0.0) {
        return Err("the reference wrote nothing".to_owned());
    }
    let tolerance = setting(&source, "tolerance").map_or(1e-5, |tolerance| tolerance.parse().unwrap());
    let agree = |(a, b): (&f32, &f32)| a.to_bits() == b.to_bits() || (a - b).abs() <= tolerance * a.abs().max(1.0);
    match expected.iter().zip(&found).position(|pair| !agree(pair)) {
        Some(at) => Err(format!("number {at} is {}, and glslang's is {}", found[at], expected[at])),
        None => Ok(()),
    }
}

#[test]
#[ignore = "needs glslangValidator and spirv-opt; GLSHADE_VULKAN_CASES may name another folder of shaders"]
fn modules_compute_what_glslangs_do() {
    let (host, folder) = (
        Host::new(),
        std::env::var_os("GLSHADE_VULKAN_CASES").map_or_else(|| in_repository("tests/vulkan"), PathBuf::from),
    );
    let is_case =
        |path: &PathBuf| matches!(ShaderType::from_path(path), Some(ShaderType::Fragment | ShaderType::Compute));
    let cases: Vec<PathBuf> = files_in(folder).into_iter().filter(is_case).collect();
    let failures: Vec<_> =
        cases.iter().filter_map(|path| Some(format!("{}: {}", path.display(), compare(&host, path).err()?))).collect();
    println!("{} of {} agree", cases.len() - failures.len(), cases.len());
    assert!(failures.is_empty() && !cases.is_empty(), "{}", failures.join("\n"));
}
