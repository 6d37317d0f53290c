//! A product of singles that is only added needs no range check of its own. If it is out of range
//! it is too small to change the sum, or else the sum is extreme, and that slow path makes the
//! product again.

use basc_frontend::ir::{self as basic, Op, Ty};
use basc_num::{Format, Operator};

/// Which values are such products. Nothing that a program can see comes between one and its sum.
pub(crate) fn only_added(function: &basic::Function) -> Vec<bool> {
    let mut uses = vec![0_u32; function.types.len()];
    function.blocks.iter().flat_map(|block| block.uses()).for_each(|value| uses[value] += 1);
    let mut is_only_added = vec![false; function.types.len()];
    for block in &function.blocks {
        let seen = block.insts.iter().filter(|it| it.on_error.is_some() || it.op.has_effect());
        for (product, sum) in seen.clone().zip(seen.skip(1)) {
            let Some(result) = product.result else { continue };
            is_only_added[result] = function.types[result] == Ty::Number(Format::Single)
                && product.op == Op::Arithmetic(Operator::Mul)
                && matches!(sum.op, Op::Arithmetic(Operator::Add | Operator::Sub))
                && (uses[result], product.site) == (1, sum.site)
                && sum.arguments.contains(&result);
        }
    }
    is_only_added
}
