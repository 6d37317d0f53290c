//! Finds the ranges of one function's values.

use basc_num::Format;
use basc_rt::Language;
use basc_rt::builtin::ResultKind;

use super::interval::Range;
use crate::ast::Relation;
use crate::ir::{BlockId, Edge, Element, End, Function, Inst, IntOp, Op, Ty, Value};

/// How many sweeps a loop's ranges may grow before they are widened.
const PATIENCE: usize = 2;
/// No array has more elements, and no string more bytes.
pub(super) const LARGEST_SIZE: i64 = 1 << 23;

/// How a value that is 1 or 0 was computed.
#[derive(Clone, Copy)]
enum Test {
    Compare(Relation, Value, Value),
    Logic(IntOp, Value, Value),
}

pub(super) struct Analysis<'a> {
    pub cells: &'a [Range],
    language: Language,
    pub order: Vec<BlockId>,
    positions: Vec<usize>,
    pub is_reached: Vec<bool>,
    pub ranges: Vec<Range>,
    tests: Vec<Option<Test>>,
    /// The ranges that hold only in the current block, with what they were before.
    pub refined: Vec<(Value, Range)>,
}

impl<'a> Analysis<'a> {
    pub fn new(function: &Function, cells: &'a [Range], language: Language) -> Self {
        let order = function.order();
        let mut positions = vec![0; function.blocks.len()];
        order.iter().enumerate().for_each(|(position, &id)| positions[id] = position);
        let count = function.types.len();
        let (ranges, tests) = (vec![Range::FULL; count], vec![None; count]);
        let is_reached = vec![true; function.blocks.len()];
        Analysis {
            cells,
            language,
            order,
            positions,
            is_reached,
            ranges,
            tests,
            refined: Vec::new(),
        }
    }

    /// A sweep from sound ranges gives sound bounds for what the back edges carry. Growing ranges
    /// are widened straight to those, so that a loop's test is not lost.
    pub fn solve(&mut self, function: &Function) {
        for _ in 0..if function.is_hot { 2 } else { 0 } {
            let mut bounds = vec![Range::EMPTY; self.ranges.len()];
            self.descend(function, &mut bounds);
            self.is_reached.fill(false);
            self.is_reached[0] = true;
            for &id in &self.order[1..] {
                function.blocks[id]
                    .parameters
                    .iter()
                    .for_each(|&it| self.ranges[it] = Range::EMPTY);
            }
            let mut sweeps = 0;
            while self.ascend(function, (sweeps >= PATIENCE).then_some(&bounds[..])) {
                sweeps += 1;
            }
        }
    }

    fn descend(&mut self, function: &Function, bounds: &mut [Range]) {
        let mut is_header = vec![false; function.blocks.len()];
        is_header[0] = true;
        for &id in &self.order {
            let edges = function.blocks[id].end.edges().iter();
            edges.for_each(|edge| {
                is_header[edge.to] |= self.positions[edge.to] <= self.positions[id]
            });
        }
        for position in 0..self.order.len() {
            let id = self.order[position];
            if !is_header[id] {
                function.blocks[id].parameters.iter().for_each(|&it| self.ranges[it] = bounds[it]);
            }
            self.visit(function, id, |_, edge, ranges| {
                let parameters = function.blocks[edge.to].parameters.iter();
                parameters
                    .zip(ranges)
                    .for_each(|(&it, &range)| bounds[it] = bounds[it].join(range));
            });
        }
    }

    /// One sweep; says whether another is needed.
    fn ascend(&mut self, function: &Function, bounds: Option<&[Range]>) -> bool {
        let mut has_grown = false;
        let mut arrivals = Vec::new();
        for position in 0..self.order.len() {
            self.visit(function, self.order[position], |it, edge, ranges| {
                let is_back = it.positions[edge.to] <= position;
                has_grown |= !std::mem::replace(&mut it.is_reached[edge.to], true) && is_back;
                let parameters = function.blocks[edge.to].parameters.iter();
                arrivals.extend(parameters.zip(ranges).map(|(&to, &range)| (to, range, is_back)));
            });
            for (parameter, range, is_back) in arrivals.drain(..) {
                let old = self.ranges[parameter];
                let new = match bounds.filter(|_| is_back && !old.is_empty()) {
                    Some(bounds) => old.widened(range, bounds[parameter]),
                    None => old.join(range),
                };
                has_grown |= is_back && new != old;
                self.ranges[parameter] = new;
            }
        }
        has_grown
    }

    /// Goes through a block, and reports each edge that can be taken, with its arguments' ranges.
    fn visit(
        &mut self,
        function: &Function,
        id: BlockId,
        mut report: impl FnMut(&mut Self, &Edge, &[Range]),
    ) {
        if !self.is_reached[id] {
            return;
        }
        let block = &function.blocks[id];
        block.insts.iter().for_each(|inst| self.step(function, inst));
        let mut ranges = Vec::new();
        for (index, edge) in block.end.edges().iter().enumerate() {
            let mark = self.refined.len();
            if self.assume_edge(&block.end, index) {
                ranges.clear();
                ranges.extend(edge.arguments.iter().map(|&it| self.ranges[it]));
                report(self, edge, &ranges);
            }
            self.forget(mark);
        }
        self.forget(0);
    }

    pub fn forget(&mut self, mark: usize) {
        self.refined.drain(mark..).rev().for_each(|(value, range)| self.ranges[value] = range);
    }

    /// Narrows a value for the rest of the block, and says whether that is possible.
    fn refine(&mut self, value: Value, range: Range) -> bool {
        let narrowed = self.ranges[value].meet(range);
        if !narrowed.is_empty() {
            self.refined.push((value, std::mem::replace(&mut self.ranges[value], narrowed)));
        }
        !narrowed.is_empty()
    }

    pub fn assume_edge(&mut self, end: &End, index: usize) -> bool {
        match end {
            End::Branch(condition, _) => self.assume(*condition, index == 0),
            End::Switch(value, cases, _) => match cases.get(index) {
                Some(&case) => self.refine(*value, Range::of(case as i64)),
                None => !self.ranges[*value].only().is_some_and(|it| cases.contains(&(it as u64))),
            },
            _ => true,
        }
    }

    fn assume(&mut self, condition: Value, holds: bool) -> bool {
        let relation = if holds { Relation::NotEqual } else { Relation::Equal };
        let is_possible =
            self.refine(condition, self.ranges[condition].related(relation, Range::of(0)));
        is_possible
            && match self.tests[condition] {
                Some(Test::Compare(relation, a, b)) => {
                    let relation = if holds { relation } else { relation.negated() };
                    self.refine(a, self.ranges[a].related(relation, self.ranges[b]))
                        && self
                            .refine(b, self.ranges[b].related(relation.mirrored(), self.ranges[a]))
                }
                Some(Test::Logic(op, a, b)) if (op == IntOp::And) == holds => {
                    self.assume(a, holds) && self.assume(b, holds)
                }
                _ => true,
            }
    }

    /// An operand's range. One that nothing reaches may as well be anything.
    pub fn operand(&self, inst: &Inst, position: usize) -> Range {
        let range = inst.arguments.get(position).map(|&it| self.ranges[it]);
        range.filter(|it| !it.is_empty()).unwrap_or(Range::FULL)
    }

    pub fn step(&mut self, function: &Function, inst: &Inst) {
        let (a, b) = (self.operand(inst, 0), self.operand(inst, 1));
        let is_int = |value: Value| function.types[value] == Ty::Int;
        let mut test = None;
        let range = match &inst.op {
            Op::Check { low, high, .. } => {
                self.refine(inst.arguments[0], Range::new(*low, *high));
                return;
            }
            _ if !inst.result.is_some_and(is_int) => Range::FULL,
            Op::Const(bits) => Range::of(*bits as i64),
            Op::Load(cell, _) => self.cells[*cell],
            Op::Read(8) => Range::new(0, LARGEST_SIZE),
            Op::ReadByte => Range::new(0, 255),
            Op::Int(op) => {
                test = matches!(op, IntOp::And | IntOp::Or)
                    .then(|| Test::Logic(*op, inst.arguments[0], inst.arguments[1]));
                a.int(*op, b)
            }
            Op::Wrap if a.is_within(Range::WORD) => a,
            Op::Wrap | Op::Arithmetic(_) => Range::WORD,
            Op::Compare(relation) if is_int(inst.arguments[0]) => {
                test = Some(Test::Compare(*relation, inst.arguments[0], inst.arguments[1]));
                let can = |relation| !a.related(relation, b).is_empty();
                Range::new((!can(relation.negated())).into(), can(*relation).into())
            }
            Op::Compare(_) | Op::HasLoop { .. } => Range::new(0, 1),
            Op::Select => match a.only() {
                Some(condition) => self.operand(inst, if condition != 0 { 1 } else { 2 }),
                None => b.join(self.operand(inst, 2)),
            },
            Op::Element(element) => self.step_element(element, inst),
            Op::Whole(whole) => Range::whole(whole.op, whole.format, a, b).0,
            Op::Call(builtin, _) if builtin.result == ResultKind::Whole => {
                match self.language.count_format() {
                    Format::Int16 => Range::WORD,
                    format => Range::small(format),
                }
            }
            _ => Range::FULL,
        };
        if let Some(result) = inst.result {
            (self.ranges[result], self.tests[result]) = (range, test);
        }
    }

    /// The subscripts that an axis takes, as far as is known.
    pub fn axis(element: &Element, axis: usize) -> Option<Range> {
        let (base, extents) = element.base.zip(element.extents.as_ref())?;
        Some(Range::new(base.into(), i64::from(base + extents[axis]) - 1))
    }

    fn step_element(&mut self, element: &Element, inst: &Inst) -> Range {
        if self.language.arrays.checks_each_subscript || inst.arguments.len() == 1 {
            for (axis, &subscript) in inst.arguments.iter().enumerate() {
                self.refine(
                    subscript,
                    Self::axis(element, axis).unwrap_or(Range::new(0, LARGEST_SIZE / 2)),
                );
            }
        }
        Range::new(0, LARGEST_SIZE)
    }
}
