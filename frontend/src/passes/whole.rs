//! Finds the numbers that are always whole, and moves them to integer arithmetic.
//!
//! Sums and products of whole numbers are whole even when they round, so this needs no ranges:
//! the integer form of `basc_rt::whole` can hold any of them.

use basc_num::{Format, Function as Math, Num, Operator, Rounding};
use basc_rt::image::Holding;
use basc_rt::whole::limit;

use super::simplify::Names;
use crate::ir::{Cell, Function, Guard, Home, Inst, IntOp, Op, Outside, Ty, Unit, Value, WholeOp};

/// Needs `promote`, to follow a variable that is whole in one loop only. Every operation that it
/// makes has all its guards; `ranges` removes them.
pub fn infer(unit: &mut Unit) {
    let fractions = Fractions::find(unit);
    for (index, cell) in unit.cells.iter_mut().enumerate() {
        if cell.ty != Ty::Int && !fractions.may_be[index] {
            (cell.ty, cell.is_narrow) = (Ty::Int, false);
            if let Home::Symbol(symbol) = cell.home {
                unit.image.symbols[symbol.0 as usize].holding = Holding::Whole;
            }
        }
    }
    let wraps = unit.language.to_word.range.is_none();
    for (function, &first) in unit.functions.iter_mut().zip(&fractions.firsts) {
        let may_be_fraction = &fractions.may_be[first..][..function.types.len()];
        Rewriter::new(function, &unit.cells, may_be_fraction, wraps).rewrite();
    }
}

/// Which cells, and then which values of each function, may have a fraction.
struct Fractions {
    may_be: Vec<bool>,
    /// The index of each function's first value.
    firsts: Vec<usize>,
}

impl Fractions {
    fn find(unit: &Unit) -> Self {
        let (mut flows, mut pending): (Vec<(usize, usize)>, Vec<usize>) = Default::default();
        for (index, cell) in unit.cells.iter().enumerate() {
            pending.extend((cell.outside == Outside::Anything).then_some(index));
            flows.extend(cell.steps.iter().map(|step| (step.0 as usize, index)));
        }
        let (mut firsts, mut count) = (Vec::new(), unit.cells.len());
        for function in &unit.functions {
            let node = |value: Value| count + value.0 as usize;
            let is_number = |value: &Value| function.types[*value] != Ty::Int;
            for block in &function.blocks {
                for inst in &block.insts {
                    match (&inst.op, inst.result.filter(is_number)) {
                        (Op::Store(cell, _), _) => {
                            let stored = inst.arguments.last().copied().filter(is_number);
                            flows.extend(stored.map(|value| (node(value), cell.0 as usize)));
                        }
                        (Op::Load(cell, _), Some(result)) => {
                            flows.push((cell.0 as usize, node(result)))
                        }
                        (op, Some(result)) if keeps_whole(op) => {
                            flows.extend(inst.arguments.iter().map(|&it| (node(it), node(result))));
                        }
                        (op, Some(result)) if !gives_whole(op, function.types[result]) => {
                            pending.push(node(result))
                        }
                        _ => {}
                    }
                }
                for edge in block.end.edges() {
                    let pairs = edge.arguments.iter().zip(&function.blocks[edge.to].parameters);
                    flows.extend(
                        pairs
                            .filter(|it| is_number(it.0))
                            .map(|(&from, &to)| (node(from), node(to))),
                    );
                }
            }
            firsts.push(count);
            count += function.types.len();
        }

        flows.sort_unstable();
        let mut may_be = vec![false; count];
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut may_be[node], true) {
                let onward = &flows[flows.partition_point(|flow| flow.0 < node)..];
                pending.extend(onward.iter().take_while(|flow| flow.0 == node).map(|flow| flow.1));
            }
        }
        Fractions { may_be, firsts }
    }
}

fn keeps_whole(op: &Op) -> bool {
    use Operator::{Add, Mul, Sub};
    matches!(op, Op::Arithmetic(Add | Sub | Mul) | Op::Math(Math::Neg | Math::Abs) | Op::Convert)
}

fn gives_whole(op: &Op, ty: Ty) -> bool {
    match (op, ty) {
        (Op::Const(bits), Ty::Number(format)) => small_whole(Num { format, bits: *bits }).is_some(),
        (Op::Math(function), _) => matches!(function, Math::Floor | Math::Trunc),
        _ => matches!(op, Op::FromWhole { .. } | Op::Quotient(_) | Op::RoundedQuotient(_)),
    }
}

fn small_whole(number: Num) -> Option<i64> {
    let value = number.to_i64(Rounding::Trunc);
    let is_small = value.unsigned_abs() < limit(number.format) as u64;
    (is_small && Num::from_i64(number.format, value).compare(number).is_eq()).then_some(value)
}

struct Rewriter<'a> {
    function: &'a mut Function,
    cells: &'a [Cell],
    /// By original value: its integer form, if it is whole.
    integers: Vec<Option<Value>>,
    /// By original value: whether only its integer form is still computed.
    is_replaced: Vec<bool>,
    names: Names,
    /// Whether conversions to integers wrap, so that even a huge value's low bits matter.
    wraps: bool,
    insts: Vec<Inst>,
    site: u32,
}

impl<'a> Rewriter<'a> {
    fn new(
        function: &'a mut Function,
        cells: &'a [Cell],
        may_be_fraction: &[bool],
        wraps: bool,
    ) -> Self {
        let is_whole = |index: usize| function.types[index] != Ty::Int && !may_be_fraction[index];
        let wholes: Vec<bool> = (0..may_be_fraction.len()).map(is_whole).collect();
        let integers = wholes.iter().map(|&it| it.then(|| function.new_value(Ty::Int))).collect();
        let names = Names::new(function);
        Rewriter {
            function,
            cells,
            integers,
            is_replaced: wholes,
            names,
            wraps,
            insts: Vec::new(),
            site: 0,
        }
    }

    fn rewrite(mut self) {
        let order = self.function.order();
        for &id in &order {
            for inst in std::mem::take(&mut self.function.blocks[id].insts) {
                self.site = inst.site;
                self.rewrite_inst(inst);
            }
            let mut end = self.function.blocks[id].end.clone();
            for edge in end.edges_mut() {
                for (position, argument) in edge.arguments.iter_mut().enumerate() {
                    let wants_integer =
                        self.integers[self.function.blocks[edge.to].parameters[position]].is_some();
                    *argument = self.integers[*argument]
                        .filter(|_| wants_integer)
                        .unwrap_or_else(|| self.number(*argument));
                }
            }
            let block = &mut self.function.blocks[id];
            (block.insts, block.end) = (std::mem::take(&mut self.insts), end);
        }
        for parameter in self.function.blocks.iter_mut().flat_map(|block| &mut block.parameters) {
            let Some(integer) = self.integers[*parameter] else { continue };
            if let Some(cell) = self.function.variables.remove(parameter) {
                self.function.variables.insert(integer, cell);
            }
            *parameter = integer;
        }
        self.names.apply(self.function);
    }

    fn format(&self, value: Value) -> Format {
        match self.function.types[value] {
            Ty::Number(format) => format,
            Ty::Int => Format::Int16,
        }
    }

    fn emit(&mut self, op: Op, arguments: &[Value], result: Value) -> Value {
        let (arguments, site) = (arguments.to_vec(), self.site);
        self.insts.push(Inst { op, arguments, result: Some(result), site, on_error: None });
        result
    }

    fn emit_int(&mut self, op: Op, arguments: &[Value]) -> Value {
        let result = self.function.new_value(Ty::Int);
        self.emit(op, arguments, result)
    }

    /// A value in its original type.
    fn number(&mut self, value: Value) -> Value {
        let Some(integer) = self.integers[value].filter(|_| self.is_replaced[value]) else {
            return value;
        };
        let result = self.function.new_value(self.function.types[value]);
        self.emit(Op::FromWhole { may_be_coded: true }, &[integer], result)
    }

    fn rewrite_inst(&mut self, mut inst: Inst) {
        let integers: Option<Vec<Value>> =
            inst.arguments.iter().map(|&it| self.integers[it]).collect();
        match (inst.result, inst.result.and_then(|result| self.integers[result]), integers) {
            (Some(result), Some(integer), operands) => {
                self.define_integer(inst, result, integer, operands)
            }
            (Some(result), None, Some(operands))
                if matches!(inst.op, Op::ToInt(_) | Op::ToIndex(_)) =>
            {
                if self.wraps {
                    let op = Op::Whole(WholeOp::Value, self.format(inst.arguments[0]), Guard::ALL);
                    self.emit(op, &operands, result);
                } else {
                    self.names.replace(result, operands[0]);
                }
            }
            (_, _, Some(operands)) if matches!(inst.op, Op::Compare(_)) => {
                self.insts.push(Inst { arguments: operands, ..inst });
            }
            _ => {
                if let Op::Store(cell, _) = inst.op
                    && let Cell { ty: Ty::Int, home: Home::Symbol(_) | Home::Frame { .. }, .. } =
                        self.cells[cell]
                    && let Some(stored) = inst.arguments.last_mut()
                {
                    *stored = self.integers[*stored].unwrap_or(*stored);
                    return self.insts.push(inst);
                }
                self.keep(inst);
            }
        }
    }

    fn keep(&mut self, mut inst: Inst) {
        inst.arguments = inst.arguments.iter().map(|&argument| self.number(argument)).collect();
        if let Some(is_replaced) = inst.result.map(|result| &mut self.is_replaced[result]) {
            *is_replaced = false;
        }
        self.insts.push(inst);
    }

    /// Computes the integer form of an instruction's result. `operands` are those of its operands,
    /// if they all have one.
    fn define_integer(
        &mut self,
        inst: Inst,
        result: Value,
        integer: Value,
        operands: Option<Vec<Value>>,
    ) {
        let format = self.format(result);
        let whole = |op, arguments| Inst {
            op: Op::Whole(op, format, Guard::ALL),
            arguments,
            result: Some(integer),
            ..inst
        };
        let new = match (&inst.op, operands) {
            (Op::Const(bits), _) => {
                let value = small_whole(Num { format, bits: *bits }).unwrap_or_default();
                self.emit(Op::Const(value as u64), &[], integer);
                return self.keep(inst);
            }
            (Op::Load(..), _) => Inst { result: Some(integer), ..inst },
            (Op::FromWhole { .. }, _) => {
                self.names.replace(integer, inst.arguments[0]);
                return self.keep(inst);
            }
            (Op::Arithmetic(Operator::Add), Some(operands)) => whole(WholeOp::Add, operands),
            (Op::Arithmetic(Operator::Sub), Some(operands)) => whole(WholeOp::Sub, operands),
            (Op::Arithmetic(_), Some(operands)) => whole(WholeOp::Mul, operands),
            (Op::Quotient(rounding), Some(operands)) => {
                whole(WholeOp::Quotient(*rounding), operands)
            }
            (Op::Convert, Some(operands)) => {
                whole(WholeOp::Convert(self.format(inst.arguments[0])), operands)
            }
            (Op::Math(Math::Floor | Math::Trunc), Some(operands)) => {
                return self.names.replace(integer, operands[0]);
            }
            // Coded values mirror each other too.
            (Op::Math(function), Some(operands)) => {
                let zero = self.emit_int(Op::Const(0), &[]);
                let mut value = self.emit_int(Op::Int(IntOp::Sub), &[zero, operands[0]]);
                if *function == Math::Abs {
                    value = self.emit_int(Op::Int(IntOp::Max), &[value, operands[0]]);
                }
                return self.names.replace(integer, value);
            }
            _ => {
                self.keep(inst);
                self.emit(Op::ToWhole, &[result], integer);
                return;
            }
        };
        self.insts.push(new);
    }
}
