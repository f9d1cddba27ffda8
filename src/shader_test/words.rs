//! The words of one command, and why a command fails.

use crate::{DiagnosticKind, Error};

pub(super) struct Failure {
    pub kind: DiagnosticKind,
    pub message: String,
}

pub(super) type Step<T = ()> = Result<T, Failure>;

impl Failure {
    pub fn syntax(message: impl Into<String>) -> Self {
        Self { kind: DiagnosticKind::Syntax, message: message.into() }
    }

    pub fn probe(message: impl Into<String>) -> Self {
        Self { kind: DiagnosticKind::Probe, message: message.into() }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let kind = match &error {
            Error::OutOfMemory(_) => DiagnosticKind::Limit,
            Error::Build(diagnostics) => diagnostics.first().map_or(DiagnosticKind::Link, |first| first.kind),
            _ => DiagnosticKind::Probe,
        };
        Self { kind, message: error.to_string() }
    }
}

/// Brackets and commas only separate words.
#[derive(Clone)]
pub(super) struct Words<'w>(Vec<&'w str>);

pub(super) fn parse_integer(word: &str) -> Option<i64> {
    let (sign, digits) = word.strip_prefix('-').map_or((1, word), |digits| (-1, digits));
    let value = match digits.strip_prefix("0x").or_else(|| digits.strip_prefix("0X")) {
        Some(hexadecimal) => u32::from_str_radix(hexadecimal, 16).ok()?,
        // As C's `strtol` does, this stops at a suffix or a decimal point.
        None => digits.split(['.', 'u', 'U']).next()?.parse().ok()?,
    };
    Some(sign * i64::from(value))
}

/// A hexadecimal integer gives the bits of the float.
pub(super) fn parse_float(word: &str) -> Option<f32> {
    match word.strip_prefix("0x") {
        Some(bits) => u32::from_str_radix(bits, 16).ok().map(f32::from_bits),
        None => word.parse().ok().or_else(|| word.strip_suffix('f')?.parse().ok()),
    }
}

impl<'w> Words<'w> {
    pub fn new(line: &'w str) -> Self {
        Self(
            line.rsplit(|character: char| character.is_whitespace() || "(),;".contains(character))
                .filter(|word| !word.is_empty())
                .collect(),
        )
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes the words of `phrase` if they come next.
    pub fn eat(&mut self, phrase: &str) -> bool {
        let count = phrase.split(' ').count();
        let matches = self.0.iter().rev().take(count).copied().eq(phrase.split(' '));
        if matches {
            self.0.truncate(self.0.len() - count);
        }
        matches
    }

    pub fn parsed<T>(&mut self, what: &str, parse: impl FnOnce(&'w str) -> Option<T>) -> Step<T> {
        let word = self.0.pop().ok_or_else(|| Failure::syntax(format!("expected {what} at the end of this line")))?;
        parse(word).ok_or_else(|| Failure::syntax(format!("expected {what}, found `{word}`")))
    }

    pub fn word(&mut self) -> Step<&'w str> {
        self.parsed("a word", Some)
    }

    pub fn choice<T: Copy>(&mut self, what: &str, choices: &[(&str, T)]) -> Step<T> {
        self.parsed(what, |word| choices.iter().find(|choice| choice.0 == word).map(|choice| choice.1))
    }

    pub fn count(&mut self) -> Step<u32> {
        self.parsed("a whole number", |word| parse_integer(word)?.try_into().ok())
    }

    pub fn float(&mut self) -> Step<f32> {
        self.parsed("a number", parse_float)
    }

    pub fn floats<const N: usize>(&mut self) -> Step<[f32; N]> {
        let mut values = [0.0; N];
        for value in &mut values {
            *value = self.float()?;
        }
        Ok(values)
    }
}
