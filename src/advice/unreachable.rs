//! Finds the lines that can never run.

use basc_frontend::ast::Kind;
use basc_frontend::diagnostic::{Diagnostic, Severity};
use basc_frontend::flow::Flow;

use crate::package::Member;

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
