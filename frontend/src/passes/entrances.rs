//! Moves a check that begins a block into each way in, where ranges drop it from those that have
//! made it already. So a loop that begins with GOSUB checks the stack's room only on entry.

use crate::ir::{Block, BlockId, Edge, End, Function, Op, Unit};

const MOST_ENTRANCES: usize = 3;

/// Needs the parameters that `promote` gives every block.
pub fn move_checks(unit: &mut Unit) {
    for function in unit.functions.iter_mut().filter(|function| function.is_hot) {
        let order = function.order();
        let entrances = function.entrances(&order);
        for id in
            order.into_iter().filter(|&id| (2..=MOST_ENTRANCES).contains(&entrances[id].len()))
        {
            move_check(function, id, &entrances[id]);
        }
    }
}

fn move_check(function: &mut Function, id: BlockId, ways: &[(BlockId, usize)]) -> Option<()> {
    let block = &mut function.blocks[id];
    let first = block.insts.iter().position(|inst| !matches!(inst.op, Op::Const(_)))?;
    matches!(block.insts[first].op, Op::Check { .. }).then_some(())?;
    let checked = block.parameters.iter().position(|&it| it == block.insts[first].arguments[0])?;
    let (check, is_cold) = (block.insts.remove(first), block.is_cold);
    for &(from, index) in ways {
        let (parameters, mut check) = (function.copy_parameters(id), check.clone());
        check.arguments[0] = parameters[checked];
        let onward = End::Jump(Edge { to: id, arguments: parameters.clone() });
        let is_cold = is_cold || function.blocks[from].is_cold;
        let checking = Block { is_cold, ..Block::new(parameters, vec![check], onward) };
        function.blocks[from].end.edges_mut()[index].to = function.add_block(checking);
    }
    Some(())
}
