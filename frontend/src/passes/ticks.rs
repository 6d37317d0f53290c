//! Counts a loop's backward jump at its header, so that its own test can be that jump. A loop that
//! is sure to end soon only counts there, and serves the hardware afterwards.

use super::loops::{Body, Builder, detour, find_nested};
use super::simplify::simplify;
use crate::ir::{Block, BlockId, End, Function, Inst, Op, Unit};

/// Needs `simplify`. Every other way into the header gives back the jump that it will be charged.
pub fn move_to_headers(unit: &mut Unit) {
    for function in unit.functions.iter_mut().filter(|function| function.is_hot) {
        // Deferring one loop's count changes the loops around it and after it.
        while find_nested(function).iter().any(|body| defer(function, body).is_some()) {}
        let order = function.order();
        let entrances = function.entrances(&order);
        for header in order {
            move_to(function, header, &entrances[header]);
        }
    }
    simplify(unit);
}

/// A program cannot see the delay, since nothing else in the loop can fail or print.
fn defer(function: &mut Function, body: &Body) -> Option<()> {
    let (header, latch) = (body.header(), body.blocks[body.blocks.len() - 1]);
    let End::Jump(back) = &function.blocks[latch].end else { return None };
    let is_increase = |inst: &Inst| {
        let mut carried = function.blocks[header].parameters.iter().zip(&back.arguments);
        // Such a sum may since have become a constant.
        inst.result.zip(inst.arguments.first()).is_some_and(|(sum, first)| {
            function.increases.contains(&sum) && carried.any(|it| it == (first, &sum))
        })
    };
    let may_fail = |inst: &&Inst| inst.on_error.is_some() && inst.op != Op::Settle;
    let can_fail = body.insts(function).filter(may_fail).count();
    (can_fail == 1 && body.insts(function).any(is_increase)).then_some(())?;
    let tick = function.blocks[latch].insts.pop_if(|inst| inst.op == Op::Tick)?;
    let (refund, entrance) = (count(function, -1, &tick), body.entrance(function)?.clone());
    *body.entrance(function)? = detour(function, &refund, entrance).into();
    let counting = count(function, 1, &tick);
    function.blocks[header].insts.splice(..0, counting);
    for &id in &body.blocks {
        let mut end = function.blocks[id].end.clone();
        for edge in end.edges_mut().iter_mut().filter(|edge| !body.blocks.contains(&edge.to)) {
            let settling = [Inst { op: Op::Settle, ..tick.clone() }];
            *edge = detour(function, &settling, edge.clone()).into();
        }
        function.blocks[id].end = end;
    }
    Some(())
}

fn count(function: &mut Function, jumps: i64, tick: &Inst) -> Vec<Inst> {
    let mut builder = Builder::new(function, tick.site);
    let jumps = builder.constant(jumps);
    builder.count(jumps);
    builder.insts
}

fn move_to(function: &mut Function, header: BlockId, entrances: &[(BlockId, usize)]) -> Option<()> {
    let only_counts = |block: &Block| matches!((&block.insts[..], &block.end), ([only], End::Jump(_)) if only.op == Op::Tick);
    let is_latch = |id: &BlockId| *id != header && only_counts(&function.blocks[*id]);
    let latch = entrances.iter().map(|it| it.0).rfind(is_latch)?;
    // With more ways in, the refunds would cost more than the jump.
    (entrances.len() <= 3).then_some(())?;
    let tick = function.blocks[latch].insts.pop()?;
    for &(from, index) in entrances.iter().filter(|it| it.0 != latch) {
        let (refund, edge) =
            (count(function, -1, &tick), function.blocks[from].end.edges()[index].clone());
        let detour = detour(function, &refund, edge);
        function.blocks[detour].is_cold |= function.blocks[from].is_cold;
        function.blocks[from].end.edges_mut()[index] = detour.into();
    }
    function.blocks[header].insts.insert(0, tick);
    Some(())
}
