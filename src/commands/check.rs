//! `basc check`.

use std::path::Path;

use basc_frontend::diagnostic::{Diagnostic, Severity};
use rayon::prelude::*;

use crate::cli::{Check, Flags, ReportFormat};
use crate::package::{Neighbours, Package};
use crate::report::{self, Entry, Finding, Report, Status};
use crate::source::Refusal;
use crate::{Outcome, compile};

pub fn check(arguments: &Check) -> Outcome {
    let programs: Vec<Entry> =
        arguments.paths.par_iter().map(|path| examine(path, &arguments.flags)).collect();
    let has_failed = programs.iter().any(|entry| entry.status == Status::Failed);
    let text = match arguments.format {
        ReportFormat::Json => {
            serde_json::to_string_pretty(&Report { programs }).map_err(|it| it.to_string())? + "\n"
        }
        ReportFormat::Human => programs
            .iter()
            .flat_map(|it| &it.diagnostics)
            .map(|it| it.rendered.clone() + "\n")
            .collect(),
    };
    report::print(text.as_bytes()).map(|()| has_failed.into())
}

fn examine(path: &Path, flags: &Flags) -> Entry {
    let entry = |dialect, status, text: &[u8], diagnostics: &[Diagnostic]| Entry {
        source: path.to_string_lossy().into_owned(),
        dialect,
        status,
        output: None,
        diagnostics: diagnostics.iter().map(|it| Finding::new(path, text, it)).collect(),
    };
    let package = match Package::gather(path, flags, Neighbours::CompiledIfMentioned) {
        Ok(package) => package,
        Err(Refusal::Skipped(why)) => {
            return entry(None, Status::Skipped, &[], &[Diagnostic::general(Severity::Note, why)]);
        }
        Err(Refusal::Failed(why)) => {
            return entry(None, Status::Failed, &[], &[Diagnostic::general(Severity::Error, why)]);
        }
    };
    let (member, dialect) = (&package.members[0], package.reading.language.id.name());
    let detected =
        package.reading.reason.iter().map(|reason| format!("the dialect is {dialect}: {reason}"));
    let interpreted = package
        .interpreter_reason
        .iter()
        .map(|reason| format!("the interpreter is linked in: {reason}"));
    let mut diagnostics: Vec<_> =
        detected.chain(interpreted).map(|it| Diagnostic::general(Severity::Note, it)).collect();
    diagnostics.extend(member.program.diagnostics.iter().cloned());
    diagnostics.extend(compile::optimised(member).err());
    let has_errors = diagnostics.iter().any(|it| it.severity == Severity::Error);
    entry(
        Some(dialect),
        if has_errors { Status::Failed } else { Status::Compiled },
        &member.program.text,
        &diagnostics,
    )
}
