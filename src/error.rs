//! The error of every call.

use crate::diagnostic::{Diagnostic, info_log};
use crate::gl;

/// The result of a glshade call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. A call that fails changes nothing.
///
/// As in OpenGL, a shader that does not compile is no error of `compile_shader`: it sets the status and the info log.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// `GL_INVALID_ENUM`, with the enumerant.
    #[error("0x{0:04X} is not an enumerant that this call takes")]
    InvalidEnum(u32),
    /// `GL_INVALID_VALUE`
    #[error("{0}")]
    InvalidValue(String),
    /// `GL_INVALID_OPERATION`
    #[error("{0}")]
    InvalidOperation(String),
    /// `GL_OUT_OF_MEMORY`: the device has no more memory, or a draw is over one of its limits.
    #[error("{0}")]
    OutOfMemory(String),
    /// `GL_CONTEXT_LOST`: the device was lost or destroyed. Sources, logs and reflection can still be read.
    #[error("the device is lost")]
    DeviceLost,
    /// No headless device could be made.
    #[error("no wgpu adapter is available: {0}")]
    NoAdapter(String),
    /// A compile or a link failed inside a call that needed it. The message is the info log.
    #[error("{}", info_log(.0).trim_end())]
    Build(Vec<Diagnostic>),
}

impl Error {
    /// What `glGetError` would give.
    pub fn gl_code(&self) -> u32 {
        match self {
            Self::InvalidEnum(_) => gl::INVALID_ENUM,
            Self::InvalidValue(_) => gl::INVALID_VALUE,
            Self::InvalidOperation(_) | Self::NoAdapter(_) | Self::Build(_) => gl::INVALID_OPERATION,
            Self::OutOfMemory(_) => gl::OUT_OF_MEMORY,
            Self::DeviceLost => gl::CONTEXT_LOST,
        }
    }
}

/// Returns an error of the given variant, with a formatted message, unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $variant:ident, $($message:tt)*) => {
        if !$condition {
            return Err($crate::Error::$variant(format!($($message)*)));
        }
    };
}
pub(crate) use ensure;
