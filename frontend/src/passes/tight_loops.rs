//! Moves memory traffic out of small innermost loops that call nothing: the limit is loaded
//! before the loop, and a variable that every pass changes is stored only on the ways out.

use super::loops::{Body, MOST_TIGHT, detour, find};
use crate::ir::{At, CellId, Function, Home, Inst, Op, Unit, Value};

/// Needs `simplify`. Error edges now use values, so no other pass may follow.
pub fn tighten(unit: &mut Unit) {
    for function in unit.functions.iter_mut().filter(|function| function.is_hot) {
        for body in find(function, MOST_TIGHT) {
            hoist_limits(function, &body, |cell| {
                matches!(unit.cells[cell].home, Home::Frame { .. })
            });
            sink_stores(function, &body);
        }
    }
}

fn hoist_limits(function: &mut Function, body: &Body, is_limit: impl Fn(CellId) -> bool) {
    if body.insts(function).any(|inst| matches!(inst.op, Op::Store(_, At::Frame(_)))) {
        return;
    }
    let own = body.definitions(function);
    for &id in &body.blocks {
        let is_fixed = |inst: &mut Inst| matches!(inst.op, Op::Load(cell, At::Frame(_)) if is_limit(cell) && !own.contains(&inst.arguments[0]));
        let loads: Vec<Inst> = function.blocks[id].insts.extract_if(.., is_fixed).collect();
        function.blocks[body.before].insts.extend(loads);
    }
}

fn sink_stores(function: &mut Function, body: &Body) {
    // Each is the store that would bring its variable up to date at the current point.
    let mut owed: Vec<Inst> = function.blocks[body.blocks[0]]
        .parameters
        .iter()
        .filter_map(|&parameter| sinkable(function, body, parameter))
        .collect();
    if owed.is_empty() {
        return;
    }
    for &id in &body.blocks {
        let mut insts = std::mem::take(&mut function.blocks[id].insts);
        insts.retain_mut(|inst| {
            if let Some(store) = owed.iter_mut().find(|store| store.op == inst.op) {
                store.arguments.clone_from(&inst.arguments);
                return false;
            }
            inst.on_error = inst.on_error.map(|handler| detour(function, &owed, handler.into()));
            true
        });
        let mut end = function.blocks[id].end.clone();
        for edge in end.edges_mut().iter_mut().filter(|edge| !body.blocks.contains(&edge.to)) {
            *edge = detour(function, &owed, edge.clone()).into();
        }
        (function.blocks[id].insts, function.blocks[id].end) = (insts, end);
    }
}

/// A store of a header's parameter to its variable, if the loop stores that variable exactly once
/// in each pass.
fn sinkable(function: &Function, body: &Body, parameter: Value) -> Option<Inst> {
    let op = Op::Store(*function.variables.get(&parameter)?, At::Home);
    let mut stores = body.insts(function).filter(|inst| inst.op == op);
    let (store, None) = (stores.next()?, stores.next()) else { return None };
    let position = body
        .blocks
        .iter()
        .position(|&id| function.blocks[id].insts.iter().any(|it| it.op == op))?;
    let is_alike = function.types[store.arguments[0]] == function.types[parameter];
    (is_alike && body.always_runs(function, position))
        .then(|| Inst { arguments: vec![parameter], ..store.clone() })
}
