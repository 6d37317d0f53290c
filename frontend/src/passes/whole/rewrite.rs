//! Replaces a function's arithmetic on numbers of known places with that on their integer forms.

use std::collections::HashMap;

use basc_num::{Format, Function as Math, Num, Operator, Rounding};
use basc_rt::whole::limit;

use super::places::{Places, scaled};
use crate::ast::Relation;
use crate::ir::{Cell, Function, Guard, Home, Inst, IntOp, Op, Ty, Value, Whole, WholeOp};
use crate::passes::simplify::Names;

/// The integer form of a number.
#[derive(Clone, Copy)]
struct Integer {
    value: Value,
    places: u8,
    format: Format,
}

pub(super) struct Rewriter<'a> {
    function: &'a mut Function,
    cells: &'a [Cell],
    cell_places: &'a [Option<u8>],
    /// By original value.
    integers: Vec<Option<Integer>>,
    /// By original value: whether only its integer form is still computed.
    is_replaced: Vec<bool>,
    /// The integer forms that are constants.
    constants: HashMap<Value, i64>,
    names: Names,
    /// Whether conversions to integers wrap, so that even a huge value's low bits matter.
    wraps: bool,
    insts: Vec<Inst>,
    site: u32,
}

impl<'a> Rewriter<'a> {
    pub fn new(
        function: &'a mut Function,
        cells: &'a [Cell],
        places: &'a Places,
        index: usize,
        wraps: bool,
    ) -> Self {
        let integer = |(index, &places): (usize, &Option<u8>)| {
            let (Ty::Number(format), places) = (function.types[index], places?) else {
                return None;
            };
            Some(Integer { value: function.new_value(Ty::Int), places, format })
        };
        let integers: Vec<_> = places.of_values(index).iter().enumerate().map(integer).collect();
        Rewriter {
            names: Names::new(function),
            function,
            cells,
            cell_places: places.of_cells(),
            is_replaced: integers.iter().map(Option::is_some).collect(),
            integers,
            constants: HashMap::new(),
            wraps,
            insts: Vec::new(),
            site: 0,
        }
    }

    pub fn rewrite(mut self) {
        for id in self.function.order() {
            for inst in std::mem::take(&mut self.function.blocks[id].insts) {
                self.site = inst.site;
                self.rewrite_inst(inst);
            }
            let mut end = self.function.blocks[id].end.clone();
            for edge in end.edges_mut() {
                for (position, argument) in edge.arguments.iter_mut().enumerate() {
                    let wanted = self.integers[self.function.blocks[edge.to].parameters[position]];
                    *argument = match self.integers[*argument].zip(wanted) {
                        Some((given, wanted)) => self.at_places(given, wanted.places),
                        None => self.number(*argument),
                    };
                }
            }
            let block = &mut self.function.blocks[id];
            (block.insts, block.end) = (std::mem::take(&mut self.insts), end);
        }
        for parameter in self.function.blocks.iter_mut().flat_map(|block| &mut block.parameters) {
            let Some(integer) = self.integers[*parameter] else { continue };
            if let Some(cell) = self.function.variables.remove(parameter)
                && self.cell_places[cell] == Some(integer.places)
            {
                self.function.variables.insert(integer.value, cell);
            }
            *parameter = integer.value;
        }
        self.names.apply(self.function);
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

    fn constant(&mut self, value: i64) -> Value {
        self.emit_int(Op::Const(value as u64), &[])
    }

    /// The same number with more places.
    fn at_places(&mut self, number: Integer, places: u8) -> Value {
        let (more, format) = (places - number.places, number.format);
        let power = 10_i64.pow(more.into());
        match self.constants.get(&number.value).and_then(|it| it.checked_mul(power)) {
            _ if more == 0 => number.value,
            Some(product) if product.abs() < limit(format) => self.constant(product),
            _ => {
                let places = [number.places, more, places];
                let op =
                    Op::Whole(Whole { op: WholeOp::Rescale, format, guard: Guard::ALL, places });
                let power = self.constant(power);
                self.emit_int(op, &[number.value, power])
            }
        }
    }

    /// Two numbers at the places of the finer, and those places.
    fn aligned(&mut self, a: Integer, b: Integer) -> (Vec<Value>, u8) {
        let places = a.places.max(b.places);
        (vec![self.at_places(a, places), self.at_places(b, places)], places)
    }

    /// A value in its original type.
    fn number(&mut self, value: Value) -> Value {
        let Some(integer) = self.integers[value].filter(|_| self.is_replaced[value]) else {
            return value;
        };
        let result = self.function.new_value(self.function.types[value]);
        let op = Op::FromWhole { may_be_coded: true, places: integer.places };
        self.emit(op, &[integer.value], result)
    }

    fn rewrite_inst(&mut self, mut inst: Inst) {
        if inst.op == Op::Exceeds {
            let is_whole = self.integers[inst.arguments[0]].is_some_and(|it| it.places == 0);
            inst.arguments.remove(if is_whole { 1 } else { 2 });
            inst.op = Op::Compare(Relation::Greater);
        }
        let operands: Option<Vec<Integer>> =
            inst.arguments.iter().map(|&it| self.integers[it]).collect();
        let integer = inst.result.and_then(|result| self.integers[result]);
        match (&inst.op, inst.result, operands.as_deref()) {
            (_, Some(result), operands) if let Some(integer) = integer => {
                self.define_integer(inst, result, integer, operands)
            }
            (Op::ToInt(_) | Op::ToIndex(_), Some(result), Some(&[whole])) if whole.places == 0 => {
                let (op, format) = (WholeOp::Value, whole.format);
                if self.wraps {
                    let op = Op::Whole(Whole { op, format, guard: Guard::ALL, places: [0; 3] });
                    self.emit(op, &[whole.value], result);
                } else {
                    self.names.replace(result, whole.value);
                }
            }
            (Op::Compare(_), _, Some(&[a, b])) => {
                let arguments = self.aligned(a, b).0;
                self.insts.push(Inst { arguments, ..inst });
            }
            (&Op::Store(cell, _), ..)
                if let Cell { ty: Ty::Int, home: Home::Symbol(_) | Home::Frame { .. }, .. } =
                    self.cells[cell]
                    && let Some(stored) = inst.arguments.last_mut() =>
            {
                if let Some((integer, places)) = self.integers[*stored].zip(self.cell_places[cell])
                {
                    *stored = self.at_places(integer, places);
                }
                self.insts.push(inst);
            }
            _ => self.keep(inst),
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
        integer: Integer,
        operands: Option<&[Integer]>,
    ) {
        let format = integer.format;
        let (op, (arguments, places)) = match (&inst.op, operands) {
            (Op::Const(bits), _) => {
                let value = scaled(Num { format, bits: *bits }).map_or(0, |it| it.0);
                self.emit(Op::Const(value as u64), &[], integer.value);
                self.constants.insert(integer.value, value);
                return self.keep(inst);
            }
            (Op::Load(..), _) => {
                return self.insts.push(Inst { result: Some(integer.value), ..inst });
            }
            (Op::FromWhole { .. }, _) => {
                self.names.replace(integer.value, inst.arguments[0]);
                return self.keep(inst);
            }
            (Op::Arithmetic(Operator::Add), Some(&[a, b])) => (WholeOp::Add, self.aligned(a, b)),
            (Op::Arithmetic(Operator::Sub), Some(&[a, b])) => (WholeOp::Sub, self.aligned(a, b)),
            (Op::Arithmetic(Operator::Mul), Some(&[a, b])) => {
                (WholeOp::Mul, (vec![a.value, b.value], b.places))
            }
            // The divisor is a power of ten, which only moves the point.
            (Op::Arithmetic(_), Some(&[a, _])) => {
                return self.names.replace(integer.value, a.value);
            }
            (Op::Quotient(rounding), Some(&[a, b])) => {
                (WholeOp::Quotient(*rounding), self.aligned(a, b))
            }
            (Op::RoundedQuotient(rounding), Some(&[a, b, c]))
                if let Some(division) = self.rounded_quotient(*rounding, a, b, c) =>
            {
                division
            }
            (Op::Convert, Some(&[a])) => (WholeOp::Convert(a.format), (vec![a.value], 0)),
            (Op::Math(Math::Floor | Math::Trunc), Some(&[a])) if a.places == 0 => {
                return self.names.replace(integer.value, a.value);
            }
            (Op::Math(function @ (Math::Floor | Math::Trunc)), Some(&[a])) => {
                let rounding =
                    if *function == Math::Floor { Rounding::Floor } else { Rounding::Trunc };
                let one = self.constant(10_i64.pow(a.places.into()));
                (WholeOp::Quotient(rounding), (vec![a.value, one], a.places))
            }
            // Coded values mirror each other too.
            (Op::Math(function), Some(&[a])) => {
                let zero = self.constant(0);
                let mut value = self.emit_int(Op::Int(IntOp::Sub), &[zero, a.value]);
                if *function == Math::Abs {
                    value = self.emit_int(Op::Int(IntOp::Max), &[value, a.value]);
                }
                return self.names.replace(integer.value, value);
            }
            _ => {
                self.keep(inst);
                self.emit(Op::ToWhole, &[result], integer.value);
                return;
            }
        };
        let first = if op == WholeOp::Mul { integer.places - places } else { places };
        let places = [first, places, integer.places];
        let op = Op::Whole(Whole { op, format, guard: Guard::ALL, places });
        self.insts.push(Inst { op, arguments, result: Some(integer.value), ..inst });
    }

    /// `INT(a / b + c)` as one division, if `b` and `c` are short constants.
    fn rounded_quotient(
        &mut self,
        rounding: Rounding,
        a: Integer,
        b: Integer,
        c: Integer,
    ) -> Option<(WholeOp, (Vec<Value>, u8))> {
        let (&y @ 1..100_000, 0, &z @ 0..1000) =
            (self.constants.get(&b.value)?, b.places, self.constants.get(&c.value)?)
        else {
            return None;
        };
        let places = a.places.max(c.places);
        let addend = y * z * 10_i64.pow((places - c.places).into());
        let divisor = y * 10_i64.pow(places.into());
        (addend < 10_i64.pow(a.format.digits() - 2) && divisor < limit(a.format)).then(|| {
            let bits = basc_num::decimal::pack(z, -i32::from(c.places));
            let operands = vec![self.at_places(a, places), self.constant(divisor)];
            (WholeOp::RoundedQuotient { rounding, addend, bits }, (operands, places))
        })
    }
}
