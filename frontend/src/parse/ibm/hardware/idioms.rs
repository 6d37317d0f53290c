//! What only the whole program shows: loops that empty the key buffer or do nothing,
//! variables that VARPTR would not find, and arrays that hold pictures.

use std::collections::HashSet;

use basc_rt::Builtin;
use basc_rt::ibm::strings::{UNPACK_INTO, UNPACKED_DOUBLE, UNPACKED_SINGLE};
use basc_rt::ibm::{addresses, events, graphics, screen};

use super::key_drain::drains;
use crate::ast::{Expr, Kind, Program};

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

pub fn is_call(expr: &Expr, builtin: &Builtin) -> bool {
    matches!(expr, Expr::Call(called, _) if *called == builtin)
}

fn rewrite(kind: &mut Kind, change: &mut impl FnMut(&mut Expr)) {
    let mut pending = kind.operands_mut();
    while let Some(expr) = pending.pop() {
        change(expr);
        pending.extend(expr.operands_mut());
    }
}
