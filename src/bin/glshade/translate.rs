//! `glshade translate`

use std::io::IsTerminal;

use anyhow::{Context as _, Result, ensure};
use glshade::naga::{self, back, valid};
use glshade::wgpu::Backend;
use glshade::{Context, Diagnostic, ShaderType};

use crate::arguments::{Language, Translate};
use crate::{Verdict, program, report};

fn write(mut module: naga::Module, language: Language) -> Result<Vec<u8>> {
    let prepare = |module: &mut naga::Module, backend| {
        glshade::adapt_module(module, backend);
        naga::compact::compact(module, naga::compact::KeepUnused::No);
        valid::Validator::new(valid::ValidationFlags::all(), valid::Capabilities::all()).validate(module)
    };
    Ok(match language {
        Language::Wgsl => glshade::write_wgsl(module)?.into_bytes(),
        Language::Spirv => {
            let info = prepare(&mut module, Backend::Vulkan)?;
            let words = back::spv::write_vec(&module, &info, &Default::default(), None)?;
            words.into_iter().flat_map(u32::to_le_bytes).collect()
        }
        Language::Glsl => {
            let info = prepare(&mut module, Backend::Gl)?;
            let options = back::glsl::Options { version: back::glsl::Version::Desktop(450), ..Default::default() };
            let entry = back::glsl::PipelineOptions {
                shader_stage: module.entry_points[0].stage,
                entry_point: "main".to_owned(),
                multiview: None,
            };
            let mut text = String::new();
            back::glsl::Writer::new(&mut text, &module, &info, &options, &entry, Default::default())?.write()?;
            text.into_bytes()
        }
    })
}

/// One file is written on its own; several are linked first.
fn modules(flags: &Translate) -> Result<Option<Vec<(ShaderType, naga::Module)>>> {
    let (context, files) =
        (flags.program.compile.context_for(&Context::without_device(), &flags.program.files), flags.program.read()?);
    if let [only] = &files[..] {
        let (program, diagnostics) = program::compile(&context, &files)?;
        report::to_stderr(&diagnostics);
        if diagnostics.iter().any(Diagnostic::is_error) {
            return Ok(None);
        }
        ensure!(
            matches!(only.kind, ShaderType::Vertex | ShaderType::Fragment | ShaderType::Compute),
            "a {} shader is translated with the rest of its program",
            only.kind
        );
        return Ok(Some(vec![(only.kind, context.shader_naga_module(context.get_attached_shaders(program)?[0])?)]));
    }
    let Some(program) = program::build_and_report(&context, &files)? else { return Ok(None) };
    let linked = context.linked_program(program)?;
    Ok(Some(linked.stages().into_iter().filter_map(|stage| Some((stage, linked.naga_module(stage)?))).collect()))
}

pub fn run(flags: &Translate) -> Result<Verdict> {
    let Some(modules) = modules(flags)? else { return Ok(Verdict::Failed) };
    let several = modules.len() > 1;
    let binary_to_stdout = matches!(flags.to, Language::Spirv) && flags.output.is_none();
    ensure!(
        !binary_to_stdout || !(several || std::io::stdout().is_terminal()),
        "SPIR-V is binary, with one stage to a file; give -o"
    );
    for (stage, module) in modules {
        let bytes = write(module, flags.to).with_context(|| format!("cannot write the {stage} stage"))?;
        match &flags.output {
            Some(path) => {
                let suffix = format!(
                    "{}.{}",
                    stage.to_string().replace(' ', "-"),
                    path.extension().unwrap_or_default().to_string_lossy()
                );
                let path = if several { path.with_extension(suffix.trim_end_matches('.')) } else { path.clone() };
                std::fs::write(&path, bytes).with_context(|| format!("cannot write {}", path.display()))?;
            }
            None if several => report::print([format!("// {stage} stage\n").into_bytes(), bytes].concat())?,
            None => report::print(bytes)?,
        }
    }
    Ok(Verdict::Passed)
}
