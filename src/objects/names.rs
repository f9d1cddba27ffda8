//! The name space of a share group, and the lifetime of its objects.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::job::Job;
use crate::compile::Compiled;
use crate::gpu::Executable;
use crate::link::LocationRequests;
use crate::{Diagnostic, Error, Result, ShaderType};

macro_rules! handle {
    ($(#[$doc:meta])* $handle:ident, $word:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[repr(transparent)]
        pub struct $handle(u32);

        impl $handle {
            /// The handle with this OpenGL name. Any number will do; calls check it.
            pub const fn from_name(name: u32) -> Self {
                Self(name)
            }

            /// The OpenGL name.
            pub const fn name(self) -> u32 {
                self.0
            }
        }

        impl From<$handle> for u32 {
            fn from(handle: $handle) -> u32 {
                handle.0
            }
        }

        impl fmt::Display for $handle {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, concat!($word, " {}"), self.0)
            }
        }
    };
}

handle!(
    /// The name of a shader object.
    Shader, "shader"
);
handle!(
    /// The name of a program object.
    Program, "program"
);
handle!(
    /// The name of a program pipeline object. Each context has its own.
    ProgramPipeline, "program pipeline"
);

/// The strings of `glShaderSource`, joined.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct StoredSource {
    pub bytes: Arc<[u8]>,
    /// Where each string after the first starts.
    pub string_starts: Vec<usize>,
}

/// Its fields leave out a validation that is still to come, and its methods do not.
#[derive(Default)]
pub(super) struct CompileResult {
    pub parsed: Option<Arc<Compiled>>,
    pub early_diagnostics: Vec<Diagnostic>,
}

impl CompileResult {
    pub fn compiled(&self) -> Option<&Arc<Compiled>> {
        self.parsed.as_ref().filter(|parsed| parsed.fault().is_none())
    }

    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.early_diagnostics.iter().chain(self.parsed.as_deref().and_then(Compiled::fault)).cloned().collect()
    }
}

#[derive(Default)]
pub(super) struct LinkResult {
    pub executable: Option<Arc<Executable>>,
    pub diagnostics: Vec<Diagnostic>,
}

pub(super) struct ShaderObject {
    pub kind: ShaderType,
    pub label: Option<Arc<str>>,
    pub source: Option<StoredSource>,
    /// The last compile. Wait for it only after unlocking the names.
    pub compile: Arc<Job<CompileResult>>,
    pub deleted: bool,
    pub attachments: u32,
}

#[derive(Default)]
pub(super) struct ProgramObject {
    pub shaders: Vec<Shader>,
    pub requests: Box<LocationRequests>,
    /// The last link. Wait for it only after unlocking the names.
    pub link: Arc<Job<LinkResult>>,
    pub validated: bool,
    /// Why the last validation failed, if the link's log does not say.
    pub validation_fault: Option<Diagnostic>,
    pub deleted: bool,
    /// The contexts in which it is current, and the places that pipeline objects have it in.
    pub users: u32,
}

pub(super) enum Object {
    Shader(ShaderObject),
    Program(ProgramObject),
}

#[derive(Default)]
pub(super) struct Names {
    objects: FxHashMap<u32, Object>,
    last: u32,
}

fn unknown(name: u32) -> Error {
    Error::InvalidValue(format!("{name} is not the name of a shader or a program"))
}

impl Names {
    pub fn insert(&mut self, object: Object) -> Result<u32> {
        self.last = self.last.checked_add(1).ok_or_else(|| Error::OutOfMemory("all names are used up".to_owned()))?;
        self.objects.insert(self.last, object);
        Ok(self.last)
    }

    pub fn get(&self, name: u32) -> Option<&Object> {
        self.objects.get(&name)
    }

    pub fn shader(&mut self, Shader(name): Shader) -> Result<&mut ShaderObject> {
        match self.objects.get_mut(&name).ok_or_else(|| unknown(name))? {
            Object::Shader(shader) => Ok(shader),
            Object::Program(_) => Err(Error::InvalidOperation(format!("{name} is a program, not a shader"))),
        }
    }

    pub fn program(&mut self, Program(name): Program) -> Result<&mut ProgramObject> {
        match self.objects.get_mut(&name).ok_or_else(|| unknown(name))? {
            Object::Program(program) => Ok(program),
            Object::Shader(_) => Err(Error::InvalidOperation(format!("{name} is a shader, not a program"))),
        }
    }

    /// Removes an object that is deleted and no longer held.
    pub fn collect(&mut self, name: u32) {
        let is_free = match self.objects.get(&name) {
            Some(Object::Shader(shader)) => shader.deleted && shader.attachments == 0,
            Some(Object::Program(program)) => program.deleted && program.users == 0,
            None => false,
        };
        if is_free && let Some(Object::Program(program)) = self.objects.remove(&name) {
            program.shaders.into_iter().for_each(|shader| self.release_shader(shader));
        }
    }

    pub fn release_shader(&mut self, shader: Shader) {
        if let Ok(object) = self.shader(shader) {
            object.attachments -= 1;
            self.collect(shader.0);
        }
    }

    pub fn release_program(&mut self, program: Program) {
        if let Ok(object) = self.program(program) {
            object.users -= 1;
            self.collect(program.0);
        }
    }
}
