//! Finds how many decimal places each number can have.

use std::collections::HashMap;

use basc_num::{Format, Function as Math, Num, Operator, Rounding, decimal};
use basc_rt::whole::limit;

use crate::ir::{Function, Inst, Op, Outside, Ty, Unit, Value};

/// For the cells, and then for the values of each function. `None` is too many.
pub(super) struct Places {
    counts: Vec<Option<u8>>,
    /// The index of each function's first value, and then the end.
    firsts: Vec<usize>,
}

/// A node has at least the places of two others together, and some more.
#[derive(Clone, Copy)]
struct Rule {
    to: usize,
    from: usize,
    factor: Option<usize>,
    more: u8,
}

impl Places {
    pub fn find(unit: &Unit, may_scale: bool) -> Self {
        let types = unit.cells.iter().map(|cell| &cell.ty);
        let types = types.chain(unit.functions.iter().flat_map(|function| &function.types));
        let most: Vec<u8> = types.map(|&ty| if may_scale { most_places(ty) } else { 0 }).collect();
        let mut graph = Graph::default();
        for (index, cell) in unit.cells.iter().enumerate() {
            graph.pending.extend((cell.outside == Outside::Anything).then_some((index, None)));
            cell.steps.iter().for_each(|step| graph.flow(step.0 as usize, index));
        }
        let mut firsts = vec![unit.cells.len()];
        for function in &unit.functions {
            let first = firsts[firsts.len() - 1];
            graph.add_function(function, first);
            firsts.push(first + function.types.len());
        }
        Places { counts: graph.solve(&most), firsts }
    }

    pub fn of_cells(&self) -> &[Option<u8>] {
        &self.counts[..self.firsts[0]]
    }

    pub fn of_values(&self, function: usize) -> &[Option<u8>] {
        &self.counts[self.firsts[function]..self.firsts[function + 1]]
    }
}

/// More would leave too few digits before the point.
fn most_places(ty: Ty) -> u8 {
    match ty {
        Ty::Number(format) if format.is_decimal() => (format.digits() as u8 / 2).min(6),
        _ => 0,
    }
}

#[derive(Default)]
struct Graph {
    /// By the node whose growth they pass on.
    rules: Vec<(usize, Rule)>,
    /// Places that nodes have at least.
    pending: Vec<(usize, Option<u8>)>,
}

impl Graph {
    fn flow(&mut self, from: usize, to: usize) {
        self.rules.push((from, Rule { to, from, factor: None, more: 0 }));
    }

    fn add_function(&mut self, function: &Function, first: usize) {
        let node = |value: Value| first + value.0 as usize;
        let is_number = |value: &Value| function.types[*value] != Ty::Int;
        let constants = function.constants();
        for block in &function.blocks {
            for inst in &block.insts {
                match (&inst.op, inst.result.map(|it| (node(it), function.types[it]))) {
                    (Op::Store(cell, _), _) => {
                        let stored = inst.arguments.last().copied().filter(is_number);
                        stored.inspect(|&value| self.flow(node(value), cell.0 as usize));
                    }
                    (_, None | Some((_, Ty::Int | Ty::Vector(_)))) => {}
                    (Op::Load(cell, _), Some((to, _))) => self.flow(cell.0 as usize, to),
                    (_, Some((to, Ty::Number(format)))) => {
                        self.add_operation(inst, format, &constants, to, node)
                    }
                }
            }
            for edge in block.end.edges() {
                let pairs = edge.arguments.iter().zip(&function.blocks[edge.to].parameters);
                let numbers = pairs.filter(|it| is_number(it.0));
                numbers.for_each(|(&from, &to)| self.flow(node(from), node(to)));
            }
        }
    }

    fn add_operation(
        &mut self,
        inst: &Inst,
        format: Format,
        constants: &HashMap<Value, u64>,
        to: usize,
        node: impl Fn(Value) -> usize,
    ) {
        use Operator::{Add, Div, Mul, Sub};
        match (&inst.op, inst.arguments.as_slice()) {
            (Op::Const(bits), _) => {
                self.pending.push((to, scaled(Num { format, bits: *bits }).map(|it| it.1)))
            }
            (Op::Arithmetic(Add | Sub) | Op::Math(Math::Neg | Math::Abs) | Op::Convert, all) => {
                all.iter().for_each(|&from| self.flow(node(from), to))
            }
            (Op::Arithmetic(Mul), &[a, b]) => {
                let rule = Rule { to, from: node(a), factor: Some(node(b)), more: 0 };
                self.rules.extend([(node(a), rule), (node(b), rule)]);
            }
            (Op::Arithmetic(Div), &[a, b])
                if let Some(more) = constants.get(&b).and_then(|&bits| zeros(format, bits)) =>
            {
                self.rules.push((node(a), Rule { to, from: node(a), factor: None, more }));
                self.pending.push((to, Some(more)));
            }
            (Op::Math(Math::Floor | Math::Trunc) | Op::FromWhole { .. }, _)
            | (Op::Quotient(_) | Op::RoundedQuotient(_), _) => {}
            _ => self.pending.push((to, None)),
        }
    }

    /// A node grows only a few times, so this is linear.
    fn solve(mut self, most: &[u8]) -> Vec<Option<u8>> {
        self.rules.sort_unstable_by_key(|rule| rule.0);
        let mut counts = vec![Some(0_u8); most.len()];
        while let Some((node, count)) = self.pending.pop() {
            let grown = counts[node].zip(count).map(|(old, new)| old.max(new));
            let grown = grown.filter(|&count| count <= most[node]);
            if std::mem::replace(&mut counts[node], grown) == grown {
                continue;
            }
            let onward = &self.rules[self.rules.partition_point(|rule| rule.0 < node)..];
            for (_, rule) in onward.iter().take_while(|rule| rule.0 == node) {
                let factor = rule.factor.map_or(Some(0), |factor| counts[factor]);
                let count = counts[rule.from].zip(factor).map(|(a, b)| a + b + rule.more);
                self.pending.push((rule.to, count));
            }
        }
        counts
    }
}

/// A number without its point, and its fewest places, if that integer is small.
pub(super) fn scaled(number: Num) -> Option<(i64, u8)> {
    let (coefficient, exponent) = decimal::unpack(number.bits);
    let most = most_places(Ty::Number(number.format));
    (0..=most).find_map(|places| {
        let bits = decimal::pack(coefficient, exponent + i32::from(places));
        let shifted = if places == 0 { number } else { Num { bits, ..number } };
        let value = shifted.to_i64(Rounding::Trunc);
        let is_small = value.unsigned_abs() < limit(number.format) as u64;
        (is_small && Num::from_i64(number.format, value).compare(shifted).is_eq())
            .then_some((value, places))
    })
}

/// `n`, if a decimal is 10^n.
fn zeros(format: Format, bits: u64) -> Option<u8> {
    let (value, 0) = scaled(Num { format, bits })? else { return None };
    let zeros = value.checked_ilog10().filter(|&zeros| 10_i64.pow(zeros) == value)?;
    format.is_decimal().then_some(zeros as u8)
}
