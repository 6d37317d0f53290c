//! What became of one file, in the shape of the JSON that `check` and `batch` write.

use std::fmt;
use std::path::Path;

use basc_frontend::diagnostic::{Diagnostic, Severity};
use serde::{Deserialize, Serialize};

use crate::cli::Flags;
use crate::collection::{Collection, Item};
use crate::package::Package;
use crate::plan::Plan;
use crate::source::{self, Refusal};
use crate::xref::CrossReference;
use crate::{advice, report};

#[derive(Serialize)]
pub struct Report {
    pub programs: Vec<Entry>,
}

#[derive(Serialize, Deserialize)]
pub struct Entry {
    pub source: String,
    pub dialect: Option<String>,
    pub status: Status,
    pub output: Option<String>,
    /// Whether `batch` had to build it, rather than finding it up to date.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rebuilt: Option<bool>,
    pub diagnostics: Vec<Finding>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub xref: Option<CrossReference>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Compiled,
    Failed,
    Skipped,
}

#[derive(Serialize, Deserialize)]
pub struct Finding {
    #[serde(with = "SeverityName")]
    pub severity: Severity,
    pub line: Option<u32>,
    pub message: String,
    /// With an excerpt and a caret.
    pub rendered: String,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Severity", rename_all = "lowercase")]
enum SeverityName {
    Note,
    Warning,
    Error,
}

impl Entry {
    /// The entry of a package's member, with all that is known once it has been parsed.
    pub fn new(item: &Item, package: &Package, index: usize) -> Entry {
        let (member, reading) = (&package.members[index], &package.reading);
        let dialect = reading.language.id.name();
        let crunched = if reading.crunched { ", read as with `--crunched`" } else { "" };
        let detected = detection(package, index)
            .map(|reason| format!("the dialect is {dialect}{crunched}: {reason}"));
        let interpreted = package
            .interpreter_reason
            .iter()
            .map(|reason| format!("the interpreter is linked in: {reason}"));
        let notes = detected
            .into_iter()
            .chain(interpreted)
            .map(|it| Diagnostic::general(Severity::Note, it));
        let diagnostics = notes
            .chain(member.program.diagnostics.iter().cloned())
            .chain(advice::suggestions(member, reading));

        let mut entry = Entry {
            dialect: Some(dialect.to_owned()),
            ..Entry::bare(&item.shown, Status::Compiled)
        };
        diagnostics.for_each(|it| entry.add(&member.program.text, &it));
        entry
    }

    pub fn failed(source: &str, cause: &str) -> Entry {
        let mut entry = Entry::bare(source, Status::Failed);
        entry.add(&[], &Diagnostic::general(Severity::Error, cause));
        entry
    }

    /// The entries of the files that could not be read, or are no programs of ours.
    pub fn for_refusals(collection: &Collection, plan: &Plan) -> impl Iterator<Item = Entry> {
        let unread = collection.problems.iter().map(|(source, cause)| Entry::failed(source, cause));
        unread.chain(plan.refused.iter().map(|(item, refusal)| match refusal {
            Refusal::Failed(cause) => Entry::failed(&item.shown, cause),
            Refusal::Skipped(cause) => {
                let mut entry = Entry::bare(&item.shown, Status::Skipped);
                entry.add(&[], &Diagnostic::general(Severity::Note, cause));
                entry
            }
        }))
    }

    /// Adds a diagnostic about a program's `text`. An error makes the entry a failure.
    pub fn add(&mut self, text: &[u8], diagnostic: &Diagnostic) {
        let Diagnostic { severity, line, ref message, .. } = *diagnostic;
        if severity == Severity::Error {
            self.status = Status::Failed;
        }
        let rendered =
            report::render_after(self.diagnostics.len(), Path::new(&self.source), text, diagnostic);
        self.diagnostics.push(Finding { severity, line, message: message.clone(), rendered });
    }

    /// The first of its gravest diagnostics.
    pub fn worst(&self) -> Option<&Finding> {
        self.diagnostics.iter().rev().max_by_key(|finding| finding.severity)
    }

    /// Why it failed or was skipped, in one line.
    pub fn cause(&self) -> String {
        self.worst().map(|it| report::title(it.line, &it.message)).unwrap_or_default()
    }

    fn bare(source: &str, status: Status) -> Entry {
        let (source, diagnostics) = (source.to_owned(), Vec::new());
        Entry {
            source,
            dialect: None,
            status,
            output: None,
            rebuilt: None,
            diagnostics,
            xref: None,
        }
    }
}

/// Why a member was taken to be in its dialect. The package knows that only of its first.
fn detection(package: &Package, index: usize) -> Option<String> {
    let (first, path) = (package.reading.reason.clone()?, &package.members[index].path);
    if index == 0 {
        return Some(first);
    }
    source::choose_dialect(&source::read(path).ok()?, path, &Flags::default()).ok()?.1
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(["compiled", "failed", "skipped"][*self as usize])
    }
}
