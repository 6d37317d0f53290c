//! What only the whole program shows: loops that empty the key buffer or do nothing,
//! variables that VARPTR would not find, and arrays that hold pictures.

use std::collections::HashSet;

use basc_rt::ibm::strings::{UNPACK_INTO, UNPACKED_DOUBLE, UNPACKED_SINGLE};
use basc_rt::ibm::{addresses, events, graphics, screen};
use basc_rt::{Builtin, strings};

use crate::ast::{Expr, Kind, Node, Program, Reference};

/// The most nodes that a loop which empties the key buffer is followed for.
const LONGEST_DRAIN: usize = 24;

pub fn recognise_idioms(program: &mut Program) {
    let drains: Vec<usize> =
        (0..program.nodes.len()).filter(|&at| drains(&program.nodes, at)).collect();
    for at in drains {
        rewrite(&mut program.nodes[at].kind, &mut |expr| {
            if is_call(expr, &screen::INKEY) {
                *expr = Expr::call(&screen::DRAIN_KEYS, []);
            }
        });
    }
    mark_idle_loops(program);
    mark_unassigned(program);
    keep_picture_bytes(program);
}

/// Programs load pictures from random files with CVS, though their bytes are no numbers.
fn keep_picture_bytes(program: &mut Program) {
    let mut pictures = HashSet::new();
    for node in &program.nodes {
        if let Kind::Do(call) = &node.kind
            && is_call(call, &graphics::PUT_IMAGE)
        {
            pictures.extend(call.operands()[0].variable().map(|(name, _)| name.spelling));
        }
    }
    for node in &mut program.nodes {
        if let Kind::Let(target, Expr::Call(builtin, arguments)) = &node.kind
            && let Some(is_double) =
                [&UNPACKED_SINGLE, &UNPACKED_DOUBLE].iter().position(|it| it == builtin)
            && !target.subscripts.is_empty()
            && pictures.contains(&target.name.spelling)
        {
            let (element, text) = (Expr::Place(target.clone()), arguments[0].clone());
            node.kind = Kind::Do(Expr::call(
                &UNPACK_INTO,
                [element, text, Expr::Constant(is_double as i32)],
            ));
        }
    }
}

/// Whether a node reads a key only to throw it away and read again, until there is none.
fn drains(nodes: &[Node], start: usize) -> bool {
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

/// A jump to itself becomes a test that idles and then fails.
fn mark_idle_loops(program: &mut Program) {
    for (at, node) in program.nodes.iter_mut().enumerate() {
        if let Kind::Goto(label) = node.kind
            && label.0 as usize == at
        {
            node.kind = Kind::If { condition: Expr::call(&events::IDLE, []), otherwise: label };
        }
    }
}

fn mark_unassigned(program: &mut Program) {
    let is_varptr =
        |expr: &Expr| is_call(expr, &addresses::VARPTR) || is_call(expr, &addresses::VARPTR_TEXT);
    let mut assigned = HashSet::new();
    for node in &program.nodes {
        assigned.extend(node.kind.targets().iter().map(|(name, _)| name.spelling));
        node.kind.visit(&mut |expr| {
            let places = expr
                .operands()
                .iter()
                .filter(|it| !is_varptr(expr) && !matches!(it, Expr::Load(_)));
            assigned.extend(places.filter_map(Expr::variable).map(|(name, _)| name.spelling));
        });
    }
    for node in &mut program.nodes {
        rewrite(&mut node.kind, &mut |expr| {
            if is_varptr(expr)
                && let [place, is_assigned] = expr.operands_mut()
                && let Some((name, false)) = place.variable()
            {
                *is_assigned = Expr::Constant(assigned.contains(&name.spelling).into());
            }
        });
    }
}

fn is_call(expr: &Expr, builtin: &Builtin) -> bool {
    matches!(expr, Expr::Call(called, _) if *called == builtin)
}

fn rewrite(kind: &mut Kind, change: &mut impl FnMut(&mut Expr)) {
    let mut pending = kind.operands_mut();
    while let Some(expr) = pending.pop() {
        change(expr);
        pending.extend(expr.operands_mut());
    }
}
