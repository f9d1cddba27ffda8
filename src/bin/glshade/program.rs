//! Compiles and links shader files.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result};
use glshade::{CompileOptions, Context, Diagnostic, FileIncludes, Program, ShaderType};

use crate::arguments::{Compile, Dialect, Files, Rules};
use crate::{inputs, report, shadertoy};

pub struct ShaderFile {
    pub kind: ShaderType,
    pub label: String,
    /// The source strings.
    pub strings: Vec<Vec<u8>>,
}

impl ShaderFile {
    pub fn read(path: &Path, flags: &Compile) -> Result<Self> {
        let bytes = inputs::read(path)?;
        let kind = ShaderType::from_path(path)
            .or(flags.stage)
            .or(shadertoy::is_shadertoy(&bytes).then_some(ShaderType::Fragment));
        let kind =
            kind.with_context(|| format!("the suffix of {} does not tell its stage; give --stage", path.display()))?;
        Ok(Self { kind, label: path.to_string_lossy().into_owned(), strings: vec![bytes] })
    }
}

impl Rules {
    pub fn options(&self) -> CompileOptions {
        let dialect = match self.dialect {
            Dialect::Auto => glshade::Dialect::Auto,
            Dialect::Gl => glshade::Dialect::Gl,
            Dialect::Es => glshade::Dialect::Es,
            Dialect::Vulkan => glshade::Dialect::Vulkan,
        };
        let mut options = CompileOptions::default().with_dialect(dialect).with_lenient(self.lenient);
        options.constants = self.constants.clone();
        options.with_sampler_binding_offset(self.sampler_binding_offset)
    }
}

impl Compile {
    /// A context of `context`'s share group with these options. Includes may come from the `-I` folders, and from
    /// the shaders' own.
    pub fn context_for<'p>(&'p self, context: &Context, paths: impl IntoIterator<Item = &'p PathBuf>) -> Context {
        let roots = self
            .include
            .iter()
            .map(PathBuf::as_path)
            .chain(paths.into_iter().map(|path| if path.is_dir() { path } else { inputs::folder_of(path) }));
        let mut options = self.rules.options().with_includes(FileIncludes::new(roots));
        options.defines = self.defines.clone();
        let context = context.share();
        context.set_compile_options(options);
        context
    }
}

/// Compiles the files into a new program, which is not linked yet.
pub fn compile(context: &Context, files: &[ShaderFile]) -> Result<(Program, Vec<Diagnostic>)> {
    let (program, mut diagnostics) = (context.create_program()?, Vec::new());
    for file in files {
        let shader = context.create_shader(file.kind)?;
        context.attach_shader(program, shader)?;
        context.delete_shader(shader)?;
        context.shader_label(shader, &file.label)?;
        context.shader_source_strings(shader, &file.strings)?;
        context.compile_shader(shader)?;
        diagnostics.extend(context.get_shader_diagnostics(shader)?);
    }
    Ok((program, diagnostics))
}

pub fn compile_and_link(context: &Context, files: &[ShaderFile]) -> Result<(Program, Vec<Diagnostic>)> {
    let (program, mut diagnostics) = compile(context, files)?;
    if !diagnostics.iter().any(Diagnostic::is_error) {
        context.link_program(program)?;
        diagnostics.extend(context.get_program_diagnostics(program)?);
    }
    Ok((program, diagnostics))
}

/// Builds a program, and prints its diagnostics on standard error. `None` if it did not link.
pub fn build_and_report(context: &Context, files: &[ShaderFile]) -> Result<Option<Program>> {
    let (program, diagnostics) = compile_and_link(context, files)?;
    report::to_stderr(&diagnostics);
    Ok(context.get_program_link_status(program)?.then_some(program))
}

impl Files {
    pub fn read(&self) -> Result<Vec<ShaderFile>> {
        let mut files =
            self.files.iter().map(|path| ShaderFile::read(path, &self.compile)).collect::<Result<Vec<_>>>()?;
        files.iter_mut().for_each(|file| _ = shadertoy::complete(file));
        Ok(files)
    }
}
