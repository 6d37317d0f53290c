//! Renders diagnostics for people, and as JSON.

use std::io::Write;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use basc_frontend::ast::Span;
use basc_frontend::diagnostic::{Diagnostic, Severity};
use serde::Serialize;

use crate::package::Package;

#[derive(Serialize)]
pub struct Report {
    pub programs: Vec<Entry>,
}

/// What became of one file.
#[derive(Serialize)]
pub struct Entry {
    pub source: String,
    pub dialect: Option<&'static str>,
    pub status: Status,
    pub output: Option<String>,
    pub diagnostics: Vec<Finding>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Compiled,
    Failed,
    Skipped,
}

#[derive(Serialize)]
pub struct Finding {
    pub severity: &'static str,
    pub line: Option<u32>,
    pub message: String,
    /// With an excerpt and a caret.
    pub rendered: String,
}

impl Finding {
    pub fn new(path: &Path, text: &[u8], diagnostic: &Diagnostic) -> Self {
        Finding {
            severity: ["note", "warning", "error"][diagnostic.severity as usize],
            line: diagnostic.line,
            message: diagnostic.message.clone(),
            rendered: render(path, text, diagnostic),
        }
    }
}

/// Prints on standard error, where a failure has nobody left to tell.
pub fn complain(message: &str) {
    let _ = writeln!(std::io::stderr(), "{message}");
}

/// Prints a command's result. A reader that has gone away is no failure.
pub fn print(text: &[u8]) -> Result<(), String> {
    let mut output = std::io::stdout();
    match output.write_all(text).and_then(|()| output.flush()) {
        Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(format!("error: standard output: {cause}"))
        }
        _ => Ok(()),
    }
}

/// An error that concerns a whole file.
pub fn about(path: &Path, cause: &str) -> String {
    format!("error: {}: {cause}", shown(path).display())
}

/// Prints the diagnostics from a severity up, and fails if any is an error.
pub fn diagnose(package: &Package, least: Severity) -> Result<(), String> {
    for member in package.members.iter().filter(|member| !member.is_merged) {
        for diagnostic in member.program.diagnostics.iter().filter(|it| it.severity >= least) {
            complain(&render(&member.path, &member.program.text, diagnostic));
        }
    }
    let first = &package.members[0];
    if first.program.has_errors() {
        Err(about(&first.path, "it cannot be compiled"))
    } else {
        Ok(())
    }
}

/// A path as the user would have typed it.
fn shown(path: &Path) -> &Path {
    std::env::current_dir().ok().and_then(|folder| path.strip_prefix(folder).ok()).unwrap_or(path)
}

pub fn render(path: &Path, text: &[u8], diagnostic: &Diagnostic) -> String {
    let level = [Level::NOTE, Level::WARNING, Level::ERROR][diagnostic.severity as usize].clone();
    let title = match diagnostic.line {
        Some(line) if !diagnostic.message.starts_with("line ") => {
            format!("line {line}: {}", diagnostic.message)
        }
        _ => diagnostic.message.clone(),
    };
    let (group, path) =
        (Group::with_title(level.primary_title(title)), shown(path).to_string_lossy());
    let group = match diagnostic.span.filter(|span| span.start <= text.len()) {
        None => group.element(Origin::path(path)),
        Some(span) => {
            let (number, [before, marked, after]) = excerpt(text, span);
            let annotation =
                AnnotationKind::Primary.span(before.len()..before.len() + marked.len());
            let snippet = Snippet::source(before + &marked + &after).line_start(number).path(path);
            group.element(snippet.annotation(annotation))
        }
    };
    Renderer::plain().render(&[group])
}

/// The position in the file of a span's first line, and that line cut around the span.
fn excerpt(text: &[u8], span: Span) -> (usize, [String; 3]) {
    let is_line_end = |byte: &u8| *byte == b'\n';
    let start = text[..span.start].iter().rposition(is_line_end).map_or(0, |end| end + 1);
    let end = text[span.start..]
        .iter()
        .position(is_line_end)
        .map_or(text.len(), |length| span.start + length);
    let middle = span.end.clamp(span.start, end);
    let number = 1 + text[..start].iter().filter(|byte| is_line_end(byte)).count();
    (number, [start..span.start, span.start..middle, middle..end].map(|part| unicode(&text[part])))
}

/// Text in code page 437. Tabs and line ends stay what they are.
pub fn unicode(text: &[u8]) -> String {
    let character = |&byte: &u8| match byte {
        b'\t' | b'\n' | b'\r' => char::from(byte),
        _ => basc_hal::codepage::to_char(byte),
    };
    text.iter().map(character).collect()
}
