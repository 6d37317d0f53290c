//! What `check` can tell beyond the parser: dead code, and what would mend bad statements.

use basc_frontend::ast::{Kind, Program, Span};
use basc_frontend::diagnostic::{Diagnostic, Severity};
use basc_frontend::flow::Flow;
use basc_frontend::parse::{Settings, parse};
use basc_rt::{DialectId, Language};

use crate::package::Member;
use crate::report::unicode;
use crate::source::Reading;

/// One warning for each run of lines that nothing leads to.
pub fn unreachable_code(member: &Member) -> Vec<Diagnostic> {
    let program = &member.program;
    // Text that is merged in may jump anywhere.
    if program.has_errors() || program.links.iter().any(|link| link.merges) {
        return Vec::new();
    }
    let flow = Flow::new(program, &member.context);
    let mut nodes: Vec<_> =
        flow.nodes().filter(|&node| *flow.kind(node) != Kind::Nothing).collect();
    // The last is where control runs off the end.
    nodes.pop();
    let lines = nodes.chunk_by(|&a, &b| program.line_of(a) == program.line_of(b));
    let lines: Vec<_> =
        lines.map(|line| (line[0], line.iter().any(|&node| flow.is_reached(node)))).collect();
    let warning = |run: &[(u32, bool)]| {
        let (first, last) = (run[0].0, run[run.len() - 1].0);
        // A closing END was customary, needed or not.
        if run.len() == 1 && nodes.last() == Some(&first) && flow.effects[first as usize].ends {
            return None;
        }
        let message = match run.len() {
            1 => "this line is unreachable".to_owned(),
            _ => format!("the code from here to line {} is unreachable", program.line_of(last)),
        };
        let (line, span) = (Some(program.line_of(first)), Some(program.nodes[first as usize].span));
        Some(Diagnostic { severity: Severity::Warning, line, span, message })
    };
    lines.chunk_by(|a, b| a.1 == b.1).filter(|run| !run[0].1).filter_map(warning).collect()
}

/// Notes on how the program could be read with fewer bad statements.
pub fn suggestions(member: &Member, reading: &Reading) -> Vec<Diagnostic> {
    let program = &member.program;
    if program.bad_statements == 0 && !program.has_errors() {
        return Vec::new();
    }
    let mut notes: Vec<_> =
        program.diagnostics.iter().filter_map(|it| keyword_in_name(program, it)).collect();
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

/// Where a fault is at a keyword that the parser cut out of a longer word.
fn keyword_in_name(program: &Program, fault: &Diagnostic) -> Option<Diagnostic> {
    let Span { start, end } = fault.span?;
    let (text, is_letter) = (&program.text, |byte: &&u8| byte.is_ascii_alphabetic());
    let keyword =
        text.get(start..end).filter(|it| it.len() > 1 && it.iter().all(u8::is_ascii_alphabetic))?;
    let before = text[..start].iter().rev().take_while(is_letter).count();
    let after = text[end..].iter().take_while(is_letter).count();
    let span = Span { start: start - before, end: end + after };
    let (word, keyword) = (unicode(&text[span.start..span.end]), unicode(keyword));
    let message = format!(
        "`{keyword}` is read as a keyword even within `{word}`; if that is a name, choose another"
    );
    (before + after > 0).then_some(Diagnostic {
        severity: Severity::Note,
        line: fault.line,
        span: Some(span),
        message,
    })
}
