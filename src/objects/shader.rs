//! Shader objects.

use std::sync::Arc;

use super::compile_cache::CompileRequest;
use super::job::Job;
use super::names::{CompileResult, Object, ShaderObject, StoredSource};
use super::{Context, Shader};
use crate::compile::{Compiled, Validation, compile_shader};
use crate::diagnostic::{Source, info_log};
use crate::lower::Target;
use crate::{Diagnostic, DiagnosticKind, Error, Result, ShaderType};

impl Context {
    /// Makes a shader with no source. Its name is not zero, and is never used again.
    #[doc(alias = "glCreateShader")]
    pub fn create_shader(&self, kind: ShaderType) -> Result<Shader> {
        let object =
            ShaderObject { kind, label: None, source: None, compile: Arc::default(), deleted: false, attachments: 0 };
        self.names().insert(Object::Shader(object)).map(Shader::from_name)
    }

    /// [`create_shader`](Self::create_shader) with OpenGL's enumerant. Any other value is [`Error::InvalidEnum`].
    pub fn create_shader_raw(&self, kind: u32) -> Result<Shader> {
        self.create_shader(ShaderType::from_gl(kind).ok_or(Error::InvalidEnum(kind))?)
    }

    /// Whether this is the name of a shader. That includes one that is deleted but still attached.
    #[doc(alias = "glIsShader")]
    pub fn is_shader(&self, name: impl Into<u32>) -> bool {
        matches!(self.names().get(name.into()), Some(Object::Shader(_)))
    }

    /// Deletes a shader once it is attached to no program. Name 0 is ignored.
    #[doc(alias = "glDeleteShader")]
    pub fn delete_shader(&self, shader: Shader) -> Result<()> {
        if shader.name() != 0 {
            let mut names = self.names();
            names.shader(shader)?.deleted = true;
            names.collect(shader.name());
        }
        Ok(())
    }

    /// Replaces the source. The compile status and the info log stay as they are.
    #[doc(alias = "glShaderSource")]
    pub fn shader_source(&self, shader: Shader, source: impl AsRef<[u8]>) -> Result<()> {
        self.shader_source_strings(shader, &[source])
    }

    /// Replaces the source with these strings, joined. Diagnostics number the strings from 0, and the lines of each
    /// from 1.
    pub fn shader_source_strings(&self, shader: Shader, strings: &[impl AsRef<[u8]>]) -> Result<()> {
        let strings: Vec<&[u8]> = strings.iter().map(AsRef::as_ref).collect();
        let ends = strings.iter().scan(0, |end, string| {
            *end += string.len();
            Some(*end)
        });
        let string_starts = ends.take(strings.len().saturating_sub(1)).collect();
        let bytes = if let [only] = strings[..] { only.into() } else { strings.concat().into() };
        self.names().shader(shader)?.source = Some(StoredSource { bytes, string_starts });
        Ok(())
    }

    /// The source, byte for byte; it is empty if none was set.
    #[doc(alias = "glGetShaderSource")]
    pub fn get_shader_source(&self, shader: Shader) -> Result<Vec<u8>> {
        Ok(self.names().shader(shader)?.source.as_ref().map_or(Vec::new(), |source| source.bytes.to_vec()))
    }

    /// Names a shader, usually by its path, in the diagnostics of later compiles and of their links.
    #[doc(alias = "glObjectLabel")]
    pub fn shader_label(&self, shader: Shader, label: &str) -> Result<()> {
        self.names().shader(shader)?.label = Some(label.into());
        Ok(())
    }

    /// Compiles the source, and replaces the compile status and the info log. Linked programs are not affected.
    ///
    /// A share group remembers its latest compiles, and does not repeat one with the same source, label and options.
    #[doc(alias = "glCompileShader")]
    pub fn compile_shader(&self, shader: Shader) -> Result<()> {
        self.start_compile(shader, Validation::Now)
    }

    pub(super) fn start_compile(&self, shader: Shader, validation: Validation) -> Result<()> {
        let options = self.state.lock().options.clone();
        let (kind, label, source) =
            self.names().shader(shader).map(|object| (object.kind, object.label.clone(), object.source.clone()))?;
        let target = Target::for_link(self.group.profile.capabilities, &self.group.profile.limits);
        let create = |CompileRequest { kind, label, source, options }| {
            Job::new(Box::new(move || {
                let source = Source::new(source.bytes, &source.string_starts, label);
                let outcome = compile_shader(kind, source, &options, target, validation);
                CompileResult { parsed: outcome.value.map(Arc::new), early_diagnostics: outcome.diagnostics }
            }))
        };
        let job = match source.map(|source| CompileRequest { kind, label, source, options }) {
            Some(request) if request.may_include() => create(request),
            Some(request) => self.group.cache.lock().get_or_insert(request, create),
            None => Job::new(Box::new(|| CompileResult {
                parsed: None,
                early_diagnostics: vec![Diagnostic::error(DiagnosticKind::Syntax, "the shader has no source")],
            })),
        };
        let evicted = self.group.cache.lock().evict();
        drop(evicted);
        self.names().shader(shader)?.compile = job.clone();
        self.run(job);
        Ok(())
    }

    fn last_compile(&self, shader: Shader) -> Result<Arc<Job<CompileResult>>> {
        Ok(self.names().shader(shader)?.compile.clone())
    }

    /// Whether the last compile has ended. It never waits.
    #[doc(alias = "GL_COMPLETION_STATUS_KHR")]
    pub fn get_shader_completion_status(&self, shader: Shader) -> Result<bool> {
        Ok(self.last_compile(shader)?.is_done())
    }

    /// Whether the last compile succeeded: naga parsed and validated the shader.
    pub fn get_shader_compile_status(&self, shader: Shader) -> Result<bool> {
        Ok(self.last_compile(shader)?.wait().compiled().is_some())
    }

    /// The errors and warnings of the last compile, each as `0:LINE(COLUMN): error: message`.
    #[doc(alias = "glGetShaderInfoLog")]
    pub fn get_shader_info_log(&self, shader: Shader) -> Result<String> {
        Ok(info_log(&self.last_compile(shader)?.wait().diagnostics()))
    }

    /// The info log in structured form. [`Diagnostic::excerpt`] renders one with carets.
    pub fn get_shader_diagnostics(&self, shader: Shader) -> Result<Vec<Diagnostic>> {
        Ok(self.last_compile(shader)?.wait().diagnostics())
    }

    /// Makes a wgpu module of a compiled shader on its own. Its inputs and outputs have the locations that it
    /// declares, and otherwise the first free ones; [`LinkedProgram::module`](crate::LinkedProgram::module) has those
    /// of a program.
    pub fn shader_module(&self, shader: Shader) -> Result<wgpu::ShaderModule> {
        let (module, gpu) = (self.shader_naga_module(shader)?, self.gpu()?);
        gpu.check_alive()?;
        gpu.module(module)
    }

    /// The naga module behind [`shader_module`](Self::shader_module). It needs no device.
    pub fn shader_naga_module(&self, shader: Shader) -> Result<naga::Module> {
        self.compiled(shader)?.standalone_module().map_err(|fault| Error::Build(vec![*fault]))
    }

    pub(super) fn compiled(&self, shader: Shader) -> Result<Arc<Compiled>> {
        self.last_compile(shader)?
            .wait()
            .compiled()
            .cloned()
            .ok_or_else(|| Error::InvalidOperation(format!("{shader} is not compiled")))
    }
}
