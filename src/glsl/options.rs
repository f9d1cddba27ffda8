//! What a host can say about how shaders are compiled.

use std::sync::Arc;

use super::IncludeResolver;

/// Which API's GLSL a shader is written in, and what a missing `#version` means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// Vulkan's if the shader uses something that only that dialect has, and otherwise OpenGL's. With no `#version`,
    /// that is GLSL ES 1.00 if the shader has a `precision` statement, and otherwise GLSL 1.10.
    #[default]
    Auto,
    /// OpenGL's. A missing `#version` means GLSL 1.10, as on the desktop.
    Gl,
    /// OpenGL's. A missing `#version` means GLSL ES 1.00, as in OpenGL ES and WebGL.
    Es,
    /// Vulkan's, as in `GL_KHR_vulkan_glsl`: the shader gives its own sets, bindings and locations. A missing
    /// `#version` means GLSL 4.50.
    Vulkan,
}

/// Bounds on the work that one shader can cause. Passing one is a [`Limit`](crate::DiagnosticKind::Limit) error.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct CompileLimits {
    /// Bytes of source, with all that it includes. The default is 16 MiB.
    pub source_bytes: u32,
    /// Levels of nested expressions, statements, types or macro calls. The default is 256.
    pub nesting: u32,
    /// Levels of nested `#include`. The default is 64.
    pub include_depth: u32,
    /// Tokens that macros may produce in one shader. The default is 2²¹.
    pub macro_tokens: u32,
    /// Scalar components in one array or struct. The default is 2²⁰. A storage block may hold 2²⁶.
    pub variable_components: u32,
}

impl Default for CompileLimits {
    fn default() -> Self {
        Self {
            source_bytes: 16 << 20,
            nesting: 256,
            include_depth: 64,
            macro_tokens: 1 << 21,
            variable_components: 1 << 20,
        }
    }
}

/// Settings for the compiles of one [`Context`](crate::Context), or for one call of
/// [`create_shader_module`](crate::create_shader_module).
///
/// ```
/// use glshade::{CompileOptions, Context, Dialect, ShaderType};
///
/// let gl = Context::without_device();
/// let source = "uniform vec3 lights[COUNT]; void main() { gl_FragColor.rgb = lights[1]; }";
/// assert!(gl.build_program(&[(ShaderType::Fragment, source)]).is_err());
///
/// gl.set_compile_options(CompileOptions::default().with_dialect(Dialect::Gl).with_define("COUNT", "4"));
/// let program = gl.linked_program(gl.build_program(&[(ShaderType::Fragment, source)])?)?;
/// assert!(program.reflection().uniform_location("lights[3]").is_some());
/// # Ok::<(), glshade::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CompileOptions {
    /// Which GLSL the shaders are written in.
    pub dialect: Dialect,
    /// Whether faults that some drivers tolerate, such as `#extension` after code, are only warnings.
    pub lenient: bool,
    /// Values for specialization constants, by `constant_id`, in place of their defaults. A later entry wins. Unlike a
    /// pipeline's overrides, these also count where GLSL needs a constant, as in an array's size.
    pub constants: Vec<(u32, f64)>,
    /// In Vulkan's dialect, a combined sampler keeps its binding for the texture, and its sampler gets the binding this
    /// much higher in the same group. The default is 100.
    pub sampler_binding_offset: u32,
    /// Macros that every shader starts with, as names and replacement text.
    pub defines: Vec<(String, String)>,
    /// Where `#include` gets its text. With none, `#include` is an error, and no file is ever read.
    pub includes: Option<Arc<dyn IncludeResolver>>,
    /// Bounds on size and depth.
    pub limits: CompileLimits,
}

impl Default for CompileOptions {
    fn default() -> Self {
        Self {
            dialect: Dialect::default(),
            lenient: false,
            constants: Vec::new(),
            sampler_binding_offset: 100,
            defines: Vec::new(),
            includes: None,
            limits: CompileLimits::default(),
        }
    }
}

impl CompileOptions {
    /// Sets [`dialect`](Self::dialect).
    #[must_use]
    pub fn with_dialect(mut self, dialect: Dialect) -> Self {
        self.dialect = dialect;
        self
    }

    /// Sets [`lenient`](Self::lenient).
    #[must_use]
    pub fn with_lenient(mut self, lenient: bool) -> Self {
        self.lenient = lenient;
        self
    }

    /// Adds to [`constants`](Self::constants). A `bool` constant is true for any value but zero.
    #[must_use]
    pub fn with_constant(mut self, id: u32, value: impl Into<f64>) -> Self {
        self.constants.push((id, value.into()));
        self
    }

    /// Sets [`sampler_binding_offset`](Self::sampler_binding_offset).
    #[must_use]
    pub fn with_sampler_binding_offset(mut self, offset: u32) -> Self {
        self.sampler_binding_offset = offset;
        self
    }

    /// Sets [`includes`](Self::includes).
    #[must_use]
    pub fn with_includes(mut self, resolver: impl IncludeResolver + 'static) -> Self {
        self.includes = Some(Arc::new(resolver));
        self
    }

    /// Adds a macro, as `#define name value` would.
    #[must_use]
    pub fn with_define(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.defines.push((name.into(), value.into()));
        self
    }
}
