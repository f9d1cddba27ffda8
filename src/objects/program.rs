//! Program objects.

use std::sync::Arc;

use super::job::{Job, Work};
use super::names::{CompileResult, LinkResult, Object, ProgramObject};
use super::{Context, Program, Shader};
use crate::compile::{Compiled, Outcome, Validation, guarded};
use crate::diagnostic::info_log;
use crate::error::ensure;
use crate::glsl::builtins::variables::{MAX_DRAW_BUFFERS, MAX_VERTEX_ATTRIBS};
use crate::gpu::{Executable, Gpu};
use crate::link::{LocationRequests, Profile};
use crate::{Diagnostic, DiagnosticKind, Error, LinkedProgram, Result, ShaderType, link};

impl Context {
    /// Makes a program with no shaders. Programs and shaders share one name space.
    #[doc(alias = "glCreateProgram")]
    pub fn create_program(&self) -> Result<Program> {
        self.names().insert(Object::Program(ProgramObject::default())).map(Program::from_name)
    }

    /// Whether this is the name of a program. That includes one that is deleted but still current.
    #[doc(alias = "glIsProgram")]
    pub fn is_program(&self, name: impl Into<u32>) -> bool {
        matches!(self.names().get(name.into()), Some(Object::Program(_)))
    }

    /// Deletes a program once it is current in no context, which detaches its shaders. Name 0 is ignored.
    #[doc(alias = "glDeleteProgram")]
    pub fn delete_program(&self, program: Program) -> Result<()> {
        if program.name() != 0 {
            let mut names = self.names();
            names.program(program)?.deleted = true;
            names.collect(program.name());
            drop(names);
            self.state.lock().pipelines.compositions().for_each(|kept| kept.forget_dead());
        }
        Ok(())
    }

    /// Attaches a shader, compiled or not. A stage may have several.
    #[doc(alias = "glAttachShader")]
    pub fn attach_shader(&self, program: Program, shader: Shader) -> Result<()> {
        let mut names = self.names();
        let attached = names.program(program)?.shaders.contains(&shader);
        let object = names.shader(shader)?;
        ensure!(!attached, InvalidOperation, "{shader} is already attached to {program}");
        object.attachments += 1;
        names.program(program)?.shaders.push(shader);
        Ok(())
    }

    /// Detaches a shader. The program stays as it was linked.
    #[doc(alias = "glDetachShader")]
    pub fn detach_shader(&self, program: Program, shader: Shader) -> Result<()> {
        let mut names = self.names();
        let place = names.program(program)?.shaders.iter().position(|&attached| attached == shader);
        names.shader(shader)?;
        let place = place.ok_or_else(|| Error::InvalidOperation(format!("{shader} is not attached to {program}")))?;
        names.program(program)?.shaders.remove(place);
        names.release_shader(shader);
        Ok(())
    }

    /// The attached shaders, in the order in which they were attached.
    #[doc(alias = "glGetAttachedShaders")]
    pub fn get_attached_shaders(&self, program: Program) -> Result<Vec<Shader>> {
        Ok(self.names().program(program)?.shaders.clone())
    }

    /// Asks for an attribute's location at the next link. A `layout(location)` in the shader wins.
    #[doc(alias = "glBindAttribLocation")]
    pub fn bind_attrib_location(&self, program: Program, index: u32, name: &str) -> Result<()> {
        let mut names = self.names();
        let requests = &mut names.program(program)?.requests;
        ensure!(!name.starts_with("gl_"), InvalidOperation, "the location of `{name}` cannot be chosen");
        ensure!(index < MAX_VERTEX_ATTRIBS, InvalidValue, "attribute locations must be below {MAX_VERTEX_ATTRIBS}");
        requests.attributes.insert(name.to_owned(), index);
        Ok(())
    }

    /// Asks for a fragment output's colour target at the next link. A `layout(location)` in the shader wins.
    #[doc(alias = "glBindFragDataLocation")]
    pub fn bind_frag_data_location(&self, program: Program, color: u32, name: &str) -> Result<()> {
        self.bind_frag_data_location_indexed(program, color, 0, name)
    }

    /// [`bind_frag_data_location`](Self::bind_frag_data_location) with the blend source, for dual-source blending.
    #[doc(alias = "glBindFragDataLocationIndexed")]
    pub fn bind_frag_data_location_indexed(&self, program: Program, color: u32, index: u32, name: &str) -> Result<()> {
        let mut names = self.names();
        let requests = &mut names.program(program)?.requests;
        ensure!(!name.starts_with("gl_"), InvalidOperation, "the location of `{name}` cannot be chosen");
        ensure!(index <= 1, InvalidValue, "the blend source must be 0 or 1");
        let limit = if index == 0 { MAX_DRAW_BUFFERS } else { 1 };
        ensure!(color < limit, InvalidValue, "the colour number must be below {limit}");
        requests.outputs.insert(name.to_owned(), (color, index));
        Ok(())
    }

    /// Links the attached shaders as they were last compiled, and replaces the link status and the info log.
    ///
    /// A success resets the uniforms, and takes effect at once if the program is current in this context. After a
    /// failure, a context in which the program is current goes on drawing with the earlier link.
    ///
    /// A browser gives its own verdict on the modules later, to the host's error handler.
    /// [`link_program_async`](Self::link_program_async) waits for it.
    #[doc(alias = "glLinkProgram")]
    pub fn link_program(&self, program: Program) -> Result<()> {
        let job = Job::new(self.link_work(program)?);
        self.names().program(program)?.set_link(job.clone());
        if self.current_program() == Some(program) || self.state.lock().pipelines.holds(program) {
            self.take_effect(program, job.wait());
        } else {
            self.run(job);
        }
        Ok(())
    }

    /// [`link_program`](Self::link_program), confirmed by the device: if a browser refuses the program, the link
    /// fails, and the info log has the browser's message.
    ///
    /// The program keeps its earlier link until the future ends. If another link has begun by then, that one counts.
    pub async fn link_program_async(&self, program: Program) -> Result<()> {
        let work = self.link_work(program)?;
        // A copy of the earlier link, by whose address a later one is noticed.
        let earlier = self.last_link(program)?;
        let earlier = earlier.wait();
        let interim =
            Job::done(LinkResult { executable: earlier.executable.clone(), diagnostics: earlier.diagnostics.clone() });
        self.names().program(program)?.link = interim.clone();
        let result = match self.gpu() {
            Ok(gpu) => {
                let (mut result, verdict) = gpu.confirmed(|_| work());
                if let Err(error) = verdict.await {
                    result.executable = None;
                    result.diagnostics.extend(refusal(error));
                }
                result
            }
            Err(_) => work(),
        };
        let job = Job::done(result);
        match self.names().program(program)? {
            object if Arc::ptr_eq(&object.link, &interim) => object.set_link(job.clone()),
            _ => return Ok(()),
        }
        self.take_effect(program, job.wait());
        Ok(())
    }

    /// The link of what is attached now, to be run later or on another thread.
    fn link_work(&self, program: Program) -> Result<Work<LinkResult>> {
        let gpu = self.group.gpu.clone();
        let mut names = self.names();
        let (attached, requests) =
            names.program(program).map(|object| (object.shaders.clone(), object.requests.clone()))?;
        gpu.as_deref().map(Gpu::check_alive).transpose()?;
        let shaders = attached
            .into_iter()
            .map(|shader| names.shader(shader).map(|object| (shader, object.kind, object.compile.clone())))
            .collect::<Result<Vec<_>>>()?;
        let profile = self.group.profile.clone();
        Ok(Box::new(move || link_attached(&shaders, &requests, &profile, gpu.as_deref())))
    }

    /// Draws with a successful link from now on, if the program is current or in a pipeline.
    fn take_effect(&self, program: Program, link: &LinkResult) {
        let (Some(executable), state) = (&link.executable, &mut *self.state.lock()) else { return };
        if let Some(current) = state.current.as_mut().filter(|current| current.0 == program) {
            current.1 = executable.clone();
        }
        state.pipelines.refresh_with(program, executable);
    }

    fn last_link(&self, program: Program) -> Result<Arc<Job<LinkResult>>> {
        Ok(self.names().program(program)?.link.clone())
    }

    /// The result of the last link, if that succeeded.
    pub(super) fn executable(&self, program: Program) -> Result<Option<Arc<Executable>>> {
        Ok(self.last_link(program)?.wait().executable.clone())
    }

    /// Whether the last link has ended. It never waits.
    #[doc(alias = "GL_COMPLETION_STATUS_KHR")]
    pub fn get_program_completion_status(&self, program: Program) -> Result<bool> {
        Ok(self.last_link(program)?.is_done())
    }

    /// Whether the last link succeeded.
    pub fn get_program_link_status(&self, program: Program) -> Result<bool> {
        Ok(self.executable(program)?.is_some())
    }

    /// Checks that the program is linked, and that no two samplers of different types are set to one unit.
    #[doc(alias = "glValidateProgram")]
    pub fn validate_program(&self, program: Program) -> Result<()> {
        let conflict =
            self.executable(program)?.map(|executable| executable.linked.unit_conflict(&executable.values.lock()));
        let mut names = self.names();
        let object = names.program(program)?;
        object.validated = conflict == Some(None);
        object.validation_fault = conflict.flatten().map(|message| Diagnostic::error(DiagnosticKind::Link, message));
        Ok(())
    }

    /// The result of the last [`validate_program`](Self::validate_program) since the last link.
    pub fn get_program_validate_status(&self, program: Program) -> Result<bool> {
        Ok(self.names().program(program)?.validated)
    }

    /// The errors and warnings of the last link, and of the last validation since.
    #[doc(alias = "glGetProgramInfoLog")]
    pub fn get_program_info_log(&self, program: Program) -> Result<String> {
        Ok(info_log(&self.get_program_diagnostics(program)?))
    }

    /// The info log in structured form.
    pub fn get_program_diagnostics(&self, program: Program) -> Result<Vec<Diagnostic>> {
        let (link, fault) =
            self.names().program(program).map(|object| (object.link.clone(), object.validation_fault.clone()))?;
        let link = link.wait();
        let of_draws = link.executable.as_ref().and_then(|executable| executable.draw_warnings());
        Ok(link.diagnostics.iter().cloned().chain(of_draws).chain(fault).collect())
    }

    /// Makes a linked program current in this context, or with `None` or name 0, none.
    #[doc(alias = "glUseProgram")]
    pub fn use_program(&self, program: impl Into<Option<Program>>) -> Result<()> {
        let program = program.into().filter(|program| program.name() != 0);
        let new = program.map(|program| self.linked_program(program).map(|linked| (program, linked.0))).transpose()?;
        let mut state = self.state.lock();
        let mut names = self.names();
        if let Some(program) = program {
            names.program(program)?.users += 1;
        }
        if let Some((old, _)) = std::mem::replace(&mut state.current, new) {
            names.release_program(old);
        }
        if state.current.is_none() {
            state.drawer.forget_program();
        }
        Ok(())
    }

    /// The program that is current in this context.
    #[doc(alias = "GL_CURRENT_PROGRAM")]
    pub fn current_program(&self) -> Option<Program> {
        self.state.lock().current.as_ref().map(|current| current.0)
    }

    /// The reflection, modules and layouts of a program whose last link succeeded.
    pub fn linked_program(&self, program: Program) -> Result<LinkedProgram> {
        self.executable(program)?
            .map(LinkedProgram)
            .ok_or_else(|| Error::InvalidOperation(format!("{program} is not linked")))
    }

    /// Compiles and links in one call. The shaders stay attached, and go when the program does.
    ///
    /// If a compile or the link fails, nothing is left behind, and [`Error::Build`] has the diagnostics.
    pub fn build_program(&self, sources: &[(ShaderType, impl AsRef<[u8]>)]) -> Result<Program> {
        let mut build = Build::compile(self, sources)?;
        self.link_program(build.program)?;
        build.finish()
    }

    /// [`build_program`](Self::build_program) with [`link_program_async`](Self::link_program_async), so that a
    /// browser's refusal is an [`Error::Build`] too.
    pub async fn build_program_async(&self, sources: &[(ShaderType, impl AsRef<[u8]>)]) -> Result<Program> {
        let mut build = Build::compile(self, sources)?;
        self.link_program_async(build.program).await?;
        build.finish()
    }
}

impl ProgramObject {
    fn set_link(&mut self, link: Arc<Job<LinkResult>>) {
        (self.link, self.validated, self.validation_fault) = (link, false, None);
    }
}

/// A program that is deleted again unless its build is finished.
struct Build<'c> {
    context: &'c Context,
    program: Program,
}

impl<'c> Build<'c> {
    fn compile(context: &'c Context, sources: &[(ShaderType, impl AsRef<[u8]>)]) -> Result<Self> {
        let build = Self { context, program: context.create_program()? };
        for (kind, source) in sources {
            let shader = context.create_shader(*kind)?;
            context.attach_shader(build.program, shader)?;
            context.delete_shader(shader)?;
            context.shader_label(shader, &format!("{kind} shader"))?;
            context.shader_source(shader, source)?;
            context.start_compile(shader, Validation::OnDemand)?;
        }
        Ok(build)
    }

    fn finish(&mut self) -> Result<Program> {
        let Self { context, program } = *self;
        if context.get_program_link_status(program)? {
            // Name 0 is never deleted.
            return Ok(std::mem::replace(&mut self.program, Program::from_name(0)));
        }
        let mut diagnostics = Vec::new();
        for shader in context.get_attached_shaders(program)? {
            diagnostics.extend(context.get_shader_diagnostics(shader)?);
        }
        // The link of a shader that is not compiled only says so.
        if !diagnostics.iter().any(Diagnostic::is_error) {
            diagnostics.extend(context.get_program_diagnostics(program)?);
        }
        Err(Error::Build(diagnostics))
    }
}

impl Drop for Build<'_> {
    fn drop(&mut self) {
        _ = self.context.delete_program(self.program);
    }
}

/// What the info log says when the device will not take a program.
fn refusal(error: Error) -> Vec<Diagnostic> {
    match error {
        Error::Build(faults) => faults,
        error => {
            vec![Diagnostic::error(DiagnosticKind::Unsupported, format!("the device cannot run this program: {error}"))]
        }
    }
}

/// A warning, if a shader orders memory in a way that this back end cannot.
fn lost_memory_barriers(shaders: &[Arc<Compiled>], gpu: &Gpu) -> Option<Diagnostic> {
    shaders.iter().any(|shader| gpu.loses_memory_barriers(&shader.lowered)).then(|| {
        let message =
            "`memoryBarrier` has no effect on this back end, so work groups may see each other's writes in any order";
        Diagnostic::warning(DiagnosticKind::Unsupported, message)
            .with_note("`barrier()` still orders memory inside a work group; between them, use two dispatches", None)
    })
}

fn link_attached(
    shaders: &[(Shader, ShaderType, Arc<Job<CompileResult>>)],
    requests: &LocationRequests,
    profile: &Profile,
    gpu: Option<&Gpu>,
) -> LinkResult {
    let parsed: Option<Vec<_>> = shaders.iter().map(|(_, _, compile)| compile.wait().parsed.clone()).collect();
    let result = parsed.map(|parsed| link_parsed(&parsed, requests, profile, gpu));
    // The link has validated most shaders. Any other is validated here at the latest.
    let failed = shaders.iter().filter(|(_, _, compile)| compile.wait().compiled().is_none());
    let fault = |(shader, kind, _): &(Shader, ShaderType, _)| {
        Diagnostic::error(DiagnosticKind::Link, format!("{kind} {shader} is not compiled"))
    };
    let diagnostics: Vec<_> = failed.map(fault).collect();
    result.filter(|_| diagnostics.is_empty()).unwrap_or(LinkResult { executable: None, diagnostics })
}

fn link_parsed(
    shaders: &[Arc<Compiled>],
    requests: &LocationRequests,
    profile: &Profile,
    gpu: Option<&Gpu>,
) -> LinkResult {
    let outcome = guarded(|| {
        let Outcome { value, mut diagnostics } = link::link(shaders, requests, profile);
        diagnostics.extend(gpu.and_then(|gpu| lost_memory_barriers(shaders, gpu)));
        let made = value.map(|linked| Executable::new(linked, gpu)).transpose();
        let value = made.unwrap_or_else(|error| {
            diagnostics.extend(refusal(error));
            None
        });
        Outcome { value, diagnostics }
    });
    LinkResult { executable: outcome.value.map(Arc::new), diagnostics: outcome.diagnostics }
}
