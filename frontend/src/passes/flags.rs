//! Copies the test of a flag into the blocks that have just set it, where ranges then decide it.
//!
//! BASIC has no other way for a subroutine to answer yes or no.

use std::collections::HashMap;

use super::loops::Builder;
use crate::ir::{Block, BlockId, End, Function, Op, Unit, Value};

const MOST_INSTRUCTIONS: usize = 6;
const MOST_ENTRANCES: usize = 8;

/// Needs `whole`, and the parameters that `promote` gives every block.
pub fn thread(unit: &mut Unit) {
    for function in unit.functions.iter_mut().filter(|function| function.is_hot) {
        let (order, constants) = (function.order(), function.constants());
        let is_local = local_values(function, &order);
        let entrances = function.entrances(&order);
        let mut is_seen = vec![false; function.blocks.len()];
        for &id in &order {
            let (block, entrances) = (&function.blocks[id], &entrances[id]);
            let is_set = |flag: usize| {
                let mut edges =
                    entrances.iter().map(|&(from, it)| &function.blocks[from].end.edges()[it]);
                edges.any(|edge| constants.contains_key(&edge.arguments[flag]))
            };
            // Copying a loop's header would give the loop a second way in.
            let is_worth_it = (2..=MOST_ENTRANCES).contains(&entrances.len())
                && entrances.iter().all(|it| is_seen[it.0])
                && block.definitions().all(|value| is_local[value])
                && tested_parameter(block, &constants).is_some_and(is_set);
            is_seen[id] = true;
            for &(from, index) in entrances.iter().skip(1).filter(|_| is_worth_it) {
                function.blocks[from].end.edges_mut()[index].to = copy(function, id);
            }
        }
    }
}

/// Which values are used only in the block that defines them.
fn local_values(function: &Function, order: &[BlockId]) -> Vec<bool> {
    let mut homes = vec![BlockId(0); function.types.len()];
    let mut is_local = vec![true; function.types.len()];
    for &id in order {
        function.blocks[id].definitions().for_each(|value| homes[value] = id);
        function.blocks[id].uses().for_each(|value| is_local[value] &= homes[value] == id);
    }
    is_local
}

/// The position of the parameter that a small block compares with a constant to choose its edge.
fn tested_parameter(block: &Block, constants: &HashMap<Value, u64>) -> Option<usize> {
    let End::Branch(condition, _) = block.end else { return None };
    let test = block.insts.iter().find(|inst| inst.result == Some(condition))?;
    let (Op::Compare(_), &[flag, other]) = (&test.op, test.arguments.as_slice()) else {
        return None;
    };
    let is_simple = block.insts.len() <= MOST_INSTRUCTIONS && constants.contains_key(&other);
    block.parameters.iter().position(|&it| it == flag).filter(|_| is_simple)
}

fn copy(function: &mut Function, id: BlockId) -> BlockId {
    let (block, parameters) = (function.blocks[id].clone(), function.copy_parameters(id));
    let mut names = block.parameters.iter().copied().zip(parameters.iter().copied()).collect();
    let mut builder = Builder::new(function, 0);
    block.insts.iter().for_each(|inst| builder.copy(inst, &mut names));
    let mut block = Block { parameters, insts: builder.insts, ..block };
    block.rename(|value| names.get(&value).copied().unwrap_or(value));
    function.add_block(block)
}
