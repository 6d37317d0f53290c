//! The checks of a counted loop that can be made once, for the two ends of a stretch of passes.

use std::collections::{HashMap, HashSet};

use basc_rt::layout;
use basc_rt::whole::limit;

use crate::ir::{Element, Function, Inst, IntOp, Op, Ty, Value, Whole, WholeOp};
use crate::passes::loops::{Builder, Counted};

/// The integers of a loop that are the same in every pass, or that rise with its counter.
pub(super) struct Linear {
    own: HashSet<Value>,
    /// Whether each rises.
    rises: HashMap<Value, bool>,
    /// Their definitions, and the checks of them that every pass makes, in order.
    insts: Vec<Inst>,
}

impl Linear {
    pub fn new(function: &Function, it: &Counted) -> Self {
        let counter = function.blocks[it.body.header()].parameters[it.counter];
        let (own, rises) = (it.body.definitions(function), HashMap::from([(counter, true)]));
        let mut linear = Linear { own, rises, insts: Vec::new() };
        let always =
            it.blocks().iter().enumerate().filter(|at| it.body.always_runs(function, at.0));
        for inst in always.flat_map(|(_, &id)| &function.blocks[id].insts) {
            let operands: Vec<Option<bool>> =
                inst.arguments.iter().map(|&it| linear.rises(it)).collect();
            let rises = match (integer_op(&inst.op), &inst.op, operands.as_slice()) {
                (_, Op::Const(_), _) => Some(false),
                (Some(IntOp::Add), _, &[Some(a), Some(b)]) if !(a && b) => Some(a || b),
                (Some(IntOp::Sub), _, &[Some(a), Some(false)]) => Some(a),
                (_, Op::Int(IntOp::Mul), [Some(false), Some(false)]) => Some(false),
                (_, Op::Check { .. }, [Some(_)]) => None,
                (_, Op::Element(element), _) if element.has_fast_path => None,
                _ => continue,
            };
            linear.rises.extend(inst.result.zip(rises));
            linear.insts.push(inst.clone());
        }
        linear
    }

    /// `None` for a value that is not linear.
    pub fn rises(&self, value: Value) -> Option<bool> {
        if self.own.contains(&value) { self.rises.get(&value).copied() } else { Some(false) }
    }

    /// What is left of an instruction once the guard has passed.
    pub fn unchecked(&self, inst: &Inst) -> Option<Inst> {
        let is_it = |it: &Inst| {
            (&it.op, &it.arguments, it.result) == (&inst.op, &inst.arguments, inst.result)
        };
        let mut inst =
            if self.insts.iter().any(is_it) { inst.clone() } else { return Some(inst.clone()) };
        match &mut inst.op {
            Op::Check { .. } => return None,
            Op::Element(element) => {
                let axes = element.checks.iter_mut().zip(&inst.arguments);
                axes.for_each(|(check, &subscript)| *check &= self.rises(subscript).is_none());
                inst.on_error = inst.on_error.filter(|_| element.checks.contains(&true));
            }
            op => (*op, inst.on_error) = (integer_op(op).map_or(op.clone(), Op::Int), None),
        }
        Some(inst)
    }

    /// The elements that every pass finds, and that the guard leaves no check.
    pub fn unchecked_elements(&self) -> impl Iterator<Item = Inst> {
        let elements = self.insts.iter().filter(|inst| matches!(inst.op, Op::Element(_)));
        elements.filter_map(|inst| self.unchecked(inst)).filter(|inst| inst.on_error.is_none())
    }

    /// Computes every linear value for one value of the counter, and gives their names.
    pub fn evaluate(
        &self,
        builder: &mut Builder,
        it: &Counted,
        at: Value,
    ) -> HashMap<Value, Value> {
        let counter = builder.function.blocks[it.body.header()].parameters[it.counter];
        let mut names = HashMap::from([(counter, at)]);
        let is_linear = |inst: &&Inst| inst.result.is_some_and(|it| self.rises.contains_key(&it));
        let plain = self.insts.iter().filter(is_linear).filter_map(|inst| self.unchecked(inst));
        plain.for_each(|inst| builder.copy(&inst, &mut names));
        names
    }

    /// Integers that are all at least zero if no check can fail between the counter's two ends.
    pub fn margins(&self, builder: &mut Builder, it: &Counted, ends: [Value; 2]) -> Vec<Value> {
        let ends = ends.map(|end| self.evaluate(builder, it, end));
        let mut margins = Vec::new();
        for inst in &self.insts {
            for (value, [low, high]) in self.bounds(builder, inst) {
                let [first, last] =
                    ends.each_ref().map(|names| *names.get(&value).unwrap_or(&value));
                // With all three, no difference that wraps can pass.
                let pairs = [(first, low), (high, first), (high, last)];
                margins.extend(pairs.map(|(above, below)| builder.int(IntOp::Sub, above, below)));
            }
        }
        margins
    }

    /// The linear values that an instruction checks, each with its least and its greatest.
    fn bounds(&self, builder: &mut Builder, inst: &Inst) -> Vec<(Value, [Value; 2])> {
        match &inst.op {
            Op::Check { low, high, .. } => {
                vec![(inst.arguments[0], [*low, *high].map(|it| builder.constant(it)))]
            }
            Op::Whole(whole) => {
                let small = [1 - limit(whole.format), limit(whole.format) - 1];
                let small = small.map(|it| builder.constant(it));
                let operands = inst.arguments.iter().copied().filter(|_| whole.guard.operands);
                operands.chain(inst.result).map(|value| (value, small)).collect()
            }
            Op::Element(element) => (inst.arguments.iter().enumerate())
                .filter(|&(axis, &subscript)| {
                    element.checks[axis] && self.rises(subscript).is_some()
                })
                .map(|(axis, &subscript)| (subscript, subscripts(builder, element, axis)))
                .collect(),
            _ => Vec::new(),
        }
    }
}

fn integer_op(op: &Op) -> Option<IntOp> {
    match op {
        Op::Int(op) => Some(*op),
        Op::Whole(Whole { op: WholeOp::Add, .. }) => Some(IntOp::Add),
        Op::Whole(Whole { op: WholeOp::Sub, .. }) => Some(IntOp::Sub),
        _ => None,
    }
}

pub(super) fn known_or_read(
    builder: &mut Builder,
    element: &Element,
    known: Option<u32>,
    word: usize,
) -> Value {
    match known {
        Some(known) => builder.constant(known.into()),
        None => builder.compute(Op::SymbolWord(element.array, word), &[], Ty::Int),
    }
}

/// The least and the greatest subscript of an axis. No loop that calls nothing can change them.
fn subscripts(builder: &mut Builder, element: &Element, axis: usize) -> [Value; 2] {
    let base = known_or_read(builder, element, element.base, layout::ARRAY_BASE);
    let extent = element.extents.as_ref().map(|extents| extents[axis]);
    let extent = known_or_read(builder, element, extent, layout::ARRAY_EXTENTS + axis);
    let beyond = builder.int(IntOp::Add, base, extent);
    [base, builder.add(beyond, -1)]
}
