//! Leads a span back to the line, column and source string that the user knows.

use std::sync::{Arc, OnceLock};

use super::{Diagnostic, Location, Note, Problem, Report, Span};

/// From byte `offset` of the stored source on, lines count from `line` in source string `string`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LineMark {
    pub offset: usize,
    pub line: u32,
    pub string: u32,
    /// The file name that `#line` has given, as an index into `Source::names`.
    name: Option<usize>,
    is_directive: bool,
}

/// A stored source, and what the preprocessor learnt about its numbering.
#[derive(Debug)]
pub(crate) struct Source {
    pub bytes: Arc<[u8]>,
    pub label: Option<Arc<str>>,
    /// Each included file, with the span offset of its first byte. Those offsets come after this source's own.
    pub included: Vec<(u32, Source)>,
    /// Sorted by offset, and never empty.
    marks: Vec<LineMark>,
    names: Vec<Arc<str>>,
    /// For each line continuation: its offset in the spliced text, and the bytes removed up to and with it.
    pub splices: Vec<(u32, u32)>,
    /// Each macro use in the text, in order, with the macro's definition.
    pub expansions: Vec<(Span, Span)>,
    line_starts: OnceLock<Vec<usize>>,
}

/// Bytes of a line that are kept on each side of a fault.
const EXCERPT_MARGIN: usize = 200;

impl Source {
    /// `string_starts` holds the offset of each source string after the first.
    pub fn new(bytes: Arc<[u8]>, string_starts: &[usize], label: Option<Arc<str>>) -> Self {
        let starts = std::iter::once(&0).chain(string_starts);
        let marks = starts
            .zip(0..)
            .map(|(&offset, string)| LineMark { offset, line: 1, string, name: None, is_directive: false })
            .collect();
        Self {
            bytes,
            label,
            included: Vec::new(),
            marks,
            names: Vec::new(),
            splices: Vec::new(),
            expansions: Vec::new(),
            line_starts: OnceLock::new(),
        }
    }

    /// The same source, as it was before the preprocessor read it.
    pub fn unread(&self) -> Self {
        let marks = self.marks.iter().copied().filter(|mark| !mark.is_directive).collect();
        Self { marks, ..Self::new(self.bytes.clone(), &[], self.label.clone()) }
    }

    /// The span offset at which the next included file would start.
    pub fn end(&self) -> usize {
        self.included.last().map_or(self.bytes.len(), |(base, file)| *base as usize + file.bytes.len()) + 1
    }

    /// The file that a span offset is in, and the offset of its first byte.
    pub fn file_at(&self, offset: u32) -> (&Self, u32) {
        let passed = self.included.partition_point(|&(base, _)| base <= offset);
        passed.checked_sub(1).map_or((self, 0), |last| (&self.included[last].1, self.included[last].0))
    }

    /// The line and source string at a span offset.
    pub fn numbering_at(&self, offset: u32) -> LineMark {
        let (file, base) = self.file_at(offset);
        file.numbering(file.stored_offset(offset - base))
    }

    /// From a span offset on, lines count from `line` in source string `string`, and are in a file of this name.
    pub fn renumber(&mut self, offset: u32, line: u32, string: u32, name: Option<&str>) {
        if let Some((base, file)) = self.included.iter_mut().rfind(|(base, _)| *base <= offset) {
            return file.renumber(offset - *base, line, string, name);
        }
        let offset = self.stored_offset(offset);
        let at = self.marks.partition_point(|old| old.offset <= offset);
        self.names.extend(name.map(Arc::from));
        let name = name.map(|_| self.names.len() - 1).or(self.marks[at - 1].name);
        self.marks.insert(at, LineMark { offset, line, string, name, is_directive: true });
    }

    /// The offset in the stored bytes of an offset in the spliced text.
    fn stored_offset(&self, spliced: u32) -> usize {
        let passed = self.splices.partition_point(|&(at, _)| at <= spliced);
        let removed = passed.checked_sub(1).map_or(0, |last| self.splices[last].1);
        ((spliced + removed) as usize).min(self.bytes.len())
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let bytes = &self.bytes;
            let ends_line =
                |&at: &usize| bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
            let first = if bytes.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
            std::iter::once(first).chain((0..bytes.len()).filter(ends_line).map(|at| at + 1)).collect()
        })
    }

    fn line_index(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset).saturating_sub(1)
    }

    /// The numbering at a stored offset; the result's `offset` is where that line starts.
    fn numbering(&self, offset: usize) -> LineMark {
        let mark = self.marks[self.marks.partition_point(|mark| mark.offset <= offset) - 1];
        let index = self.line_index(offset);
        LineMark {
            offset: self.line_starts()[index].max(mark.offset).min(offset),
            line: mark.line.wrapping_add((index - self.line_index(mark.offset)) as u32),
            ..mark
        }
    }

    pub fn locate(&self, span: Span) -> Location {
        let (file, base) = self.file_at(span.start);
        file.locate_here(Span { start: span.start - base, end: span.end.saturating_sub(base) })
    }

    fn locate_here(&self, span: Span) -> Location {
        let start = self.stored_offset(span.start);
        let end = self.stored_offset(span.end).max(start);
        let LineMark { offset: line_start, line, string, name, .. } = self.numbering(start);
        let rest = self.bytes[start..].iter().take(2 * EXCERPT_MARGIN);
        let line_end = start + rest.take_while(|byte| !matches!(byte, b'\n' | b'\r')).count();
        let text = |from: usize, to: usize| String::from_utf8_lossy(&self.bytes[from..to]);
        let before = text(line_start.max(start.saturating_sub(EXCERPT_MARGIN)), start);
        let marked = text(start, end.min(line_end));
        Location {
            label: name.map(|name| self.names[name].clone()).or_else(|| self.label.clone()),
            string,
            line,
            column: text(line_start, start).chars().count() as u32 + 1,
            bytes: start..end,
            highlight: before.len()..before.len() + marked.len(),
            excerpt: format!("{before}{marked}{}", text(end.min(line_end), line_end)),
        }
    }

    /// The report's problems as diagnostics, in source order.
    pub fn resolve(&self, report: Report) -> Vec<Diagnostic> {
        let mut problems = report.into_problems();
        problems.sort_by_key(|problem| problem.span.start);
        problems.into_iter().map(|problem| self.diagnostic(problem)).collect()
    }

    fn diagnostic(&self, Problem { severity, kind, span, message, mut notes }: Problem) -> Diagnostic {
        if let Some(&(_, definition)) = self.expansions.iter().find(|(used, _)| *used == span) {
            let name = self.locate(definition);
            notes.push((format!("in the expansion of macro `{}`", &name.excerpt[name.highlight]), Some(definition)));
        }
        let notes = notes.into_iter().map(|(message, span)| Note { message, location: span.map(|at| self.locate(at)) });
        Diagnostic { severity, kind, message, location: Some(self.locate(span)), notes: notes.collect() }
    }
}
