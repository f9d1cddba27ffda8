//! Vulkan-style shaders, one at a time, beside the other front ends that a wgpu renderer can use.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use glshade::naga::{self, valid};
use glshade::{CompileOptions, FileIncludes, ShaderType, wgpu};

use crate::measure::{best_of, row, time};
use crate::programs::files;

/// shaderc compiles each shader this often in one process, so that its start hardly counts.
const REPEATS: u32 = 20;

struct Shader {
    path: PathBuf,
    stage: ShaderType,
    source: String,
}

impl Shader {
    fn parse_with_naga(&self) -> Option<naga::Module> {
        let stage = match self.stage {
            ShaderType::Vertex => naga::ShaderStage::Vertex,
            ShaderType::Fragment => naga::ShaderStage::Fragment,
            _ => naga::ShaderStage::Compute,
        };
        naga::front::glsl::Frontend::default().parse(&stage.into(), &self.source).ok()
    }

    fn validate_with_naga(&self) -> Option<valid::ModuleInfo> {
        valid::Validator::new(valid::ValidationFlags::all(), valid::Capabilities::all())
            .validate(&self.parse_with_naga()?)
            .ok()
    }
}

/// The mean over the shaders of the best time of each side.
fn mean(shaders: &[&Shader], ours: impl Fn(&Shader), peer: impl Fn(&Shader)) -> [Duration; 2] {
    let times: Vec<_> =
        shaders.iter().map(|shader| best_of(100, || time(|| ours(shader)), || time(|| peer(shader)))).collect();
    [0, 1].map(|side| times.iter().map(|times| times[side]).sum::<Duration>() / shaders.len() as u32)
}

fn process_time(command: &mut Command) -> Duration {
    let folder = tempfile::tempdir().unwrap();
    let mut once = || {
        let start = Instant::now();
        let output = command.current_dir(&folder).output().expect("glslangValidator and glslc are needed");
        assert!(output.status.success(), "{command:?}: {output:?}");
        start.elapsed()
    };
    once().min(once())
}

pub fn run(device: &wgpu::Device, folder: &Path) {
    let load = |path: PathBuf| {
        Some(Shader {
            stage: ShaderType::from_path(&path)?,
            source: std::fs::read_to_string(&path).ok()?,
            path: path.canonicalize().ok()?,
        })
    };
    let shaders: Vec<_> = files(folder).into_iter().filter_map(load).collect();
    let options = CompileOptions::default().with_includes(FileIncludes::new([folder]));
    let to_naga = |shader: &Shader| _ = glshade::compile_to_naga(shader.stage, &shader.source, &options).unwrap();
    let to_wgpu =
        |shader: &Shader| _ = glshade::create_shader_module(device, shader.stage, &shader.source, &options).unwrap();

    let (all, count) = (Vec::from_iter(&shaders), shaders.len() as u32);
    let taken: Vec<_> = shaders.iter().filter(|shader| shader.validate_with_naga().is_some()).collect();
    if !taken.is_empty() {
        let naga_to_wgpu = |shader: &Shader| {
            let source = wgpu::ShaderSource::Naga(Cow::Owned(shader.parse_with_naga().unwrap()));
            _ = device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        };
        let those = format!("the {} of {count} Vulkan-style shaders that naga takes", taken.len());
        row(
            &format!("`create_shader_module`, mean of {those}, against naga alone"),
            mean(&taken, to_wgpu, naga_to_wgpu),
        );
        row(
            "`compile_to_naga`, against naga's front end and validator",
            mean(&taken, to_naga, |shader| _ = shader.validate_with_naga()),
        );
    }

    let [ours, _] = mean(&all, to_naga, |_| ());
    let glslang = |shader: &Shader| {
        process_time(Command::new("glslangValidator").args(["-V", "--target-env", "vulkan1.1"]).arg(&shader.path))
    };
    row(
        &format!("`compile_to_naga`, mean of all {count}, against a `glslangValidator -V` process"),
        [ours, shaders.iter().map(glslang).sum::<Duration>() / count],
    );
    let paths = shaders.iter().map(|shader| &shader.path).cycle().take((count * REPEATS) as usize);
    let shaderc = process_time(Command::new("glslc").args(["-c", "--target-env=vulkan1.1"]).args(paths));
    row("the same, against shaderc in one process for all", [ours, shaderc / (count * REPEATS)]);
}
