//! Finds the innermost loops that call nothing, and those of them that count up by one.

use std::collections::{HashMap, HashSet};

use crate::ast::Relation;
use crate::ir::{Block, BlockId, Edge, End, Function, Inst, IntOp, Op, Ty, Value, Whole, WholeOp};

/// A larger loop gains little, and has many ways out.
pub(super) const MOST_TIGHT: usize = 60;
const MOST_BLOCKS: usize = 12;

/// A loop with one way in and one backward jump.
pub(super) struct Body {
    pub before: BlockId,
    /// From the header to the block that jumps back, each before its successors.
    pub blocks: Vec<BlockId>,
}

pub(super) fn find(function: &Function, most_instructions: usize) -> Vec<Body> {
    search(function, most_instructions, false)
}

/// With those around small loops. Only the first block of such a body
/// and its last are in order.
pub(super) fn find_nested(function: &Function) -> Vec<Body> {
    search(function, MOST_TIGHT, true)
}

fn search(function: &Function, most_instructions: usize, may_nest: bool) -> Vec<Body> {
    let order = function.order();
    let mut positions = vec![0; function.blocks.len()];
    let mut predecessors = vec![Vec::new(); function.blocks.len()];
    for (position, &id) in order.iter().enumerate() {
        positions[id] = position;
        function.blocks[id].end.edges().iter().for_each(|edge| predecessors[edge.to].push(id));
    }
    let body_at = |header: BlockId| {
        let &[before, latch] = predecessors[header].as_slice() else { return None };
        let (mut blocks, mut pending) = (vec![header], vec![latch]);
        while let Some(id) = pending.pop() {
            let end = if may_nest { order.len() } else { positions[id] };
            let is_forward = |from: &BlockId| (positions[header]..end).contains(&positions[*from]);
            if blocks.contains(&id) {
                continue;
            }
            (blocks.len() < MOST_BLOCKS && predecessors[id].iter().all(is_forward)).then_some(())?;
            blocks.push(id);
            pending.extend(&predecessors[id]);
        }
        blocks.sort_by_key(|&id| (id == latch && id != header, positions[id]));
        let body = Body { before, blocks };
        let is_tight = body.size(function) <= most_instructions
            && !body.insts(function).any(|it| matches!(it.op, Op::Call(..)));
        let is_loop =
            positions[before] < positions[header] && positions[latch] >= positions[header];
        (is_loop && is_tight).then_some(body)
    };
    order.iter().filter_map(|&header| body_at(header)).collect()
}

impl Body {
    pub fn header(&self) -> BlockId {
        self.blocks[0]
    }

    pub fn insts<'a>(&'a self, function: &'a Function) -> impl Iterator<Item = &'a Inst> {
        self.blocks.iter().flat_map(|&id| &function.blocks[id].insts)
    }

    pub fn size(&self, function: &Function) -> usize {
        self.insts(function).filter(|inst| !matches!(inst.op, Op::Const(_))).count()
    }

    pub fn definitions(&self, function: &Function) -> HashSet<Value> {
        self.blocks.iter().flat_map(|&id| function.blocks[id].definitions()).collect()
    }

    /// Whether every pass that goes round runs the block at this position.
    pub fn always_runs(&self, function: &Function, position: usize) -> bool {
        let (earlier, later) = (&self.blocks[..position], &self.blocks[position + 1..]);
        let mut edges = earlier.iter().flat_map(|&id| function.blocks[id].end.edges());
        !edges.any(|edge| later.contains(&edge.to))
    }

    /// The edge by which control comes in, unless another loop's rewriting has moved it.
    pub fn entrance<'a>(&self, function: &'a mut Function) -> Option<&'a mut Edge> {
        let mut edges = function.blocks[self.before].end.edges_mut().iter_mut();
        edges.find(|edge| edge.to == self.header())
    }
}

/// A loop whose only way out is a test, at its end, of an integer that each pass raises by one.
pub(super) struct Counted {
    pub body: Body,
    /// The position of that integer among the header's parameters.
    pub counter: usize,
    pub next: Value,
    /// The counter's value in the last pass is the limit plus the slack, which is 0, or -1 for
    /// a constant.
    pub limit: Value,
    pub slack: i64,
    pub exit: Edge,
    pub back: Edge,
    /// All that the last block does.
    pub tick: Inst,
}

impl Counted {
    pub fn new(function: &Function, body: Body, constants: &HashMap<Value, u64>) -> Option<Self> {
        let &[ref earlier @ .., test, latch] = body.blocks.as_slice() else { return None };
        let mut inner_edges = earlier.iter().flat_map(|&id| function.blocks[id].end.edges());
        let is_closed = inner_edges.all(|edge| edge.to != latch && body.blocks.contains(&edge.to));
        let last = &function.blocks[latch];
        let ([tick], End::Jump(back), []) = (&last.insts[..], &last.end, &last.parameters[..])
        else {
            return None;
        };
        let End::Branch(condition, [yes, no]) = &function.blocks[test].end else { return None };
        let definition = |value| body.insts(function).find(|inst| inst.result == Some(value));
        let comparison = definition(*condition)?;
        let (Op::Compare(relation), &[next, limit]) = (&comparison.op, &comparison.arguments[..])
        else {
            return None;
        };
        let (exit, slack) = match (relation, yes.to == latch) {
            (Relation::Greater, false) => (yes, 0),
            (Relation::LessOrEqual, true) => (no, 0),
            (Relation::Less, true) if constants.contains_key(&limit) => (no, -1),
            _ => return None,
        };
        let sum = definition(next)?;
        let counter = back.arguments.iter().position(|&it| it == next)?;
        let is_step = matches!(
            sum.op,
            Op::Int(IntOp::Add) | Op::Whole(Whole { op: WholeOp::Add, places: [0, 0, 0], .. })
        ) && sum.arguments[0] == function.blocks[body.header()].parameters[counter]
            && constants.get(&sum.arguments[1]) == Some(&1);
        let is_fixed = function.types[limit] == Ty::Int
            && (constants.contains_key(&limit) || !body.definitions(function).contains(&limit));
        let (exit, back, tick) = (exit.clone(), back.clone(), tick.clone());
        (is_closed && is_step && is_fixed && tick.op == Op::Tick && exit.to != latch)
            .then_some(Counted { body, counter, next, limit, slack, exit, back, tick })
    }

    /// The blocks of one pass.
    pub fn blocks(&self) -> &[BlockId] {
        &self.body.blocks[..self.body.blocks.len() - 1]
    }
}

/// A block that runs some instructions, and then takes an edge.
pub(super) fn detour(function: &mut Function, insts: &[Inst], edge: Edge) -> BlockId {
    let is_cold = function.blocks[edge.to].is_cold;
    function.add_block(Block { is_cold, ..Block::new(Vec::new(), insts.to_vec(), End::Jump(edge)) })
}

/// Collects new instructions.
pub(super) struct Builder<'a> {
    pub function: &'a mut Function,
    pub insts: Vec<Inst>,
    site: u32,
}

impl<'a> Builder<'a> {
    pub fn new(function: &'a mut Function, site: u32) -> Self {
        Builder { function, insts: Vec::new(), site }
    }

    pub fn compute(&mut self, op: Op, arguments: &[Value], ty: Ty) -> Value {
        let result = self.function.new_value(ty);
        self.insts.push(Inst::new(op, arguments, Some(result), self.site));
        result
    }

    pub fn constant(&mut self, value: i64) -> Value {
        self.compute(Op::Const(value as u64), &[], Ty::Int)
    }

    pub fn int(&mut self, op: IntOp, left: Value, right: Value) -> Value {
        self.compute(Op::Int(op), &[left, right], Ty::Int)
    }

    pub fn add(&mut self, left: Value, right: i64) -> Value {
        let right = self.constant(right);
        self.int(IntOp::Add, left, right)
    }

    pub fn count(&mut self, jumps: Value) {
        self.insts.push(Inst::new(Op::Count, &[jumps], None, self.site));
    }

    /// Appends a copy of an instruction, and notes the new name of its result.
    pub fn copy(&mut self, inst: &Inst, names: &mut HashMap<Value, Value>) {
        let arguments = inst.arguments.iter().map(|it| *names.get(it).unwrap_or(it)).collect();
        let result = inst.result.map(|old| self.function.new_value(self.function.types[old]));
        names.extend(inst.result.zip(result));
        self.insts.push(Inst { arguments, result, ..inst.clone() });
    }
}
