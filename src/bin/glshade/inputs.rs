//! Finds and reads the files that a command is given.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

/// Reads a file. UTF-16 with a byte-order mark becomes UTF-8; all else is left as it is.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    let (unit, body): (fn([u8; 2]) -> u16, _) = match bytes.as_slice() {
        [0xff, 0xfe, body @ ..] => (u16::from_le_bytes, body),
        [0xfe, 0xff, body @ ..] => (u16::from_be_bytes, body),
        _ => return Ok(bytes),
    };
    let units: Vec<u16> = body.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect();
    Ok(String::from_utf16_lossy(&units).into_bytes())
}

/// The files below a folder that are `wanted`, in the order of their names.
pub fn search(folder: &Path, what: &str, wanted: impl Fn(&Path) -> bool) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in walkdir::WalkDir::new(folder).sort_by_file_name() {
        let path = entry.with_context(|| format!("cannot search {}", folder.display()))?.into_path();
        if wanted(&path) && path.is_file() {
            found.push(path);
        }
    }
    if found.is_empty() {
        bail!("there are no {what} in {}", folder.display());
    }
    Ok(found)
}

pub fn has_suffix(path: &Path, suffix: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(suffix))
}

/// The folder that a file is in.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
