//! Spans, diagnostics and their rendering.

mod render;
mod report;
mod source;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use render::info_log;
pub(crate) use report::{Problem, Report, Span, closest};
pub(crate) use source::Source;

/// Ends the message of each error that is only a warning in the lenient mode.
pub(crate) const LENIENT_HINT: &str = "; the lenient mode (`--lenient`) takes it";

/// Whether a [`Diagnostic`] fails the compile or link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The operation failed.
    Error,
    /// The operation succeeded, but something deserves a look.
    Warning,
}

impl Severity {
    /// The word used in info logs and JSON.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
        }
    }
}

/// What sort of fault a [`Diagnostic`] describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// The text does not preprocess or parse.
    Syntax,
    /// The shader breaks a rule of its GLSL version.
    Semantic,
    /// The shaders of a program do not fit together.
    Link,
    /// Valid GLSL that wgpu, or this device, cannot run.
    Unsupported,
    /// A limit of the compiler or the device was passed.
    Limit,
    /// A shader test saw a value that it did not expect.
    Probe,
    /// A bug in glshade.
    Internal,
}

impl DiagnosticKind {
    /// The word used in JSON.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Semantic => "semantic",
            Self::Link => "link",
            Self::Unsupported => "unsupported",
            Self::Limit => "limit",
            Self::Probe => "probe",
            Self::Internal => "internal",
        }
    }
}

/// A place in a shader's source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The name that `#line` gave, or that of the included file, or else the shader's label: see [`Context::shader_label`](crate::Context::shader_label).
    pub label: Option<Arc<str>>,
    /// The source string number, from 0, after `#line`.
    pub string: u32,
    /// The line, from 1, after `#line`.
    pub line: u32,
    /// The column, in characters from 1.
    pub column: u32,
    /// The bytes of the stored source, or of the included file, that are meant.
    pub bytes: Range<usize>,
    /// The text of the line, cut short if it is very long.
    pub(crate) excerpt: String,
    /// The part of `excerpt` that gets carets.
    pub(crate) highlight: Range<usize>,
}

impl Location {
    /// The whole of one line of a file that is not GLSL.
    pub(crate) fn whole_line(label: Option<Arc<str>>, line: u32, text: &str) -> Self {
        Self { label, string: 0, line, column: 1, bytes: 0..0, excerpt: text.to_owned(), highlight: 0..text.len() }
    }
}

/// More about a [`Diagnostic`]: another declaration, a candidate overload, a suggestion.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// What there is to say.
    pub message: String,
    /// The place that it is about, if any.
    pub location: Option<Location>,
}

/// One error or warning. Its `Display` form is its entry in the info log.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Error or warning.
    pub severity: Severity,
    /// The sort of fault.
    pub kind: DiagnosticKind,
    /// What is wrong, in the shader's own names.
    pub message: String,
    /// Where it is wrong. Faults of a whole program have no place.
    pub location: Option<Location>,
    /// Related places and hints.
    pub notes: Vec<Note>,
}

impl Diagnostic {
    /// An error with no location.
    pub fn error(kind: DiagnosticKind, message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, kind, message: message.into(), location: None, notes: Vec::new() }
    }

    pub(crate) fn warning(kind: DiagnosticKind, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(kind, message) }
    }

    /// Whether this diagnostic fails its compile or link.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Whether this error is only a warning under [`CompileOptions::lenient`](crate::CompileOptions::lenient). The
    /// message says so too; an [`excerpt`](Self::excerpt) leaves it to the host to name its own switch.
    pub fn is_tolerable(&self) -> bool {
        self.message.ends_with(LENIENT_HINT)
    }

    pub(crate) fn at(mut self, location: Option<Location>) -> Self {
        self.location = location;
        self
    }

    pub(crate) fn with_note(mut self, message: impl Into<String>, location: Option<Location>) -> Self {
        self.notes.push(Note { message: message.into(), location });
        self
    }
}
