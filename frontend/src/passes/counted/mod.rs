//! Gives a counted loop a fast copy, which runs a whole stretch of passes after one guard.
//!
//! The guard makes the checks of subscripts and sums for the stretch's two ends, and counts its
//! jumps. If it fails, the general loop runs one pass and the guard tries again. Both copies end
//! in the loop's own test.

mod guard;
mod stretch;
mod strides;
mod vector;

use std::collections::HashMap;

use basc_rt::SymbolId;

use super::loops::{self, Builder, Counted};
use super::simplify::simplify;
use crate::ast::Relation;
use crate::ir::{Block, BlockId, Cell, Edge, End, Function, Inst, Op, Ty, Unit, Value};
use guard::Linear;
use stretch::{Stretch, last_value};

/// A loop with more is copied only to be put in lanes.
const MOST_SCALAR: usize = 80;
const MOST_INSTRUCTIONS: usize = 400;

/// Needs `simplify`.
pub fn specialise(unit: &mut Unit) {
    let arrays = (0..unit.image.symbols.len() as u32).map(SymbolId);
    let is_by_columns = arrays.map(|array| unit.is_by_columns(array)).collect();
    let context = Context { cells: &unit.cells, is_by_columns, has_handlers: unit.has_handlers };
    for function in unit.functions.iter_mut().filter(|function| function.is_hot) {
        let headers: Vec<BlockId> =
            loops::find(function, MOST_INSTRUCTIONS).iter().map(|body| body.header()).collect();
        for header in headers {
            // Rewriting one loop renames what the next one uses.
            let mut bodies = loops::find(function, MOST_INSTRUCTIONS).into_iter();
            let (body, constants) = (bodies.find(|it| it.header() == header), function.constants());
            if let Some(counted) = body.and_then(|body| Counted::new(function, body, &constants)) {
                add_fast_copy(function, &counted, &constants, &context);
            }
        }
    }
    simplify(unit);
}

struct Context<'a> {
    cells: &'a [Cell],
    /// By symbol.
    is_by_columns: Vec<bool>,
    has_handlers: bool,
}

/// One pass without the checks that the guard makes, in new blocks.
struct Pass {
    header: BlockId,
    last: BlockId,
    /// The new names of the values that outlive a pass.
    names: HashMap<Value, Value>,
    lanes: i64,
}

fn add_fast_copy(
    function: &mut Function,
    it: &Counted,
    constants: &HashMap<Value, u64>,
    context: &Context,
) -> Option<()> {
    let linear = Linear::new(function, it);
    let insts = || it.blocks().iter().flat_map(|&id| &function.blocks[id].insts);
    let can_fail = insts().any(|inst| {
        inst.on_error.is_some()
            && inst.op != Op::Settle
            && linear.unchecked(inst).is_some_and(|it| it.on_error.is_some())
    });
    (!can_fail || insts().all(|inst| inst.op != Op::Settle)).then_some(())?;
    let outliving = outliving(function, it);
    let in_lanes = vector::copy(function, it, &linear, &outliving, context);
    let is_small = it.body.size(function) <= MOST_SCALAR;
    let pass = in_lanes.or_else(|| is_small.then(|| scalar_copy(function, it, &linear)))?;

    let stretch = Stretch::new(function, it, &linear, constants, pass.lanes, can_fail);
    // A handler goes on from the jumps that have really been made.
    let start = stretch.start(function, it, &pass, can_fail && context.has_handlers);
    let Stretch { entering, insts, last, holds, .. } = stretch;
    let first = entering[it.counter];
    let general = Edge { to: it.body.header(), arguments: entering.clone() };
    let end = holds.map_or(End::Jump(start.into()), |it| End::Branch(it, [start.into(), general]));
    let guard = function.add_block(Block::new(entering, insts, end));
    it.body.entrance(function)?.to = guard;

    let test = separate_test(function, it, &outliving, constants, guard, &pass);
    close(function, it, &pass, &outliving, (last, test), can_fail);
    if pass.lanes == 1 {
        strides::reduce(function, (it, &linear), &pass, (start, first), context);
        it.blocks().iter().for_each(|&id| function.blocks[id].is_cold = true);
    }
    Some(())
}

/// The values of a pass that its test, the next pass or the code after the loop uses.
fn outliving(function: &Function, it: &Counted) -> Vec<Value> {
    let own = it.body.definitions(function);
    let elsewhere = function.order().into_iter().filter(|id| !it.blocks().contains(id));
    let used = elsewhere.flat_map(|id| function.blocks[id].uses());
    let mut values: Vec<Value> =
        used.chain(it.exit.arguments.iter().copied()).filter(|it| own.contains(it)).collect();
    values.sort_unstable();
    values.dedup();
    values
}

fn scalar_copy(function: &mut Function, it: &Counted, linear: &Linear) -> Pass {
    let (mut names, first) = (HashMap::new(), function.blocks.len());
    let copy_of =
        |id| it.blocks().iter().position(|&it| it == id).map(|it| BlockId((first + it) as u32));
    for &id in it.blocks() {
        let (block, parameters) = (function.blocks[id].clone(), function.copy_parameters(id));
        names.extend(block.parameters.iter().copied().zip(parameters.iter().copied()));
        let mut builder = Builder::new(function, it.tick.site);
        let insts = block.insts.iter().filter_map(|inst| linear.unchecked(inst));
        insts.filter(|inst| inst.op != Op::Settle).for_each(|inst| builder.copy(&inst, &mut names));
        let mut copy = Block { parameters, insts: builder.insts, ..block };
        copy.rename(|value| *names.get(&value).unwrap_or(&value));
        copy.end
            .edges_mut()
            .iter_mut()
            .for_each(|edge| edge.to = copy_of(edge.to).unwrap_or(edge.to));
        function.add_block(copy);
    }
    let last = BlockId(function.blocks.len() as u32 - 1);
    Pass { header: BlockId(first as u32), last, names, lanes: 1 }
}

/// Moves the loop's test to a new block, whose parameters are the values that outlive a pass.
fn separate_test(
    function: &mut Function,
    it: &Counted,
    outliving: &[Value],
    constants: &HashMap<Value, u64>,
    guard: BlockId,
    pass: &Pass,
) -> BlockId {
    let parameters: Vec<Value> =
        outliving.iter().map(|&it| function.new_value(function.types[it])).collect();
    let latch = it.body.blocks[it.blocks().len()];
    function.blocks[latch].end = End::Jump(Edge { to: guard, ..it.back.clone() });
    let mut builder = Builder::new(function, it.tick.site);
    let limit = last_value(&mut builder, it, constants);
    let is_done = builder.compute(Op::Compare(Relation::Greater), &[it.next, limit], Ty::Int);
    let end = End::Branch(is_done, [it.exit.clone(), latch.into()]);
    let insts = builder.insts;
    let test = function.add_block(Block::new(parameters.clone(), insts, end));

    let is_pass = |id: &BlockId| it.blocks().contains(id) || (pass.header..=pass.last).contains(id);
    for id in (0..function.blocks.len() as u32).map(BlockId).filter(|id| !is_pass(id)) {
        let new_name = |value| outliving.binary_search(&value).map_or(value, |it| parameters[it]);
        function.blocks[id].rename(new_name);
    }
    let general = it.blocks()[it.blocks().len() - 1];
    function.blocks[general].end = End::Jump(Edge { to: test, arguments: outliving.to_vec() });
    test
}

/// Makes a loop of the fast pass, which goes on to the test after the counter's last value.
fn close(
    function: &mut Function,
    it: &Counted,
    pass: &Pass,
    outliving: &[Value],
    (last, test): (Value, BlockId),
    can_fail: bool,
) {
    let renamed =
        |values: &[Value]| values.iter().map(|it| *pass.names.get(it).unwrap_or(it)).collect();
    let settling = (!can_fail).then(|| Inst { op: Op::Settle, ..it.tick.clone() });
    let onward = End::Jump(Edge { to: test, arguments: renamed(outliving) });
    let done = function.add_block(Block::new(Vec::new(), Vec::from_iter(settling), onward));
    let mut builder = Builder::new(function, it.tick.site);
    let operands = [pass.names[&it.next], last];
    let is_done = builder.compute(Op::Compare(Relation::Greater), &operands, Ty::Int);
    let (insts, back) =
        (builder.insts, Edge { to: pass.header, arguments: renamed(&it.back.arguments) });
    function.blocks[pass.last].insts.extend(insts);
    function.blocks[pass.last].end = End::Branch(is_done, [done.into(), back]);
}
