//! Program objects.

use std::sync::Arc;

use super::names::{Object, ProgramObject};
use super::{Context, Program, Shader};
use crate::diagnostic::info_log;
use crate::error::ensure;
use crate::glsl::builtins::variables::{MAX_DRAW_BUFFERS, MAX_VERTEX_ATTRIBS};
use crate::gpu::Executable;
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
    #[doc(alias = "glLinkProgram")]
    pub fn link_program(&self, program: Program) -> Result<()> {
        let (mut shaders, mut diagnostics) = (Vec::new(), Vec::new());
        let requests = {
            let mut names = self.names();
            for shader in names.program(program)?.shaders.clone() {
                let object = names.shader(shader)?;
                match &object.compiled {
                    Some(compiled) => shaders.push(compiled.clone()),
                    None => diagnostics.push(Diagnostic::error(
                        DiagnosticKind::Link,
                        format!("{} {shader} is not compiled", object.kind),
                    )),
                }
            }
            names.program(program)?.requests.clone()
        };
        let mut executable = None;
        if diagnostics.is_empty() {
            let outcome = link::link(&shaders, &requests, &self.group.profile);
            diagnostics = outcome.diagnostics;
            match outcome.value.map(|linked| Executable::new(linked, self.group.gpu.as_ref())).transpose() {
                Ok(made) => executable = made.map(Arc::new),
                Err(Error::Build(mut faults)) => diagnostics.append(&mut faults),
                Err(Error::DeviceLost) => return Err(Error::DeviceLost),
                Err(error) => diagnostics.push(Diagnostic::error(
                    DiagnosticKind::Unsupported,
                    format!("the device cannot run this program: {error}"),
                )),
            }
        }
        let mut state = self.state.lock();
        if let (Some(current), Some(executable)) =
            (state.current.as_mut().filter(|current| current.0 == program), &executable)
        {
            current.1 = executable.clone();
        }
        if let Ok(object) = self.names().program(program) {
            (object.executable, object.diagnostics, object.validated) = (executable, diagnostics, false);
        }
        Ok(())
    }

    /// Whether the last link succeeded.
    pub fn get_program_link_status(&self, program: Program) -> Result<bool> {
        Ok(self.names().program(program)?.executable.is_some())
    }

    /// Checks that the program is linked, and that no two samplers of different types are set to one unit.
    #[doc(alias = "glValidateProgram")]
    pub fn validate_program(&self, program: Program) -> Result<()> {
        let mut names = self.names();
        let object = names.program(program)?;
        let conflict =
            object.executable.as_ref().map(|executable| executable.linked.unit_conflict(&executable.values.lock()));
        object.validated = conflict == Some(None);
        // The log of a failed link already says why.
        if let Some(conflict) = conflict {
            object.diagnostics.retain(|diagnostic| !diagnostic.is_error());
            object.diagnostics.extend(conflict.map(|message| Diagnostic::error(DiagnosticKind::Link, message)));
        }
        Ok(())
    }

    /// The result of the last [`validate_program`](Self::validate_program) since the last link.
    pub fn get_program_validate_status(&self, program: Program) -> Result<bool> {
        Ok(self.names().program(program)?.validated)
    }

    /// The errors and warnings of the last link or validation.
    #[doc(alias = "glGetProgramInfoLog")]
    pub fn get_program_info_log(&self, program: Program) -> Result<String> {
        Ok(info_log(&self.names().program(program)?.diagnostics))
    }

    /// The info log in structured form.
    pub fn get_program_diagnostics(&self, program: Program) -> Result<Vec<Diagnostic>> {
        Ok(self.names().program(program)?.diagnostics.clone())
    }

    /// Makes a linked program current in this context, or with `None` or name 0, none.
    #[doc(alias = "glUseProgram")]
    pub fn use_program(&self, program: impl Into<Option<Program>>) -> Result<()> {
        let mut state = self.state.lock();
        let mut names = self.names();
        let mut new = None;
        if let Some(program) = program.into().filter(|program| program.name() != 0) {
            let object = names.program(program)?;
            new = Some((program, object.executable.clone().ok_or_else(|| not_linked(program))?));
            object.users += 1;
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
        self.names().program(program)?.executable.clone().map(LinkedProgram).ok_or_else(|| not_linked(program))
    }

    /// Compiles and links in one call. The shaders stay attached, and go when the program does.
    ///
    /// If a compile or the link fails, nothing is left behind, and [`Error::Build`] has the diagnostics.
    pub fn build_program(&self, sources: &[(ShaderType, impl AsRef<[u8]>)]) -> Result<Program> {
        let program = self.create_program()?;
        let build = || {
            let mut diagnostics = Vec::new();
            for (kind, source) in sources {
                let shader = self.create_shader(*kind)?;
                self.attach_shader(program, shader)?;
                self.delete_shader(shader)?;
                self.shader_label(shader, &format!("{kind} shader"))?;
                self.shader_source(shader, source)?;
                self.compile_shader(shader)?;
                diagnostics.extend(self.get_shader_diagnostics(shader)?);
            }
            if !diagnostics.iter().any(Diagnostic::is_error) {
                self.link_program(program)?;
                diagnostics.extend(self.get_program_diagnostics(program)?);
            }
            if self.get_program_link_status(program)? { Ok(program) } else { Err(Error::Build(diagnostics)) }
        };
        build().or_else(|error| self.delete_program(program).and(Err(error)))
    }
}

fn not_linked(program: Program) -> Error {
    Error::InvalidOperation(format!("{program} is not linked"))
}
