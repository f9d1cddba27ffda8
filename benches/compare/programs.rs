//! The programs that are measured.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

use glshade::ShaderType;

pub type Sources = Vec<(ShaderType, String)>;

pub struct Set {
    pub name: String,
    pub programs: Vec<Sources>,
}

pub fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    entries
        .map(|entry| entry.unwrap().path())
        .flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] })
        .collect()
}

/// Each `NAME.frag` under the folder, with the `NAME.vert` or the `screen.vert` beside it.
pub fn load(name: &str, folder: &Path) -> Set {
    let mut paths = files(folder);
    paths.retain(|path| path.extension().is_some_and(|suffix| suffix == "frag"));
    paths.sort();
    let pair = |path: &PathBuf| {
        let [own, shared, fragment] =
            [&path.with_extension("vert"), &path.with_file_name("screen.vert"), path].map(std::fs::read_to_string);
        Some(vec![(ShaderType::Vertex, own.or(shared).ok()?), (ShaderType::Fragment, fragment.ok()?)])
    };
    let programs: Vec<_> = paths.iter().filter_map(pair).collect();
    assert!(!programs.is_empty(), "{} has no programs", folder.display());
    Set { name: format!("{} {name} programs", programs.len()), programs }
}

/// The same program in text that no cache has seen.
pub fn unseen(sources: &Sources) -> Sources {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    sources
        .iter()
        .map(|(kind, text)| (*kind, format!("{text}\n// {}\n", NEXT.fetch_add(1, Ordering::Relaxed))))
        .collect()
}
