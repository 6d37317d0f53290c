//! Removes the checks and the branches that a function's ranges decide.

use super::analysis::{Analysis, LARGEST_SIZE};
use super::interval::Range;
use crate::ir::{BlockId, End, Function, Guard, Inst, IntOp, Op, Ty, Whole, WholeOp};
use crate::passes::simplify::Names;

impl Analysis<'_> {
    /// Also adds what the function stores to each cell's range.
    pub fn rewrite(mut self, function: &mut Function, stored: &mut [Range]) {
        let mut names = Names::new(function);
        for position in 0..self.order.len() {
            let id = self.order[position];
            if !self.is_reached[id] {
                continue;
            }
            let mut insts = std::mem::take(&mut function.blocks[id].insts);
            let constants = self.constant_variables(function, id, &mut names);
            insts.retain_mut(|inst| {
                if let (Op::Store(cell, _), Some(last)) =
                    (&inst.op, inst.arguments.len().checked_sub(1))
                {
                    stored[*cell] = stored[*cell].join(self.operand(inst, last));
                }
                let before: Vec<Range> =
                    (0..inst.arguments.len().max(2)).map(|it| self.operand(inst, it)).collect();
                self.step(function, inst);
                let only = inst.result.and_then(|result| self.ranges[result].only());
                let is_needed = improve(function, inst, &before, only, &mut names);
                if inst.op == Op::Int(IntOp::Add)
                    && before[1].low > 0
                    && before[0].is_within(Range::new(-LARGEST_SIZE, LARGEST_SIZE))
                {
                    function.increases.extend(inst.result);
                }
                is_needed
            });
            let end = function.blocks[id].end.clone();
            let mut possible = end.edges().iter().enumerate().filter(|&(index, _)| {
                let mark = self.refined.len();
                let is_possible = self.assume_edge(&end, index);
                self.forget(mark);
                is_possible
            });
            let edges: Vec<usize> = possible.by_ref().map(|it| it.0).collect();
            self.forget(0);
            insts.splice(..0, constants);
            function.blocks[id].insts = insts;
            function.blocks[id].end = with_edges(end, &edges);
        }
        names.apply(function);
    }

    /// Instructions to stand for a block's variables that only ever have one value.
    fn constant_variables(
        &self,
        function: &mut Function,
        id: BlockId,
        names: &mut Names,
    ) -> Vec<Inst> {
        let mut insts = Vec::new();
        for parameter in function.blocks[id].parameters.clone() {
            let cell = function.variables.get(&parameter);
            let only = cell.and_then(|&cell| self.cells[cell].only());
            if let Some(value) = only.filter(|_| function.types[parameter] == Ty::Int) {
                let result = function.new_value(Ty::Int);
                names.replace(parameter, result);
                function.variables.remove(&parameter);
                let site = function.entries[0];
                insts.push(Inst::new(Op::Const(value as u64), &[], Some(result), site));
            }
        }
        insts
    }
}

/// Makes an instruction cheaper, given its operands' ranges; says whether it is still needed.
fn improve(
    function: &Function,
    inst: &mut Inst,
    ranges: &[Range],
    only: Option<i64>,
    names: &mut Names,
) -> bool {
    let mut same_as = |inst: &Inst, position: usize| {
        inst.result.inspect(|&result| names.replace(result, inst.arguments[position]));
        false
    };
    match &mut inst.op {
        Op::Check { low, high, .. } => return !ranges[0].is_within(Range::new(*low, *high)),
        Op::Wrap if ranges[0].is_within(Range::WORD) => return same_as(inst, 0),
        Op::Select if let Some(condition) = ranges[0].only() => {
            return same_as(inst, if condition != 0 { 1 } else { 2 });
        }
        Op::FromWhole { may_be_coded, .. } => {
            if let Some(Ty::Number(format)) = inst.result.map(|result| function.types[result]) {
                *may_be_coded &= !ranges[0].is_within(Range::small(format));
            }
        }
        Op::Element(element) => {
            for (axis, range) in ranges.iter().enumerate().take(inst.arguments.len()) {
                element.checks[axis] &=
                    !Analysis::axis(element, axis).is_some_and(|it| range.is_within(it));
            }
            inst.on_error = inst.on_error.filter(|_| element.checks.contains(&true));
        }
        Op::Whole(Whole { op, format, guard, .. }) => {
            let needed = Range::whole(*op, *format, ranges[0], ranges[1]).1;
            let [above, below, operands] = [
                guard.above && needed.above,
                guard.below && needed.below,
                guard.operands && needed.operands,
            ];
            *guard = Guard { above, below, operands };
            // Beside the largest number, a small one is too little to round up.
            if matches!(op, WholeOp::Add | WholeOp::Sub) && !operands {
                inst.on_error = None;
            }
            if *guard == Guard::NONE {
                inst.on_error = None;
                inst.op = Op::Int(match op {
                    WholeOp::Add => IntOp::Add,
                    WholeOp::Sub => IntOp::Sub,
                    WholeOp::Mul | WholeOp::Rescale => IntOp::Mul,
                    WholeOp::Quotient(_) => IntOp::UnsignedDiv,
                    WholeOp::Remainder(_) => IntOp::UnsignedRem,
                    WholeOp::RoundedQuotient { .. } => unreachable!("it keeps a guard"),
                    WholeOp::Convert(_) | WholeOp::Value => return same_as(inst, 0),
                });
            }
        }
        _ => {}
    }
    if let Some(value) = only.filter(|_| inst.on_error.is_none() && !inst.op.has_effect()) {
        (inst.op, inst.arguments) = (Op::Const(value as u64), Vec::new());
    }
    true
}

/// An end with only some of its edges. With none, no run gets here.
fn with_edges(end: End, kept: &[usize]) -> End {
    match (&end, kept) {
        (_, []) => end,
        (_, [only]) => End::Jump(end.edges()[*only].clone()),
        (End::Switch(value, cases, edges), [rest @ .., _]) => {
            let cases = rest.iter().map(|&index| cases[index]).collect();
            End::Switch(*value, cases, kept.iter().map(|&index| edges[index].clone()).collect())
        }
        _ => end,
    }
}
