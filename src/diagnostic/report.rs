//! Problems as the compiler collects them, before their spans become lines and columns.

use super::{DiagnosticKind, Severity};

/// Bytes of a shader's text, counted after line continuations are removed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// The smallest span that holds both.
    pub fn to(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub severity: Severity,
    pub kind: DiagnosticKind,
    pub span: Span,
    pub message: String,
    pub notes: Vec<(String, Option<Span>)>,
}

impl Problem {
    pub fn note(&mut self, message: impl Into<String>) -> &mut Self {
        self.notes.push((message.into(), None));
        self
    }

    pub fn note_at(&mut self, span: Span, message: impl Into<String>) -> &mut Self {
        self.notes.push((message.into(), Some(span)));
        self
    }

    /// Ends the message with `hint`, if there is one.
    pub fn hint(&mut self, hint: Option<&str>) -> &mut Self {
        self.message.extend(hint);
        self
    }

    pub fn suggest(&mut self, name: Option<impl std::fmt::Display>) {
        if let Some(name) = name {
            self.note(format!("did you mean `{name}`?"));
        }
    }
}

/// Past this many errors, or warnings, more would only bury the first.
const MOST_REPORTED: usize = 100;

#[derive(Debug, Default)]
pub(crate) struct Report {
    problems: Vec<Problem>,
    errors: usize,
    /// Where a problem goes that is not kept, so that callers can always add notes.
    dropped: Option<Problem>,
}

impl Report {
    pub fn error(&mut self, kind: DiagnosticKind, span: Span, message: impl Into<String>) -> &mut Problem {
        self.push(Problem { severity: Severity::Error, kind, span, message: message.into(), notes: Vec::new() })
    }

    pub fn warning(&mut self, kind: DiagnosticKind, span: Span, message: impl Into<String>) -> &mut Problem {
        self.push(Problem { severity: Severity::Warning, kind, span, message: message.into(), notes: Vec::new() })
    }

    fn push(&mut self, problem: Problem) -> &mut Problem {
        let is_error = problem.severity == Severity::Error;
        let kept = if is_error { self.errors } else { self.problems.len() - self.errors };
        if kept >= MOST_REPORTED
            || self.problems.iter().any(|old| old.span == problem.span && old.message == problem.message)
        {
            return self.dropped.insert(problem);
        }
        self.errors += usize::from(is_error);
        let index = self.problems.len();
        self.problems.push(problem);
        &mut self.problems[index]
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    pub fn error_count(&self) -> usize {
        self.errors
    }

    pub fn is_empty(&self) -> bool {
        self.problems.is_empty()
    }

    /// Whether an error says that the text is not valid GLSL.
    pub fn has_invalid_code(&self) -> bool {
        let is_invalid = |problem: &Problem| matches!(problem.kind, DiagnosticKind::Syntax | DiagnosticKind::Semantic);
        self.problems.iter().any(|problem| problem.severity == Severity::Error && is_invalid(problem))
    }

    /// Whether further errors would be dropped, so that work on them can stop.
    pub fn is_full(&self) -> bool {
        self.errors >= MOST_REPORTED
    }

    pub fn into_problems(self) -> Vec<Problem> {
        self.problems
    }
}

/// The candidate that `name` is most likely a misspelling of.
pub(crate) fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = (name.len() / 3).min(3);
    let lowered = name.to_ascii_lowercase();
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name && name.len() <= 64 && candidate.len().abs_diff(name.len()) <= allowed)
        .map(|candidate| (strsim::osa_distance(&lowered, &candidate.to_ascii_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}
