//! Prints results as text, JSON, GitHub annotations or JUnit XML.

use std::fmt::Write as _;
use std::io::{IsTerminal, Write as _};
use std::time::Duration;

use anyhow::{Context, Result};
use glshade::{Diagnostic, Location};
use serde_json::{Value, json};

use crate::arguments::Format;

/// The result for one file, program or test.
pub struct Record {
    pub path: String,
    pub diagnostics: Vec<Diagnostic>,
    pub time: Duration,
}

pub fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = std::io::stdout().lock();
    stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()).context("cannot write to standard output")
}

/// Escapes control characters, so that a path cannot drive the terminal.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(
            |character| {
                if character.is_control() { character.escape_default().to_string() } else { character.to_string() }
            },
        )
        .collect()
}

fn excerpts(diagnostics: &[Diagnostic], stream: Option<&dyn IsTerminal>) -> String {
    let colored = stream.is_some_and(IsTerminal::is_terminal)
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    diagnostics
        .iter()
        .map(|diagnostic| {
            let help =
                if diagnostic.is_tolerable() { "\n  = help: the lenient mode (`--lenient`) takes it" } else { "" };
            (if colored { diagnostic.colored_excerpt() } else { diagnostic.excerpt() }) + help + "\n\n"
        })
        .collect()
}

pub fn to_stderr(diagnostics: &[Diagnostic]) {
    eprint!("{}", excerpts(diagnostics, Some(&std::io::stderr())));
}

impl Record {
    pub fn passed(&self) -> bool {
        !self.diagnostics.iter().any(Diagnostic::is_error)
    }

    fn file<'r>(&'r self, location: Option<&'r Location>) -> &'r str {
        location.and_then(|location| location.label.as_deref()).unwrap_or(&self.path)
    }

    /// What is printed as soon as the record is known.
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Text if self.passed() => excerpts(&self.diagnostics, Some(&std::io::stdout())),
            Format::Text => format!(
                "{}failed: {}\n\n",
                excerpts(&self.diagnostics, Some(&std::io::stdout())),
                printable(&self.path)
            ),
            Format::Json => format!("{}\n", self.json()),
            Format::Github => self.diagnostics.iter().map(|diagnostic| self.annotation(diagnostic)).collect(),
            Format::Junit => String::new(),
        }
    }

    fn json(&self) -> Value {
        let diagnostic = |diagnostic: &Diagnostic| {
            let (at, notes) = (diagnostic.location.as_ref(), diagnostic.notes.iter());
            let notes = notes.map(|note| {
                let at = note.location.as_ref();
                json!({
                    "file": at.map(|at| self.file(Some(at))),
                    "line": at.map(|at| at.line),
                    "column": at.map(|at| at.column),
                    "message": note.message,
                })
            });
            json!({
                "severity": diagnostic.severity.as_str(),
                "kind": diagnostic.kind.as_str(),
                "file": self.file(at),
                "line": at.map(|at| at.line),
                "column": at.map(|at| at.column),
                "message": diagnostic.message,
                "notes": notes.collect::<Value>(),
            })
        };
        let diagnostics: Value = self.diagnostics.iter().map(diagnostic).collect();
        json!({"path": self.path, "ok": self.passed(), "diagnostics": diagnostics})
    }

    fn annotation(&self, diagnostic: &Diagnostic) -> String {
        let data = |text: &str| printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A"));
        let file = data(self.file(diagnostic.location.as_ref())).replace(':', "%3A").replace(',', "%2C");
        let place =
            diagnostic.location.as_ref().map_or(String::new(), |at| format!(",line={},col={}", at.line, at.column));
        let message = diagnostic
            .notes
            .iter()
            .fold(diagnostic.message.clone(), |message, note| format!("{message}\n{}", note.message));
        format!(
            "::{} file={file}{place},title=glshade {}::{}\n",
            diagnostic.severity.as_str(),
            diagnostic.kind.as_str(),
            data(&message)
        )
    }
}

fn xml(text: &str) -> String {
    let escape = |character: char| match character {
        '&' | '<' | '>' | '"' | '\n' => format!("&#{};", u32::from(character)),
        '\u{fffe}' | '\u{ffff}' => character.escape_default().to_string(),
        _ => printable(&character.to_string()),
    };
    text.chars().map(escape).collect()
}

pub fn junit(suite: &str, records: &[Record]) -> String {
    let failures = records.iter().filter(|record| !record.passed()).count();
    let mut text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n\
         <testsuite name=\"{suite}\" tests=\"{}\" failures=\"{failures}\">\n",
        records.len()
    );
    for record in records {
        _ = write!(
            text,
            "<testcase classname=\"{suite}\" name=\"{}\" time=\"{:.3}\">",
            xml(&record.path),
            record.time.as_secs_f64()
        );
        if let Some(error) = record.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
            _ = write!(
                text,
                "<failure type=\"{}\" message=\"{}\">{}</failure>",
                error.kind.as_str(),
                xml(&error.message),
                xml(&excerpts(&record.diagnostics, None))
            );
        }
        text.push_str("</testcase>\n");
    }
    text + "</testsuite>\n</testsuites>\n"
}
