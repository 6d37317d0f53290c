//! Keeps the variables of hot functions in SSA values.
//!
//! Stores stay where they are, so memory is always up to date, and neither an exit nor an error
//! edge has anything to write back.

use std::collections::BTreeMap;

use basc_rt::layout::{CALLS, LOOPS};

use super::simplify::Names;
use crate::ir::{At, BlockId, Cell, CellId, Function, Home, Inst, Op, Unit, Value};

/// More would only be spilled.
const MOST_PROMOTED: usize = 40;

/// One bit for each promoted cell.
type Set = u64;

/// Needs nothing. Every block gets a parameter for each cell that is live there, even with one
/// predecessor, which lets range analysis give a variable a range per block.
pub fn promote(unit: &mut Unit) {
    for function in unit.functions.iter_mut().filter(|function| function.is_hot) {
        let order = function.order();
        let promoted = choose(&unit.cells, function);
        let live = live_sets(function, &order, &promoted);
        rewrite(&unit.cells, function, &order, &promoted, &live);
    }
}

/// The cells that are loaded most often, sorted.
fn choose(cells: &[Cell], function: &Function) -> Vec<CellId> {
    let is_promotable = |cell: &Cell| match cell.home {
        Home::Symbol(_) => !cell.is_exposed,
        Home::Register(word) => [CALLS.top, CALLS.tag, LOOPS.top, LOOPS.tag].contains(&word),
        Home::Frame { .. } => false,
    };
    let mut loads: BTreeMap<CellId, usize> = BTreeMap::new();
    for inst in function.blocks.iter().flat_map(|block| &block.insts) {
        if let Op::Load(cell, At::Home) = inst.op
            && is_promotable(&cells[cell])
        {
            *loads.entry(cell).or_default() += 1;
        }
    }
    let mut chosen: Vec<CellId> = loads.keys().copied().collect();
    chosen.sort_by_key(|cell| std::cmp::Reverse(loads[cell]));
    chosen.truncate(MOST_PROMOTED);
    chosen.sort_unstable();
    chosen
}

fn live_sets(function: &Function, order: &[BlockId], promoted: &[CellId]) -> Vec<Set> {
    let bit = |cell: &CellId| promoted.binary_search(cell).map_or(0, |index| 1 << index);
    let mut live: Vec<Set> = vec![0; function.blocks.len()];
    let mut replaced = live.clone();
    for &id in order {
        for inst in &function.blocks[id].insts {
            match &inst.op {
                Op::Load(cell, At::Home) => live[id] |= bit(cell) & !replaced[id],
                Op::Store(cell, At::Home) => replaced[id] |= bit(cell),
                Op::Call(_, cells) => cells.iter().for_each(|cell| replaced[id] |= bit(cell)),
                _ => {}
            }
        }
    }
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for &id in order.iter().rev() {
            let after =
                function.blocks[id].end.edges().iter().fold(0, |all, edge| all | live[edge.to]);
            has_changed |= after & !replaced[id] & !live[id] != 0;
            live[id] |= after & !replaced[id];
        }
    }
    live[0] = 0;
    live
}

fn members(set: Set) -> impl Iterator<Item = usize> {
    (0..MOST_PROMOTED).filter(move |index| set >> index & 1 == 1)
}

fn rewrite(
    cells: &[Cell],
    function: &mut Function,
    order: &[BlockId],
    promoted: &[CellId],
    live: &[Set],
) {
    let mut names = Names::new(function);
    let mut site = function.entries[0];
    for &id in order {
        let mut current: Vec<Option<Value>> = vec![None; promoted.len()];
        for index in members(live[id]) {
            let parameter = function.new_value(cells[promoted[index]].ty);
            function.blocks[id].parameters.push(parameter);
            function.variables.insert(parameter, promoted[index]);
            current[index] = Some(parameter);
        }
        function.blocks[id].insts.retain(|inst| {
            site = inst.site;
            match &inst.op {
                Op::Load(cell, At::Home) if let Ok(index) = promoted.binary_search(cell) => {
                    if let Some((known, result)) = current[index].zip(inst.result) {
                        names.replace(result, known);
                        return false;
                    }
                    current[index] = inst.result;
                }
                Op::Store(cell, At::Home) if let Ok(index) = promoted.binary_search(cell) => {
                    current[index] = Some(inst.arguments[0]);
                }
                Op::Call(_, changed) => {
                    let indices =
                        changed.iter().filter_map(|cell| promoted.binary_search(cell).ok());
                    indices.for_each(|index| current[index] = None);
                }
                _ => {}
            }
            true
        });

        let needed =
            function.blocks[id].end.edges().iter().fold(0, |all, edge| all | live[edge.to]);
        for index in members(needed) {
            if current[index].is_none() {
                current[index] = Some(function.new_value(cells[promoted[index]].ty));
                let (op, result) = (Op::Load(promoted[index], At::Home), current[index]);
                function.blocks[id].insts.push(Inst {
                    op,
                    arguments: Vec::new(),
                    result,
                    site,
                    on_error: None,
                });
            }
        }
        for edge in function.blocks[id].end.edges_mut() {
            edge.arguments.extend(members(live[edge.to]).filter_map(|index| current[index]));
        }
    }
    names.apply(function);
}
