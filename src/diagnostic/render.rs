//! The two text forms of a diagnostic: an info log entry, and an excerpt with carets.

use std::fmt;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Diagnostic, LENIENT_HINT, Location, Severity};

/// The text of `glGetShaderInfoLog` and `glGetProgramInfoLog`.
pub(crate) fn info_log(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(|diagnostic| format!("{diagnostic}\n")).collect()
}

fn write_entry(f: &mut fmt::Formatter<'_>, location: Option<&Location>, level: &str, message: &str) -> fmt::Result {
    if let Some(Location { string, line, column, .. }) = location {
        write!(f, "{string}:{line}({column}): ")?;
    }
    write!(f, "{level}: {}", printable(message))
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_entry(f, self.location.as_ref(), self.severity.as_str(), &self.message)?;
        for note in &self.notes {
            f.write_str("\n")?;
            write_entry(f, note.location.as_ref().or(self.location.as_ref()), "note", &note.message)?;
        }
        Ok(())
    }
}

/// Shader text must not be able to drive a terminal or forge a log line.
fn printable(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() { escaped.extend(character.escape_default()) } else { escaped.push(character) }
    }
    escaped
}

fn snippet(location: &Location, kind: AnnotationKind) -> Snippet<'_, Annotation<'_>> {
    let path = location.label.as_deref().map_or_else(|| location.string.to_string(), printable);
    Snippet::source(&location.excerpt)
        .line_start(location.line as usize)
        .path(path)
        .annotation(kind.span(location.highlight.clone()))
}

impl Diagnostic {
    /// The message with the source line under it and carets under the fault.
    pub fn excerpt(&self) -> String {
        self.render(&Renderer::plain())
    }

    /// [`excerpt`](Self::excerpt) with ANSI colours.
    pub fn colored_excerpt(&self) -> String {
        self.render(&Renderer::styled())
    }

    fn render(&self, renderer: &Renderer) -> String {
        let level = if self.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let mut first = Group::with_title(level.primary_title(printable(self.message.trim_end_matches(LENIENT_HINT))))
            .elements(self.location.iter().map(|location| snippet(location, AnnotationKind::Primary)));
        let mut located = Vec::new();
        for note in &self.notes {
            let message = printable(&note.message);
            match &note.location {
                Some(location) => located
                    .push(Level::NOTE.secondary_title(message).element(snippet(location, AnnotationKind::Context))),
                None => first = first.element(Level::NOTE.message(message)),
            }
        }
        located.insert(0, first);
        renderer.render(&located)
    }
}
