//! Arithmetic and conversions under a dialect's rules for faults. These define what generated
//! code's inline versions must give.

use std::cmp::Ordering;

use basc_macros::builtin;
use basc_num::{Fault, FaultKind, Format, Function, Num, Operator};

use crate::{Conversion, Machine, Result};

/// Operators on 16-bit words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WordOperator {
    And,
    Or,
    Xor,
    Eqv,
    Imp,
}

impl WordOperator {
    pub fn apply(self, left: i64, right: i64) -> i64 {
        match self {
            Self::And => left & right,
            Self::Or => left | right,
            Self::Xor => left ^ right,
            Self::Eqv => !(left ^ right),
            Self::Imp => !left | right,
        }
    }
}

/// Compares numbers of one working format. Only `--math fast` has numbers without an order.
pub fn compare(left: Num, right: Num) -> Option<Ordering> {
    match left.format {
        Format::Ieee32 | Format::Ieee64 => left.to_f64().partial_cmp(&right.to_f64()),
        _ => Some(left.compare(right)),
    }
}

/// An operation on numbers of one working format. Under `--math fast` the four plain operators
/// go on with infinities, as the hardware does, and only a zero divisor is a fault.
#[inline]
pub fn arithmetic(left: Num, operator: Operator, right: Num) -> std::result::Result<Num, Fault> {
    if !matches!(left.format, Format::Ieee32 | Format::Ieee64) {
        return left.binary(operator, right);
    }
    let (a, b) = (left.to_f64(), right.to_f64());
    let result = match operator {
        Operator::Add => a + b,
        Operator::Sub => a - b,
        Operator::Mul => a * b,
        Operator::Div if b != 0.0 => a / b,
        Operator::Div | Operator::Pow => return left.binary(operator, right),
    };
    Ok(hardware_number(left.format, result))
}

/// A function of a number in its working format.
#[inline]
pub fn function(function: Function, argument: Num) -> std::result::Result<Num, Fault> {
    if !matches!(argument.format, Format::Ieee32 | Format::Ieee64) {
        return argument.apply(function);
    }
    let value = argument.to_f64();
    let result = match function {
        Function::Neg => -value,
        Function::Abs => value.abs(),
        Function::Floor => value.floor(),
        Function::Trunc => value.trunc(),
        Function::Sqr if value >= 0.0 => value.sqrt(),
        _ => return argument.apply(function),
    };
    Ok(hardware_number(argument.format, result))
}

/// A conversion between two working formats, the second not an integer.
pub fn convert(number: Num, format: Format) -> std::result::Result<Num, Fault> {
    match format {
        _ if number.format == format => Ok(number),
        Format::Ieee32 | Format::Ieee64 => Ok(hardware_number(format, number.to_f64())),
        _ => number.convert(format),
    }
}

/// SGN.
#[builtin]
pub fn sign(_: &mut Machine, number: Num) -> i32 {
    number.sign()
}

fn hardware_number(format: Format, value: f64) -> Num {
    let is_single = format == Format::Ieee32;
    Num { format, bits: if is_single { (value as f32).to_bits().into() } else { value.to_bits() } }
}

impl Conversion {
    pub fn apply(self, number: Num) -> Result<i32> {
        let whole = number.to_i64(self.rounding);
        match self.range {
            None => Ok((whole as i16).into()),
            Some((0, _, code)) if number.sign() < 0 => Err(code.into()),
            Some((low, high, _)) if (low.into()..=high.into()).contains(&whole) => Ok(whole as i32),
            Some((_, _, code)) => Err(code.into()),
        }
    }
}

impl Machine {
    /// The result of an operation, or what the dialect makes of its fault.
    #[inline]
    pub fn resolve(&mut self, result: std::result::Result<Num, Fault>) -> Result<Num> {
        result.or_else(|fault| (self.language.hooks.fault)(self, fault))
    }

    #[inline]
    pub fn arithmetic(&mut self, left: Num, operator: Operator, right: Num) -> Result<Num> {
        self.resolve(arithmetic(left, operator, right))
    }

    /// Converts as assignment does.
    pub fn convert(&mut self, number: Num, format: Format) -> Result<Num> {
        match format {
            Format::Int16 => Ok(Num::int(self.language.to_word.apply(number)? as i16)),
            _ => self.resolve(convert(number, format)),
        }
    }

    /// Converts as a subscript is converted.
    pub fn index(&self, number: Num) -> Result<i32> {
        self.language.to_index.apply(number)
    }

    /// What `\` and MOD give for a zero divisor, in the working format of a plain number.
    pub fn divide_word_by_zero(&mut self, dividend: i64) -> Result<Num> {
        let format = self.language.working_format(self.language.real);
        let largest = if dividend < 0 { f64::MIN } else { f64::MAX };
        let substitute = self.language.to_working(Num::from_f64(self.language.real, largest));
        debug_assert_eq!(substitute.format, format);
        self.resolve(Err(Fault { kind: FaultKind::DivisionByZero, substitute }))
    }
}
