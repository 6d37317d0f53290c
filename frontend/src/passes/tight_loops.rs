//! Moves memory traffic out of small innermost loops that call nothing: the limit is loaded
//! before the loop, and a variable that every pass changes is stored only on the ways out. A
//! loop that is sure to end soon only counts its jumps, and serves the hardware afterwards.

use super::loops::{Body, Builder, find};
use crate::ir::{At, Block, BlockId, CellId, End, Function, Home, Inst, Op, Unit, Value};

/// A larger loop gains little, and has many ways out.
const MOST_INSTRUCTIONS: usize = 60;

/// Needs `simplify`. Error edges now use values, so no other pass may follow.
pub fn tighten(unit: &mut Unit) {
    for function in unit.functions.iter_mut().filter(|function| function.is_hot) {
        for body in find(function, MOST_INSTRUCTIONS) {
            hoist_limits(function, &body, |cell| {
                matches!(unit.cells[cell].home, Home::Frame { .. })
            });
            defer_ticks(function, &body);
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

/// A program cannot see the delay, since nothing else in the loop can fail or print.
fn defer_ticks(function: &mut Function, body: &Body) {
    let (header, latch) = (body.blocks[0], body.blocks[body.blocks.len() - 1]);
    let End::Jump(back) = &function.blocks[latch].end else { return };
    let is_increase = |inst: &Inst| {
        let mut carried = function.blocks[header].parameters.iter().zip(&back.arguments);
        inst.result.is_some_and(|sum| {
            function.increases.contains(&sum) && carried.any(|it| it == (&inst.arguments[0], &sum))
        })
    };
    let can_fail = body.insts(function).filter(|inst| inst.on_error.is_some()).count();
    if can_fail != 1 || !body.insts(function).any(is_increase) {
        return;
    }
    let Some(tick) = function.blocks[latch].insts.pop_if(|inst| inst.op == Op::Tick) else {
        return;
    };
    let mut count = |amount| {
        let mut builder = Builder::new(function, tick.site);
        let jumps = builder.constant(amount);
        builder.count(jumps);
        builder.insts
    };
    // Counting at the top leaves the backward jump to the loop's own test, but counts one too many.
    let (counting, mut settling) = (count(1), count(-1));
    // Every way out has a copy of the refund, so its constant is made before the loop.
    function.blocks[body.before].insts.push(settling.remove(0));
    settling.push(Inst { op: Op::Settle, ..tick });
    function.blocks[header].insts.splice(..0, counting);
    for &id in &body.blocks {
        let mut end = function.blocks[id].end.clone();
        for edge in end.edges_mut().iter_mut().filter(|edge| !body.blocks.contains(&edge.to)) {
            *edge = detour(function, &settling, edge.clone()).into();
        }
        function.blocks[id].end = end;
    }
}

/// A block that runs some instructions, and then takes an edge.
fn detour(function: &mut Function, insts: &[Inst], edge: crate::ir::Edge) -> BlockId {
    let is_cold = function.blocks[edge.to].is_cold;
    function.add_block(Block { is_cold, ..Block::new(Vec::new(), insts.to_vec(), End::Jump(edge)) })
}
