//! Drops the overflow check of a sum that is only a subscript.
//!
//! A sum that would fail the check is far outside any array, whether it is rounded or not, and
//! gives the same error either way.

use crate::ir::{IntOp, Op, Unit, Value, Whole, WholeOp};

/// Needs `simplify`, so that a value's uses can be counted.
pub fn unguard(unit: &mut Unit) {
    for function in &mut unit.functions {
        let mut is_only_subscript = vec![true; function.types.len()];
        for block in &function.blocks {
            let insts = block.insts.iter().filter(|inst| !matches!(inst.op, Op::Element(_)));
            let passed = block.end.edges().iter().flat_map(|edge| &edge.arguments);
            let used: Vec<Value> =
                insts.flat_map(|inst| &inst.arguments).chain(passed).copied().collect();
            used.into_iter()
                .chain(block.end.operand())
                .for_each(|value| is_only_subscript[value] = false);
        }
        for inst in function.blocks.iter_mut().flat_map(|block| &mut block.insts) {
            if let Op::Whole(Whole { op: op @ (WholeOp::Add | WholeOp::Sub), guard, .. }) = inst.op
                && !guard.operands
                && inst.result.is_some_and(|result| is_only_subscript[result])
            {
                inst.op = Op::Int(if op == WholeOp::Add { IntOp::Add } else { IntOp::Sub });
                inst.on_error = None;
            }
        }
    }
}
