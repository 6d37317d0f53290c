//! Makes one operation of `A - INT(A / B) * B` on whole numbers, which has one guard and a range.

use basc_num::Format;

use crate::ir::{Function, Inst, Op, Unit, Value, Whole, WholeOp};

/// Needs `whole`.
pub fn fuse(unit: &mut Unit) {
    for function in unit.functions.iter_mut().filter(|function| function.is_hot) {
        let mut uses = vec![0_u32; function.types.len()];
        function.blocks.iter().flat_map(|block| block.uses()).for_each(|value| uses[value] += 1);
        fuse_in(function, &uses);
    }
}

fn fuse_in(function: &mut Function, uses: &[u32]) {
    let constants = function.constants();
    let same = |a: Value, b: Value| {
        a == b || constants.get(&a).is_some_and(|bits| constants.get(&b) == Some(bits))
    };
    let whole = |inst: &Inst| match (&inst.op, inst.arguments.as_slice()) {
        (Op::Whole(whole @ Whole { places: [0, 0, 0], .. }), &[a, b]) => Some((*whole, a, b)),
        _ => None,
    };
    let fused = |three: [&Inst; 3]| {
        let [(division, a, b), (product, x, y), (difference, minuend, subtrahend)] =
            [whole(three[0])?, whole(three[1])?, whole(three[2])?];
        let (WholeOp::Quotient(rounding), quotient) = (division.op, three[0].result?) else {
            return None;
        };
        // SSB's product depends on the order of its operands.
        let is_product = x == quotient && same(y, b)
            || y == quotient && same(x, b) && product.format != Format::Ssb;
        let is_remainder = (product.op, difference.op) == (WholeOp::Mul, WholeOp::Sub)
            && [product.format, difference.format] == [division.format; 2]
            && (minuend, Some(subtrahend)) == (a, three[1].result)
            && (uses[quotient], uses[subtrahend]) == (1, 1);
        let op = Op::Whole(Whole { op: WholeOp::Remainder(rounding), ..division });
        (is_product && is_remainder).then(|| Inst { op, arguments: vec![a, b], ..three[2].clone() })
    };
    for block in &mut function.blocks {
        // The places of the instructions so far that a program might see.
        let mut seen: Vec<usize> = Vec::new();
        for inst in std::mem::take(&mut block.insts) {
            if let &[.., first, second] = seen.as_slice()
                && let Some(remainder) = fused([&block.insts[first], &block.insts[second], &inst])
            {
                block.insts.remove(second);
                block.insts.remove(first);
                seen.clear();
                block.insts.push(remainder);
                continue;
            }
            seen.extend(
                (inst.on_error.is_some() || inst.op.has_effect()).then_some(block.insts.len()),
            );
            block.insts.push(inst);
        }
    }
}
