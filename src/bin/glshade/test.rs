//! `glshade test`

use std::path::PathBuf;

use anyhow::Result;
use glshade::{Context, shader_test};

use crate::arguments::Test;
use crate::{Verdict, batch, inputs, render};

pub fn run(flags: &Test) -> Result<Verdict> {
    let mut files: Vec<PathBuf> = Vec::new();
    for path in &flags.batch.paths {
        match path.is_dir() {
            true => files
                .extend(inputs::search(path, ".shader_test files", |file| inputs::has_suffix(file, "shader_test"))?),
            false => files.push(path.clone()),
        }
    }
    let context = Context::headless()?;
    context.set_compile_options(flags.rules.options());
    let jobs = files.into_iter().map(|file| (file.to_string_lossy().into_owned(), file)).collect();
    batch::run("glshade test", &flags.batch, &context, jobs, |path| {
        let name = path.to_string_lossy();
        let outcome = shader_test::run(&context, &name, inputs::read(path)?);
        if let (Some(folder), Some(frame)) = (&flags.save_frames, &outcome.frame) {
            // The whole path is in the name, since tests in different folders can share theirs.
            render::save(
                frame,
                &folder.join(format!("{}.png", name.replace(['/', '\\', ':'], "-").trim_start_matches(['-', '.']))),
            )?;
        }
        Ok(outcome.diagnostics)
    })
}
