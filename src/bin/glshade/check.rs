//! `glshade check`

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
use glshade::{Context, Diagnostic, DiagnosticKind, ShaderType};

use crate::arguments::Check;
use crate::program::{self, ShaderFile};
use crate::{Verdict, batch, inputs, shadertoy, vertex_stage, watch};

pub fn run(flags: &Check) -> Result<Verdict> {
    let context = match flags.no_device {
        true => Context::without_device(),
        false => Context::headless().unwrap_or_else(|error| {
            eprintln!("glshade: {error}; giving naga's verdict alone");
            Context::without_device()
        }),
    };
    let once = || {
        batch::run("glshade check", &flags.batch, &context, jobs(flags)?, |(root, files)| {
            check(&context, flags, root.as_ref(), files)
        })
    };
    if flags.watch { watch::run(flags.batch.paths.iter().chain(&flags.compile.include), once) } else { once() }
}

/// The path without its stage's suffix, which is what the files of one program share.
fn stem(path: &Path) -> PathBuf {
    let path = if inputs::has_suffix(path, "glsl") { path.with_extension("") } else { path.to_owned() };
    path.with_extension("")
}

/// The folder that was searched, if any, and the files to check together.
type Job = (Option<PathBuf>, Vec<PathBuf>);

fn jobs(flags: &Check) -> Result<Vec<(String, Job)>> {
    let (folders, files): (Vec<&PathBuf>, Vec<&PathBuf>) = flags.batch.paths.iter().partition(|path| path.is_dir());
    let name = |path: &Path| path.to_string_lossy().into_owned();
    let mut jobs: Vec<(String, Job)> = match files.first() {
        Some(first) if flags.link => vec![(name(first), (None, files.into_iter().cloned().collect()))],
        _ => files.into_iter().map(|file| (name(file), (None, vec![file.clone()]))).collect(),
    };
    for folder in folders {
        let wanted = |path: &Path| {
            ShaderType::from_path(path).is_some() || (flags.compile.stage.is_some() && inputs::has_suffix(path, "glsl"))
        };
        let mut groups: BTreeMap<PathBuf, Vec<PathBuf>> = BTreeMap::new();
        for file in inputs::search(folder, "shader files", wanted)? {
            groups.entry(if flags.link { stem(&file) } else { file.clone() }).or_default().push(file);
        }
        jobs.extend(groups.into_iter().map(|(path, files)| (name(&path), (Some(folder.clone()), files))));
    }
    Ok(jobs)
}

fn check(context: &Context, flags: &Check, root: Option<&PathBuf>, paths: &[PathBuf]) -> Result<Vec<Diagnostic>> {
    let context = flags.compile.context_for(context, root.into_iter().chain(paths));
    let mut files = paths.iter().map(|path| ShaderFile::read(path, &flags.compile)).collect::<Result<Vec<_>>>()?;
    if flags.shadertoy && files.iter_mut().any(shadertoy::complete) && flags.link {
        vertex_stage::add_if_alone(&context, &mut files)?;
    }
    let (program, mut diagnostics) =
        if flags.link { program::compile_and_link(&context, &files)? } else { program::compile(&context, &files)? };
    if !flags.link && context.device().is_some() && !diagnostics.iter().any(Diagnostic::is_error) {
        let refusals =
            context.get_attached_shaders(program)?.into_iter().filter_map(|shader| context.shader_module(shader).err());
        diagnostics.extend(refusals.map(|error| {
            Diagnostic::error(DiagnosticKind::Unsupported, format!("the device cannot run this shader: {error}"))
        }));
    }
    context.delete_program(program)?;
    Ok(diagnostics)
}
