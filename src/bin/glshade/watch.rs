//! `glshade check --watch`

use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Context, Result};
use notify::{RecursiveMode, Watcher};

use crate::{Verdict, inputs, report};

/// One save makes several events.
const QUIET: Duration = Duration::from_millis(100);

/// Runs `check` now and after each change, until the process is stopped.
pub fn run<'p>(paths: impl Iterator<Item = &'p PathBuf>, check: impl Fn() -> Result<Verdict>) -> Result<Verdict> {
    let (sender, changes) = mpsc::channel();
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        // Only what may be GLSL counts, or output that is redirected into the folder would start the next run.
        let is_source = |path: &PathBuf| {
            glshade::ShaderType::from_path(path).is_some()
                || ["glsl", "h", "inc", "glsli"].iter().any(|suffix| inputs::has_suffix(path, suffix))
        };
        if event.is_ok_and(|event| !event.kind.is_access() && event.paths.iter().any(is_source)) {
            _ = sender.send(());
        }
    })?;
    for path in paths {
        // Editors save by replacing the file, so it is the folder that is watched.
        let folder = if path.is_dir() { path } else { inputs::folder_of(path) };
        watcher
            .watch(folder, RecursiveMode::Recursive)
            .with_context(|| format!("cannot watch {}", folder.display()))?;
    }
    loop {
        if let Err(error) = check() {
            eprintln!("glshade: {}", report::printable(&format!("{error:#}")));
        }
        eprintln!("watching for changes");
        changes.recv()?;
        while changes.recv_timeout(QUIET).is_ok() {}
    }
}
