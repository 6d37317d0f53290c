//! Decides how many passes the fast loop may run, and counts their jumps.

use std::collections::HashMap;

use super::Pass;
use super::guard::Linear;
use crate::ast::Relation;
use crate::ir::{Block, BlockId, Edge, End, Function, Inst, IntOp, Op, Ty, Value};
use crate::passes::loops::{Builder, Counted};

/// The passes that may run without serving the hardware.
const LONGEST_STRETCH: i64 = 1 << 14;

/// What the guard computes from the values that enter the loop.
pub(super) struct Stretch {
    pub entering: Vec<Value>,
    pub insts: Vec<Inst>,
    /// The counter's value in the stretch's last pass.
    pub last: Value,
    jumps: Value,
    /// `None` if there is nothing to check.
    pub holds: Option<Value>,
}

impl Stretch {
    pub fn new(
        function: &mut Function,
        it: &Counted,
        linear: &Linear,
        constants: &HashMap<Value, u64>,
        lanes: i64,
        can_fail: bool,
    ) -> Self {
        let entering = function.copy_parameters(it.body.header());
        let (first, mut guard) = (entering[it.counter], Builder::new(function, it.tick.site));
        // A failure must not be seen before a jump that ends the budget.
        let most = if can_fail {
            guard.compute(Op::Fuel, &[], Ty::Int)
        } else {
            guard.constant(LONGEST_STRETCH)
        };
        let (limit, beyond) =
            (last_value(&mut guard, it, constants), guard.int(IntOp::Add, first, most));
        let furthest = guard.add(beyond, -1);
        let last = guard.int(IntOp::Min, limit, furthest);
        let mut last = guard.int(IntOp::Max, last, first);
        let mut jumps = guard.int(IntOp::Sub, last, first);
        if lanes > 1 {
            let (passes, whole_vectors) = (guard.add(jumps, 1), guard.constant(-lanes));
            let passes = guard.int(IntOp::And, passes, whole_vectors);
            jumps = guard.add(passes, -1);
            last = guard.int(IntOp::Add, first, jumps);
        }
        let mut margins = linear.margins(&mut guard, it, [first, last]);
        margins.extend((lanes > 1).then_some(jumps));
        let holds = margins.into_iter().reduce(|a, b| guard.int(IntOp::Or, a, b)).map(|all| {
            let zero = guard.constant(0);
            guard.compute(Op::Compare(Relation::GreaterOrEqual), &[all, zero], Ty::Int)
        });
        Stretch { entering, insts: guard.insts, last, jumps, holds }
    }

    /// A block that counts the jumps, or has each pass do so, and enters the fast loop.
    pub fn start(
        &self,
        function: &mut Function,
        it: &Counted,
        pass: &Pass,
        counts_each: bool,
    ) -> BlockId {
        let mut builder = Builder::new(function, it.tick.site);
        if counts_each {
            let one = builder.constant(1);
            builder.count(one);
            builder.function.blocks[pass.header].insts.splice(..0, builder.insts.drain(..));
        }
        let ahead = if counts_each { builder.constant(-1) } else { self.jumps };
        builder.count(ahead);
        let (insts, edge) =
            (builder.insts, Edge { to: pass.header, arguments: self.entering.clone() });
        function.add_block(Block::new(Vec::new(), insts, End::Jump(edge)))
    }
}

/// The counter's value in the loop's last pass. A constant limit may be defined within the loop.
pub(super) fn last_value(
    builder: &mut Builder,
    it: &Counted,
    constants: &HashMap<Value, u64>,
) -> Value {
    constants.get(&it.limit).map_or(it.limit, |&limit| builder.constant(limit as i64 + it.slack))
}
