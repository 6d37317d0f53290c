//! Lays out a diagnostic with an excerpt of its program.

use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use basc_frontend::ast::Span;
use basc_frontend::diagnostic::Diagnostic;

use super::shown;

/// An excerpt takes time in proportion to its text, so a program's later diagnostics have none.
const MOST_EXCERPTS: usize = 200;
/// Nor has a line of more bytes than this, which takes long to lay out.
const LONGEST_EXCERPT: usize = 4096;

/// A message that names its line.
pub fn title(line: Option<u32>, message: &str) -> String {
    match line {
        Some(line) if !message.starts_with("line ") => format!("line {line}: {message}"),
        _ => message.to_owned(),
    }
}

/// As [`render`], for the diagnostic that follows `earlier` ones about the same text.
pub fn render_after(earlier: usize, path: &Path, text: &[u8], diagnostic: &Diagnostic) -> String {
    let span = diagnostic.span.filter(|_| earlier < MOST_EXCERPTS);
    render(path, text, &Diagnostic { span, ..diagnostic.clone() })
}

pub fn render(path: &Path, text: &[u8], diagnostic: &Diagnostic) -> String {
    let level = [Level::NOTE, Level::WARNING, Level::ERROR][diagnostic.severity as usize].clone();
    let title = title(diagnostic.line, &diagnostic.message);
    let (group, path) =
        (Group::with_title(level.primary_title(title)), shown(path).display().to_string());
    let group = match diagnostic.span.and_then(|span| excerpt(text, span)) {
        None => group.element(Origin::path(path)),
        Some((number, [before, marked, after])) => {
            let annotation =
                AnnotationKind::Primary.span(before.len()..before.len() + marked.len());
            let snippet = Snippet::source(before + &marked + &after).line_start(number).path(path);
            group.element(snippet.annotation(annotation))
        }
    };
    Renderer::plain().render(&[group])
}

/// The line of a text in which an offset lies.
pub fn line_at(text: &[u8], offset: usize) -> String {
    let is_line_end = |byte: &u8| *byte == b'\n';
    let (before, after) = text.split_at(offset.min(text.len()));
    let parts = [before.rsplit(is_line_end).next(), after.split(is_line_end).next()];
    parts.into_iter().flatten().map(unicode).collect()
}

/// The position in the file of a span's first line, and that line cut around the span.
fn excerpt(text: &[u8], span: Span) -> Option<(usize, [String; 3])> {
    let is_line_end = |byte: &u8| *byte == b'\n';
    let start = text.get(..span.start)?.iter().rposition(is_line_end).map_or(0, |end| end + 1);
    let end = text[span.start..]
        .iter()
        .position(is_line_end)
        .map_or(text.len(), |length| span.start + length);
    let middle = span.end.clamp(span.start, end);
    let number = 1 + text[..start].iter().filter(|byte| is_line_end(byte)).count();
    let parts = [start..span.start, span.start..middle, middle..end];
    (end - start <= LONGEST_EXCERPT).then(|| (number, parts.map(|part| unicode(&text[part]))))
}

/// Text in code page 437. Tabs and line ends stay what they are.
pub fn unicode(text: &[u8]) -> String {
    let character = |&byte: &u8| match byte {
        b'\t' | b'\n' | b'\r' => char::from(byte),
        _ => basc_hal::codepage::to_char(byte),
    };
    text.iter().map(character).collect()
}
