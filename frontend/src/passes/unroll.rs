//! Writes out each pass of a short loop with constant bounds, so that its subscripts are constants
//! and the loop around it is an innermost one.

use std::collections::HashMap;

use super::loops::{self, Builder, Counted};
use super::simplify::{Names, simplify};
use crate::ir::{End, Function, Inst, Op, Unit, Value};

const MOST_PASSES: i64 = 32;
const MOST_INSTRUCTIONS: usize = 320;

/// Needs `simplify`. Only a loop that cannot fail is taken, so its jumps can be counted at its end.
pub fn unroll(unit: &mut Unit) {
    for function in unit.functions.iter_mut().filter(|function| function.is_hot) {
        let constants = function.constants();
        for body in loops::find(function, MOST_INSTRUCTIONS / 2) {
            if let Some(counted) = Counted::new(function, body, &constants) {
                write_out(function, &counted, &constants);
            }
        }
    }
    simplify(unit);
}

fn write_out(function: &mut Function, it: &Counted, constants: &HashMap<Value, u64>) -> Option<()> {
    let &[header] = it.blocks() else { return None };
    let mut arguments = it.body.entrance(function)?.arguments.clone();
    let [first, limit] = [arguments[it.counter], it.limit].map(|it| constants.get(&it).copied());
    let passes = (limit? as i64).checked_sub(first? as i64)?.saturating_add(1 + it.slack).max(1);
    let block = function.blocks[header].clone();
    let is_short =
        passes <= MOST_PASSES && passes as usize * it.body.size(function) <= MOST_INSTRUCTIONS;
    (is_short && block.insts.iter().all(|inst| inst.on_error.is_none())).then_some(())?;

    let mut builder = Builder::new(function, it.tick.site);
    for _ in 1..passes {
        let mut names = block.parameters.iter().copied().zip(arguments).collect();
        block.insts.iter().for_each(|inst| builder.copy(inst, &mut names));
        arguments = it.back.arguments.iter().map(|it| *names.get(it).unwrap_or(it)).collect();
    }
    // The last pass keeps its names, which later blocks use.
    builder.insts.extend(block.insts);
    let jumps = builder.constant(passes - 1);
    builder.count(jumps);
    builder.insts.push(Inst { op: Op::Settle, ..it.tick.clone() });

    let insts = builder.insts;
    let written = &mut function.blocks[header];
    (written.parameters, written.insts, written.end) = (vec![], insts, End::Jump(it.exit.clone()));
    let entering = std::mem::take(&mut it.body.entrance(function)?.arguments);
    debug_assert_eq!(entering.len(), block.parameters.len());
    let mut names = Names::new(function);
    block.parameters.into_iter().zip(arguments).for_each(|(old, new)| names.replace(old, new));
    names.apply(function);
    Some(())
}
