//! Recognises the loops that only empty the key buffer, which must not take piped answers.

use basc_rt::ibm::{addresses, screen};
use basc_rt::strings;

use super::idioms::is_call;
use crate::ast::{Expr, Kind, Node, Reference};

/// The most nodes that a loop which empties the key buffer is followed for.
const LONGEST_DRAIN: usize = 24;

/// Whether a node reads a key only to throw it away and read again, until there is none.
pub fn drains(nodes: &[Node], start: usize) -> bool {
    let is_counted_loop = |at: usize| matches!(nodes[at].kind, Kind::Next { paired: Some(opening), .. } if opening.0 as usize + 1 == start);
    if key_variable(&nodes[start].kind).is_some() && is_counted_loop(start + 1) {
        return true;
    }
    let mut variable = None;
    // Each node that read a key on the way, and whether a test has been passed since.
    let mut reads: Vec<(usize, bool)> = Vec::new();
    let mut at = start;
    for _ in 0..LONGEST_DRAIN {
        let kind = &nodes[at].kind;
        if kind.calls(|builtin| builtin == &screen::INKEY) {
            match reads.iter().find(|read| read.0 == at) {
                Some(&(_, is_tested)) => return is_tested,
                None => reads.push((at, false)),
            }
        } else if reads.is_empty() {
            return false;
        }
        at = match kind {
            Kind::Let(..) if key_variable(kind).is_some() => {
                variable = key_variable(kind);
                at + 1
            }
            Kind::If { condition, otherwise } => {
                let Some(holds) = holds_for_any_key(condition, variable) else { return false };
                reads.iter_mut().for_each(|read| read.1 = true);
                if holds { at + 1 } else { otherwise.0 as usize }
            }
            Kind::Goto(label) => label.0 as usize,
            Kind::Nothing | Kind::While | Kind::Wend(_) => at + 1,
            // DEF SEG:POKE 106,0 often stands in such a loop.
            Kind::Do(call)
                if is_call(call, &addresses::SET_SEGMENT) || is_call(call, &addresses::POKE) =>
            {
                at + 1
            }
            _ => return false,
        };
    }
    false
}

fn key_variable(kind: &Kind) -> Option<&Reference> {
    match kind {
        Kind::Let(variable, value) if is_call(value, &screen::INKEY) => Some(variable),
        _ => None,
    }
}

/// The value of a test of whether there is a key, when there is one.
fn holds_for_any_key(condition: &Expr, variable: Option<&Reference>) -> Option<bool> {
    let is_key = |expr: &Expr| {
        is_call(expr, &screen::INKEY) || matches!(expr, Expr::Load(it) if Some(it) == variable)
    };
    let is_length = |expr: &Expr| is_call(expr, &strings::LENGTH) && is_key(&expr.operands()[0]);
    let exceeds = |key: &Expr, nothing: &Expr| match nothing {
        Expr::Text(text) => text.is_empty() && is_key(key),
        Expr::Number(number) => number.sign() == 0 && is_length(key),
        _ => false,
    };
    match condition {
        Expr::Compare(relation, pair) if exceeds(&pair[0], &pair[1]) => {
            Some(relation.holds(Some(1.cmp(&0))))
        }
        Expr::Compare(relation, pair) if exceeds(&pair[1], &pair[0]) => {
            Some(relation.holds(Some(0.cmp(&1))))
        }
        Expr::Not(test) if matches!(**test, Expr::Compare(..)) => {
            holds_for_any_key(test, variable).map(|holds| !holds)
        }
        _ => is_length(condition).then_some(true),
    }
}
