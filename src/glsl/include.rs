//! Where `#include` gets its text.

use std::fmt::Debug;
use std::io;
use std::path::{Path, PathBuf};

/// The answer to an `#include`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct IncludedFile {
    /// The name in diagnostics. The same file must always get the same name, which is what `#pragma once` and the
    /// check for cycles go by.
    pub name: String,
    /// The text.
    pub bytes: Vec<u8>,
}

impl IncludedFile {
    /// A file with this name and text.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: bytes.into() }
    }
}

/// Gives the text for `#include "path"` and `#include <path>`.
pub trait IncludeResolver: Debug + Send + Sync {
    /// `includer` is the name of the file that has the directive, or the shader's label. The error's message goes
    /// into the diagnostic.
    fn resolve(&self, path: &str, includer: Option<&str>) -> io::Result<IncludedFile>;
}

/// Reads included files from beside the including file, and then from each root in order. It reads nothing outside
/// the roots, whatever `..` or a symbolic link says. A path that starts with `/` starts at a root.
#[derive(Clone, Debug)]
pub struct FileIncludes {
    roots: Vec<PathBuf>,
}

impl FileIncludes {
    /// A resolver for these folders.
    pub fn new(roots: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { roots: roots.into_iter().map(Into::into).collect() }
    }
}

impl IncludeResolver for FileIncludes {
    fn resolve(&self, path: &str, includer: Option<&str>) -> io::Result<IncludedFile> {
        let beside = includer.filter(|_| !path.starts_with('/')).and_then(|name| Path::new(name).parent());
        let folders = beside.into_iter().chain(self.roots.iter().map(PathBuf::as_path));
        let mut failure = io::Error::new(io::ErrorKind::NotFound, "there is no such file in the include folders");
        for found in folders
            .filter_map(|folder| folder.join(path.trim_start_matches('/')).canonicalize().ok())
            .filter(|found| found.is_file())
        {
            match self
                .roots
                .iter()
                .find_map(|root| Some(root.join(found.strip_prefix(root.canonicalize().ok()?).ok()?)))
            {
                Some(name) => return Ok(IncludedFile::new(name.to_string_lossy(), std::fs::read(&found)?)),
                None => failure = io::Error::new(io::ErrorKind::PermissionDenied, "it is outside the include folders"),
            }
        }
        Err(failure)
    }
}
