//! What can be told beyond the parser: dead code, and what would mend bad statements.

mod names;
mod unreachable;

use basc_frontend::ast::Program;
use basc_frontend::diagnostic::{Diagnostic, Severity};
use basc_frontend::parse::{Settings, parse};
use basc_rt::{DialectId, Language};
pub use unreachable::unreachable_code;

use crate::package::Member;
use crate::source::Reading;

/// Notes on how the program could be read with fewer bad statements.
pub fn suggestions(member: &Member, reading: &Reading) -> Vec<Diagnostic> {
    let program = &member.program;
    if program.bad_statements == 0 && !program.has_errors() {
        return Vec::new();
    }
    let mut notes = names::notes(program, reading.settings());
    let remains = |other: &Program| match other.bad_statements {
        0 => "no bad statement".to_owned(),
        count => format!("{count} of the {} bad statements", program.bad_statements),
    };
    let crunched = parse(&member.text, Settings { crunched: true, ..reading.settings() });
    let flag = if crunched.bad_statements < program.bad_statements
        && reading.language.id == DialectId::Ibm
    {
        Some(format!(
            "`--crunched` finds keywords that have no blanks around them, and leaves {}",
            remains(&crunched)
        ))
    } else {
        let others = DialectId::ALL.into_iter().filter(|&id| id != reading.language.id);
        let parsed =
            others.map(|id| parse(&member.text, Settings::new(Language::new(id.dialect()))));
        let is_better = |other: &Program| {
            !other.has_errors() && other.diagnostics.len() <= program.diagnostics.len() / 4
        };
        let best = parsed.filter(is_better).min_by_key(|other| other.bad_statements);
        best.map(|other| {
            format!("`--dialect {}` leaves {}", other.language.id.name(), remains(&other))
        })
    };
    notes.extend(flag.map(|message| Diagnostic::general(Severity::Note, message)));
    notes
}
