//! Prints results, errors and diagnostics for people.

mod paths;
mod rendering;

use std::io::Write;
use std::path::Path;

use basc_frontend::diagnostic::Severity;
pub use paths::{show_as, shown};
pub use rendering::{line_at, render, render_after, title, unicode};

use crate::advice;
use crate::package::Package;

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
