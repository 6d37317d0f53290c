//! Finds, across all functions and subroutines, where each variable's value may still be read.

use std::collections::HashMap;

use basc_rt::abi::support;
use basc_rt::{Builtin, layout};

use crate::ir::{At, Block, BlockId, CellId, End, Function, Home, Inst, Op, Unit, Value};

/// One bit for each variable that is followed.
type Set = u128;
const ALL: Set = Set::MAX;

/// Needs `promote`, after which loops seldom read memory. Drops the stores that nothing reads.
pub fn drop_dead_stores(unit: &mut Unit) {
    let liveness = Liveness::new(unit);
    for (index, function) in unit.functions.iter_mut().enumerate().filter(|it| it.1.is_hot) {
        for id in function.order() {
            let mut live = liveness.after(liveness.node(index, id));
            let insts = &mut function.blocks[id].insts;
            insts.reverse();
            insts.retain(|inst| {
                let written = liveness.written(inst);
                let is_needed = written == 0 || written & live != 0;
                live = liveness.before(inst, live);
                is_needed
            });
            insts.reverse();
        }
    }
}

/// For each cell, whether the zero that it starts with, or that CLEAR gives it, may be read.
pub(super) fn reads_first_zero(unit: &Unit) -> Vec<bool> {
    let liveness = Liveness::new(unit);
    let mut unset = unit.starts.iter().fold(0, |all, entry| all | liveness.at_entry(*entry));
    for (index, function) in unit.functions.iter().enumerate() {
        for id in function.order() {
            let mut live = liveness.after(liveness.node(index, id));
            for inst in function.blocks[id].insts.iter().rev() {
                if matches!(inst.op, Op::Call(it, _) if it.effects.clears || it.effects.erases) {
                    unset |= live | liveness.on_signal();
                }
                live = liveness.before(inst, live);
            }
        }
    }
    let is_read = |(cell, &bit): (&crate::ir::Cell, &Set)| match cell.home {
        // A FOR fills in its frame.
        Home::Frame { .. } => false,
        _ => bit == 0 || bit & unset != 0,
    };
    unit.cells.iter().zip(&liveness.bits).map(is_read).collect()
}

/// The blocks of all functions are the nodes of one graph.
struct Liveness {
    /// By cell; 0 for one that is not followed.
    bits: Vec<Set>,
    /// The variables of the loops that the runtime may step.
    stepped: Set,
    has_handlers: bool,
    loads_programs: bool,
    /// Each function's first node.
    firsts: Vec<usize>,
    entries: HashMap<u32, usize>,
    exits: Vec<Exits>,
    /// At the start of each node.
    live: Vec<Set>,
    /// At any entry.
    anywhere: Set,
}

#[derive(Clone, Default)]
struct Exits {
    nodes: Vec<usize>,
    /// Whether the dispatcher may go on at any entry.
    is_open: bool,
}

impl Liveness {
    fn new(unit: &Unit) -> Self {
        let bits = choose(unit);
        let stepped = unit.cells.iter().zip(&bits).filter(|it| !it.0.steps.is_empty());
        let mut liveness = Liveness {
            stepped: stepped.fold(0, |all, (_, bit)| all | bit),
            bits,
            has_handlers: unit.has_handlers,
            loads_programs: unit.loads_programs,
            firsts: Vec::new(),
            entries: HashMap::new(),
            exits: Vec::new(),
            live: Vec::new(),
            anywhere: 0,
        };
        for (index, function) in unit.functions.iter().enumerate() {
            liveness.firsts.push(liveness.live.len());
            liveness.live.extend(function.blocks.iter().map(|_| 0));
            for (entry, block) in entry_blocks(function) {
                liveness.entries.insert(entry, liveness.node(index, block));
            }
        }
        liveness.exits.resize(liveness.live.len(), Exits::default());
        let mut blocks = Vec::new();
        for (index, function) in unit.functions.iter().enumerate() {
            let constants = function.constants();
            for id in function.order() {
                let node = liveness.node(index, id);
                liveness.exits[node] = liveness.exits_of((index, function), id, &constants);
                blocks.push((node, &function.blocks[id]));
            }
        }
        liveness.solve(&blocks);
        liveness
    }

    fn node(&self, function: usize, block: BlockId) -> usize {
        self.firsts[function] + block.0 as usize
    }

    fn exits_of(
        &self,
        (index, function): (usize, &Function),
        block: BlockId,
        constants: &HashMap<Value, u64>,
    ) -> Exits {
        let end = &function.blocks[block].end;
        let &End::Exit(entry) = end else {
            let nodes = end.edges().iter().map(|edge| self.node(index, edge.to));
            return Exits { nodes: nodes.collect(), is_open: false };
        };
        let entries = match constants.get(&entry).map(|&entry| entry as u32) {
            Some(layout::SIGNALLED) => return Exits { nodes: vec![], is_open: self.has_handlers },
            Some(entry) => Some(vec![entry]),
            None => function.destinations.get(&entry).cloned(),
        };
        let nodes: Option<Vec<usize>> =
            entries.and_then(|all| all.iter().map(|it| self.entries.get(it).copied()).collect());
        Exits { is_open: nodes.is_none(), nodes: nodes.unwrap_or_default() }
    }

    /// A set only grows, so a block is visited at most once for each bit and each of its exits.
    fn solve(&mut self, blocks: &[(usize, &Block)]) {
        let mut predecessors = vec![Vec::new(); self.live.len()];
        for &(node, block) in blocks {
            self.exits[node].nodes.iter().for_each(|&next| predecessors[next].push((node, block)));
        }
        loop {
            let mut pending = blocks.to_vec();
            while let Some((node, block)) = pending.pop() {
                let insts = block.insts.iter().rev();
                let live = insts.fold(self.after(node), |live, inst| self.before(inst, live));
                if std::mem::replace(&mut self.live[node], live) != live {
                    pending.extend(&predecessors[node]);
                }
            }
            let anywhere = self.entries.values().fold(0, |all, &node| all | self.live[node]);
            if std::mem::replace(&mut self.anywhere, anywhere) == anywhere {
                return;
            }
        }
    }

    fn at_entry(&self, entry: u32) -> Set {
        self.entries.get(&entry).map_or(self.anywhere, |&node| self.live[node])
    }

    fn on_signal(&self) -> Set {
        if self.has_handlers { self.anywhere } else { 0 }
    }

    fn after(&self, node: usize) -> Set {
        let Exits { nodes, is_open } = &self.exits[node];
        let open = if *is_open { self.anywhere } else { 0 };
        nodes.iter().fold(open, |all, &next| all | self.live[next])
    }

    fn written(&self, inst: &Inst) -> Set {
        if let Op::Store(cell, At::Home) = inst.op { self.bits[cell] } else { 0 }
    }

    fn reads_all(&self, builtin: &Builtin) -> bool {
        let may_load = self.loads_programs && builtin.effects.ends && *builtin != support::FAIL;
        may_load || builtin.effects.reads_variables
    }

    fn before(&self, inst: &Inst, after: Set) -> Set {
        let read = match &inst.op {
            Op::Load(cell, At::Home) => self.bits[*cell],
            Op::Call(builtin, _) if self.reads_all(builtin) => ALL,
            Op::Call(builtin, _) if **builtin == support::NEXT => self.stepped,
            Op::Call(_, cells) => cells.iter().fold(0, |all, &cell| all | self.bits[cell]),
            _ => 0,
        };
        after & !self.written(inst) | read | inst.on_error.map_or(0, |_| self.on_signal())
    }
}

/// Gives a bit to each of the variables that loops use most.
fn choose(unit: &Unit) -> Vec<Set> {
    let mut uses = vec![0_usize; unit.cells.len()];
    let blocks = unit.functions.iter().filter(|it| it.is_hot).flat_map(|it| &it.blocks);
    for inst in blocks.flat_map(|block| &block.insts) {
        if let Op::Load(cell, At::Home) | Op::Store(cell, At::Home) = inst.op
            && matches!(unit.cells[cell].home, Home::Symbol(_))
            && !unit.cells[cell].is_exposed
        {
            uses[cell] += 1;
        }
    }
    let mut used: Vec<CellId> =
        (0..uses.len() as u32).map(CellId).filter(|&cell| uses[cell] > 0).collect();
    used.sort_by_key(|&cell| std::cmp::Reverse(uses[cell]));
    let mut bits = vec![0; uses.len()];
    used.into_iter().zip(0..Set::BITS).for_each(|(cell, place)| bits[cell] = 1 << place);
    bits
}

/// Where each of a function's entries begins.
fn entry_blocks(function: &Function) -> Vec<(u32, BlockId)> {
    let entries = function.entries.iter().copied();
    match &function.blocks[0] {
        Block { insts, end: End::Switch(_, _, edges), .. }
            if insts.is_empty() && edges.len() == function.entries.len() =>
        {
            entries.zip(edges.iter().map(|edge| edge.to)).collect()
        }
        _ => entries.map(|entry| (entry, BlockId(0))).collect(),
    }
}
