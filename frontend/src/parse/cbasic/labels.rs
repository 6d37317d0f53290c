//! Labels, which are compared as text, and the rule that jumps stay inside a function's body.

use std::collections::{HashMap, HashSet};

use super::Parser;
use crate::ast::{Label, Name, Span};
use crate::diagnostic::Severity;
use crate::parse::parser::{Parsed, Token};

#[derive(Default)]
pub struct Labels {
    by_spelling: HashMap<Vec<u8>, Label>,
    /// The labels that have a line, each with the function whose body holds it.
    placed: HashMap<Label, Option<Name>>,
    uses: Vec<Use>,
    repeated: Vec<(Label, Span)>,
}

struct Use {
    label: Label,
    span: Span,
    function: Option<Name>,
    may_leave: bool,
}

/// The label that starts a line.
pub fn define(p: &mut Parser) {
    let (label, span) = take(p);
    if p.state.labels.placed.insert(label, p.state.functions.current()).is_some() {
        return p.state.labels.repeated.push((label, span));
    }
    p.place(label);
}

/// The label of a GOTO or a GOSUB.
pub fn target(p: &mut Parser) -> Parsed<Label> {
    note_use(p, false)
}

/// The label of an IF END, which may be outside the function that sets it.
pub fn trap(p: &mut Parser) -> Parsed<Label> {
    note_use(p, true)
}

pub fn finish(p: &mut Parser) {
    // The original minded a repeated label only if something named it, and real programs have them.
    let named: HashSet<Label> = p.state.labels.uses.iter().map(|it| it.label).collect();
    for (label, span) in std::mem::take(&mut p.state.labels.repeated) {
        let severity = if named.contains(&label) { Severity::Error } else { Severity::Warning };
        let message = format!("an earlier line has the label {} too", spelled(p, span));
        p.diagnose(severity, span, message);
    }
    for Use { label, span, function, may_leave } in std::mem::take(&mut p.state.labels.uses) {
        let name = spelled(p, span);
        let message = match p.state.labels.placed.get(&label) {
            Some(owner) if *owner == function || may_leave => continue,
            Some(Some(_)) => {
                format!("the label {name} is inside a function, which no jump may enter")
            }
            Some(None) => {
                format!("the label {name} is outside this function, which no jump may leave")
            }
            None => {
                // Else the builder would report it again.
                p.place(label);
                format!("there is no label {name}")
            }
        };
        p.report_bad(span, message);
    }
}

fn note_use(p: &mut Parser, may_leave: bool) -> Parsed<Label> {
    if !matches!(p.peek(), Token::Number(_)) {
        return Err(p.expected("a label"));
    }
    let ((label, span), function) = (take(p), p.state.functions.current());
    p.state.labels.uses.push(Use { label, span, function, may_leave });
    Ok(label)
}

fn take(p: &mut Parser) -> (Label, Span) {
    let (spelling, span) = (p.spelling().to_ascii_uppercase(), p.span());
    p.advance();
    (*p.state.labels.by_spelling.entry(spelling).or_insert_with(|| p.builder.label()), span)
}

fn spelled(p: &Parser, span: Span) -> String {
    p.text[span.start..span.end].escape_ascii().to_string()
}
