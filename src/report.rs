//! Renders diagnostics for people.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use basc_frontend::ast::Span;
use basc_frontend::diagnostic::{Diagnostic, Severity};

use crate::advice;
use crate::package::Package;

/// An excerpt takes time in proportion to its text, so a program's later diagnostics have none.
const MOST_EXCERPTS: usize = 200;
/// Nor has a line of more bytes than this, which takes long to lay out.
const LONGEST_EXCERPT: usize = 4096;

/// Each temporary folder that holds a container's files, and the container's path.
static UNPACKED: Mutex<Vec<(PathBuf, PathBuf)>> = Mutex::new(Vec::new());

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

/// Prints the diagnostics from a severity up with what would mend them, and fails if any is an error.
pub fn diagnose(package: &Package, least: Severity) -> Result<(), String> {
    for member in package.members.iter().filter(|member| !member.is_merged) {
        let mut shown = member.program.diagnostics.clone();
        shown.retain(|it| it.severity >= least);
        if !shown.is_empty() {
            shown.extend(advice::suggestions(member, &package.reading));
        }
        for (earlier, diagnostic) in shown.iter().enumerate() {
            complain(&render_after(earlier, &member.path, &member.program.text, diagnostic));
        }
    }
    let first = &package.members[0];
    if first.program.has_errors() {
        Err(about(&first.path, "it cannot be compiled"))
    } else {
        Ok(())
    }
}

/// The first line of a message that was ready to print, without its severity.
pub fn cause_of(message: &str) -> &str {
    let first = message.lines().next().unwrap_or_default();
    first.strip_prefix("error: ").unwrap_or(first)
}

/// A message with `N` for each number, so that like ones can be counted together.
pub fn without_numbers(message: &str) -> String {
    let words = message
        .split(' ')
        .map(|word| if word.starts_with(|it: char| it.is_ascii_digit()) { "N" } else { word });
    words.collect::<Vec<_>>().join(" ")
}

/// Has messages name the files in a temporary folder as members of a container.
pub fn show_as(folder: &Path, container: &Path) {
    if let (Ok(mut unpacked), Ok(folder)) = (UNPACKED.lock(), folder.canonicalize()) {
        unpacked.push((folder, container.to_owned()));
    }
}

/// A path as the user would have typed it.
pub fn shown(path: &Path) -> PathBuf {
    let member = |(folder, container): &(PathBuf, PathBuf)| {
        Some(container.join(path.strip_prefix(folder).ok()?))
    };
    let relative = || Some(path.strip_prefix(std::env::current_dir().ok()?).ok()?.to_owned());
    UNPACKED
        .lock()
        .ok()
        .and_then(|it| it.iter().find_map(member))
        .or_else(relative)
        .unwrap_or(path.to_owned())
}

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
