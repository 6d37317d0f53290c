//! Numeric expressions, conversions and conditions.

use basc_num::{Format, Function, Num, Operator, Rounding};
use basc_rt::abi::support;
use basc_rt::numbers::{self, WordOperator};
use basc_rt::{Condition, Conversion, Language, Type};

use super::texts::Text;
use super::{Lowered, Lowering};
use crate::ast::{Expr, Relation};
use crate::ir::{Edge, End, IntOp, Op, Ty, Value};

/// A value with its BASIC type.
#[derive(Clone, Copy)]
pub(super) enum Typed {
    Number(Number),
    Text(Text),
}

#[derive(Clone, Copy)]
pub(super) struct Number {
    pub value: Value,
    /// The type's own format, whatever `--math` says.
    pub format: Format,
}

impl Lowering<'_, '_> {
    pub(super) fn language(&self) -> Language {
        self.flow.program.language
    }

    pub(super) fn expr(&mut self, expr: &Expr) -> Lowered<Typed> {
        let language = self.language();
        Ok(Typed::Number(match expr {
            Expr::Number(number) => self.literal(*number),
            Expr::Text(text) => return Ok(Typed::Text(self.text_literal(text))),
            Expr::Load(reference) => return self.read(reference),
            Expr::Arithmetic(operator, pair) => {
                match (self.expr(&pair[0])?, self.expr(&pair[1])?) {
                    (Typed::Number(a), Typed::Number(b)) => self.arithmetic(*operator, a, b),
                    (Typed::Text(a), Typed::Text(b)) if *operator == Operator::Add => {
                        return Ok(Typed::Text(self.join(a, b)));
                    }
                    _ => return Err(self.fail_with(Condition::TypeMismatch)),
                }
            }
            Expr::Function(function, argument) => {
                if let Some(quotient) = self.rounded_quotient(*function, argument)? {
                    return Ok(Typed::Number(quotient));
                }
                let argument = self.number(argument)?;
                self.function_of(*function, argument)
            }
            Expr::Convert(format, argument) => self.number_as(argument, *format)?,
            _ if is_boolean(expr) => {
                let holds = self.condition(expr)?;
                let value = self.int_with(IntOp::Mul, holds, language.true_value.into());
                self.count(value)
            }
            Expr::Logic(operator, pair) => {
                let (left, right) = (self.word(&pair[0])?, self.word(&pair[1])?);
                let value = self.logic(*operator, left, right);
                self.count(value)
            }
            Expr::Not(operand) => {
                let word = self.word(operand)?;
                let value = self.int_with(IntOp::Xor, word, -1);
                self.count(value)
            }
            Expr::Quotient(pair) => self.divide_words(IntOp::Div, pair)?,
            Expr::Remainder(pair) => self.divide_words(IntOp::Rem, pair)?,
            Expr::Call(builtin, arguments) => {
                return Ok(self.call(builtin, arguments)?.expect("the builtin gives a value"));
            }
            Expr::Formula(name, arguments) => return self.formula(*name, arguments),
            Expr::Fail(code, before) => {
                before.iter().try_for_each(|expr| self.perform(expr))?;
                return Err(self.fail(*code));
            }
            _ => unreachable!("{expr:?} has no value"),
        }))
    }

    pub(super) fn perform(&mut self, expr: &Expr) -> Lowered {
        match expr {
            Expr::Call(builtin, arguments) => self.call(builtin, arguments).map(drop),
            _ => self.expr(expr).map(drop),
        }
    }

    pub(super) fn number(&mut self, expr: &Expr) -> Lowered<Number> {
        match self.expr(expr)? {
            Typed::Number(number) => Ok(number),
            Typed::Text(_) => Err(self.fail_with(Condition::TypeMismatch)),
        }
    }

    pub(super) fn number_as(&mut self, expr: &Expr, format: Format) -> Lowered<Number> {
        let number = self.number(expr)?;
        Ok(self.convert(number, format))
    }

    pub(super) fn coerce(&mut self, value: Typed, ty: Type) -> Lowered<Typed> {
        match (value, ty) {
            (Typed::Number(it), Type::Number(format)) => {
                Ok(Typed::Number(self.convert(it, format)))
            }
            (Typed::Text(_), Type::Text) => Ok(value),
            _ => Err(self.fail_with(Condition::TypeMismatch)),
        }
    }

    pub(super) fn literal(&mut self, number: Num) -> Number {
        let bits = self.language().to_working(number).bits;
        Number { value: self.bits(bits, self.symbols.ty_of(number.format)), format: number.format }
    }

    /// The number in its working format, if it is a constant.
    pub(super) fn known(&self, number: Number) -> Option<Num> {
        let format = self.language().working_format(number.format);
        self.constants.get(&number.value).map(|&bits| Num { format, bits })
    }

    fn folded(&mut self, result: Num, format: Format) -> Number {
        Number { value: self.bits(result.bits, self.symbols.ty_of(format)), format }
    }

    /// A small integer as a number of the dialect's format for counts.
    pub(super) fn count(&mut self, value: Value) -> Number {
        self.convert(Number { value, format: Format::Int16 }, self.language().count_format())
    }

    pub(super) fn convert(&mut self, number: Number, format: Format) -> Number {
        let (ty, working) = (self.symbols.ty_of(format), self.language().working_format(format));
        let value = match (number.format, self.known(number)) {
            (from, _) if from == format => return number,
            _ if format == Format::Int16 => {
                let whole = self.whole_by(number, self.language().to_word);
                self.compute(Op::Wrap, &[whole], Ty::Int)
            }
            (_, Some(known)) if let Ok(result) = numbers::convert(known, working) => {
                return self.folded(result, format);
            }
            (Format::Int16, _) => {
                self.compute(Op::FromWhole { may_be_coded: false, places: 0 }, &[number.value], ty)
            }
            (from, _) if from < format => self.compute(Op::Convert, &[number.value], ty),
            _ => self.attempt(Op::Convert, &[number.value], ty),
        };
        Number { value, format }
    }

    /// Rounds as a conversion does, and leaves its range to be checked.
    pub(super) fn rounded_by(&mut self, number: Number, conversion: Conversion) -> Value {
        if let Some(Ok(whole)) = self.known(number).map(|known| conversion.apply(known)) {
            return self.constant(whole.into());
        }
        if number.format == Format::Int16 {
            return number.value;
        }
        let op = match conversion.range {
            Some((0, ..)) if conversion.rounding != Rounding::Floor => {
                Op::ToIndex(conversion.rounding)
            }
            _ => Op::ToInt(conversion.rounding),
        };
        let whole = self.compute(op, &[number.value], Ty::Int);
        if conversion.range.is_none() { self.compute(Op::Wrap, &[whole], Ty::Int) } else { whole }
    }

    pub(super) fn check_range(&mut self, whole: Value, conversion: Conversion) {
        if let Some((low, high, code)) = conversion.range {
            self.check(whole, low.into(), high.into(), code);
        }
    }

    fn whole_by(&mut self, number: Number, conversion: Conversion) -> Value {
        let whole = self.rounded_by(number, conversion);
        self.check_range(whole, conversion);
        whole
    }

    pub(super) fn index(&mut self, expr: &Expr) -> Lowered<Value> {
        let number = self.number(expr)?;
        Ok(self.whole_by(number, self.language().to_index))
    }

    fn word(&mut self, expr: &Expr) -> Lowered<Value> {
        Ok(self.number_as(expr, Format::Int16)?.value)
    }

    pub(super) fn arithmetic(&mut self, operator: Operator, left: Number, right: Number) -> Number {
        let format = self.language().arithmetic_format(operator, left.format, right.format);
        let (left, right) = (self.convert(left, format), self.convert(right, format));
        let known = self.known(left).zip(self.known(right));
        if let Some(Ok(result)) = known.map(|(a, b)| numbers::arithmetic(a, operator, b)) {
            return self.folded(result, format);
        }
        let wrapping = match operator {
            Operator::Add => Some(IntOp::Add),
            Operator::Sub => Some(IntOp::Sub),
            Operator::Mul => Some(IntOp::Mul),
            Operator::Div if self.known(right).is_some_and(|it| it.sign() > 0) => Some(IntOp::Div),
            _ => None,
        };
        let (ty, operands) = (self.symbols.ty_of(format), [left.value, right.value]);
        let value = match wrapping.filter(|_| format == Format::Int16) {
            Some(op) => {
                let exact = self.int(op, left.value, right.value);
                self.compute(Op::Wrap, &[exact], ty)
            }
            None if operator == Operator::Pow && self.squares(right) => {
                self.attempt(Op::Arithmetic(Operator::Mul), &[left.value; 2], ty)
            }
            None if self.cannot_fail(operator, right) => {
                self.compute(Op::Arithmetic(operator), &operands, ty)
            }
            None => self.attempt(Op::Arithmetic(operator), &operands, ty),
        };
        Number { value, format }
    }

    /// The hardware's arithmetic overflows to infinity.
    fn cannot_fail(&self, operator: Operator, right: Number) -> bool {
        let working = self.language().working_format(right.format);
        matches!(working, Format::Ieee32 | Format::Ieee64)
            && match operator {
                Operator::Pow => false,
                Operator::Div => self.known(right).is_some_and(|it| it.sign() != 0),
                _ => true,
            }
    }

    /// Whether raising to this power is one multiplication, as it is not in every original.
    fn squares(&self, exponent: Number) -> bool {
        use Format::*;
        self.known(exponent).is_some_and(|it| {
            matches!(it.format, Single | Bazic8 | Bazic10 | Bazic12 | Bazic14) && it.to_f64() == 2.0
        })
    }

    /// `INT(a / b)`, `FIX(a / b)`, and on decimals `INT(a / b + constant)`, as one operation.
    fn rounded_quotient(&mut self, function: Function, argument: &Expr) -> Lowered<Option<Number>> {
        let rounding = match function {
            Function::Floor => Rounding::Floor,
            Function::Trunc => Rounding::Trunc,
            _ => return Ok(None),
        };
        let (division, addend) = match argument {
            Expr::Arithmetic(Operator::Add, pair)
                if let Expr::Number(addend) = pair[1]
                    && addend.format.is_decimal() =>
            {
                (&pair[0], Some(addend))
            }
            _ => (argument, None),
        };
        let Expr::Arithmetic(Operator::Div, pair) = division else { return Ok(None) };
        let (Typed::Number(a), Typed::Number(b)) = (self.expr(&pair[0])?, self.expr(&pair[1])?)
        else {
            return Err(self.fail_with(Condition::TypeMismatch));
        };
        let format = self.language().arithmetic_format(Operator::Div, a.format, b.format);
        let (a, b, addend) =
            (self.convert(a, format), self.convert(b, format), addend.map(|it| self.literal(it)));
        let ty = self.symbols.ty_of(format);
        let value = match addend {
            _ if format == Format::Int16 => {
                let quotient = self.arithmetic(Operator::Div, a, b);
                let sum =
                    addend.map_or(quotient, |it| self.arithmetic(Operator::Add, quotient, it));
                return Ok(Some(self.function_of(function, sum)));
            }
            Some(addend) => {
                self.attempt(Op::RoundedQuotient(rounding), &[a.value, b.value, addend.value], ty)
            }
            None => self.attempt(Op::Quotient(rounding), &[a.value, b.value], ty),
        };
        Ok(Some(Number { value, format }))
    }

    fn function_of(&mut self, function: Function, argument: Number) -> Number {
        let format = self.language().function_format(function, argument.format);
        let argument = self.convert(argument, format);
        if let Some(Ok(result)) = self.known(argument).map(|it| numbers::function(function, it)) {
            return self.folded(result, format);
        }
        let (ty, value) = (self.symbols.ty_of(format), argument.value);
        let value = match function {
            Function::Floor | Function::Trunc if ty == Ty::Int => value,
            Function::Neg | Function::Abs if ty == Ty::Int => {
                let mut result = self.int_with(IntOp::Mul, value, -1);
                if function == Function::Abs {
                    result = self.int(IntOp::Max, value, result);
                }
                self.compute(Op::Wrap, &[result], ty)
            }
            Function::Neg | Function::Abs | Function::Floor | Function::Trunc => {
                self.compute(Op::Math(function), &[value], ty)
            }
            _ => self.attempt(Op::Math(function), &[value], ty),
        };
        Number { value, format }
    }

    fn logic(&mut self, operator: WordOperator, left: Value, right: Value) -> Value {
        let left = match operator {
            WordOperator::Eqv | WordOperator::Imp => self.int_with(IntOp::Xor, left, -1),
            _ => left,
        };
        let op = match operator {
            WordOperator::And => IntOp::And,
            WordOperator::Or | WordOperator::Imp => IntOp::Or,
            WordOperator::Xor | WordOperator::Eqv => IntOp::Xor,
        };
        self.int(op, left, right)
    }

    fn divide_words(&mut self, op: IntOp, pair: &[Expr; 2]) -> Lowered<Number> {
        let (dividend, divisor) = (self.word(&pair[0])?, self.word(&pair[1])?);
        let format = self.language().real;
        let (ty, merge) = (self.symbols.ty_of(format), self.new_block());
        let to_merge = |value| End::Jump(Edge { to: merge, arguments: vec![value] });
        let is_usable = self.compare_with(Relation::NotEqual, divisor, 0);
        self.unless(is_usable, |it| {
            let largest = it.call_for(&support::DIVIDE_BY_ZERO, &[dividend], ty);
            let whole = it.compute(Op::Math(Function::Floor), &[largest], ty);
            Err(it.end(to_merge(whole)))
        });
        let value = self.int(op, dividend, divisor);
        let value = self.compute(Op::FromWhole { may_be_coded: false, places: 0 }, &[value], ty);
        self.end(to_merge(value));
        self.block = merge;
        Ok(Number { value: self.add_parameter(merge, ty), format })
    }

    /// 1 if the expression is not zero, and else 0.
    pub(super) fn condition(&mut self, expr: &Expr) -> Lowered<Value> {
        match expr {
            Expr::Convert(Format::Int16, inner) if is_boolean(inner) => self.condition(inner),
            Expr::Compare(relation, pair) => match (self.expr(&pair[0])?, self.expr(&pair[1])?) {
                (Typed::Number(a), Typed::Number(b)) => {
                    let format = a.format.max(b.format);
                    let (a, b) = (self.convert(a, format), self.convert(b, format));
                    Ok(self.compare(*relation, a.value, b.value))
                }
                (Typed::Text(a), Typed::Text(b)) => Ok(self.compare_texts(*relation, a, b)),
                _ => Err(self.fail_with(Condition::TypeMismatch)),
            },
            Expr::Logic(operator, pair) if is_boolean(expr) => {
                let (left, right) = (self.condition(&pair[0])?, self.condition(&pair[1])?);
                Ok(self.logic(*operator, left, right))
            }
            _ => {
                let number = self.number(expr)?;
                Ok(self.compare_with(Relation::NotEqual, number.value, 0))
            }
        }
    }
}

/// Whether an expression can only be the dialect's true or 0.
fn is_boolean(expr: &Expr) -> bool {
    match expr {
        Expr::Compare(..) => true,
        Expr::Logic(WordOperator::And | WordOperator::Or | WordOperator::Xor, pair) => {
            pair.iter().all(is_boolean)
        }
        _ => false,
    }
}
