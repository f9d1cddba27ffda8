//! The six kinds of shader.

use std::fmt;

use crate::gl;

/// The stage that a shader object is written for. The order is the pipeline's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ShaderType {
    /// `GL_VERTEX_SHADER`
    Vertex,
    /// `GL_TESS_CONTROL_SHADER`
    TessControl,
    /// `GL_TESS_EVALUATION_SHADER`
    TessEvaluation,
    /// `GL_GEOMETRY_SHADER`
    Geometry,
    /// `GL_FRAGMENT_SHADER`
    Fragment,
    /// `GL_COMPUTE_SHADER`
    Compute,
}

impl ShaderType {
    pub(crate) const ALL: [Self; 6] =
        [Self::Vertex, Self::TessControl, Self::TessEvaluation, Self::Geometry, Self::Fragment, Self::Compute];

    /// The value of `GL_SHADER_TYPE`.
    pub fn to_gl(self) -> u32 {
        match self {
            Self::Vertex => gl::VERTEX_SHADER,
            Self::TessControl => gl::TESS_CONTROL_SHADER,
            Self::TessEvaluation => gl::TESS_EVALUATION_SHADER,
            Self::Geometry => gl::GEOMETRY_SHADER,
            Self::Fragment => gl::FRAGMENT_SHADER,
            Self::Compute => gl::COMPUTE_SHADER,
        }
    }

    /// The type that an OpenGL enumerant names, if it names one.
    pub fn from_gl(value: u32) -> Option<Self> {
        Self::ALL.into_iter().find(|stage| stage.to_gl() == value)
    }

    /// The type that a file's suffix stands for, in either case: `.vert .tesc .tese .geom .frag .comp`,
    /// `.vs .tcs .tes .gs .fs .cs`, `.vsh .fsh`, each also before `.glsl`.
    pub fn from_path(path: impl AsRef<std::path::Path>) -> Option<Self> {
        let name = path.as_ref().file_name()?.to_string_lossy().to_ascii_lowercase();
        let (_, suffix) = name.strip_suffix(".glsl").unwrap_or(&name).rsplit_once('.')?;
        Some(match suffix {
            "vert" | "vs" | "vsh" => Self::Vertex,
            "tesc" | "tcs" => Self::TessControl,
            "tese" | "tes" => Self::TessEvaluation,
            "geom" | "gs" => Self::Geometry,
            "frag" | "fs" | "fsh" => Self::Fragment,
            "comp" | "cs" => Self::Compute,
            _ => return None,
        })
    }

    /// Whether each input is an array with one element for each vertex.
    pub(crate) fn has_arrayed_inputs(self) -> bool {
        matches!(self, Self::TessControl | Self::TessEvaluation | Self::Geometry)
    }
}

impl fmt::Display for ShaderType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Vertex => "vertex",
            Self::TessControl => "tessellation control",
            Self::TessEvaluation => "tessellation evaluation",
            Self::Geometry => "geometry",
            Self::Fragment => "fragment",
            Self::Compute => "compute",
        })
    }
}
