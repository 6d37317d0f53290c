//! A number of any format, and the dispatch of its operations.

use std::cmp::Ordering;

use crate::{bazic, cbasic, decimal, double, float, ibm, ieee, int16, single, ssb, tdl};

/// A number: its format, and bits laid out as the crate's documentation says.
///
/// `==` compares spellings. Use [`Num::compare`] for values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Num {
    pub format: Format,
    pub bits: u64,
}

/// How a number is held and rounded.
#[repr(u8)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Format {
    Int16,
    /// Microsoft's binary format with 24 bits.
    Single,
    /// Microsoft's binary format with 56 bits.
    Double,
    /// TDL's binary format with 40 bits.
    Tdl,
    Cbasic,
    Bazic8,
    Bazic10,
    Bazic12,
    Bazic14,
    Ssb,
    Ieee32,
    Ieee64,
}

impl Format {
    pub const ALL: [Format; 12] = [
        Format::Int16,
        Format::Single,
        Format::Double,
        Format::Tdl,
        Format::Cbasic,
        Format::Bazic8,
        Format::Bazic10,
        Format::Bazic12,
        Format::Bazic14,
        Format::Ssb,
        Format::Ieee32,
        Format::Ieee64,
    ];

    /// Bytes in the original's memory.
    pub const fn size(self) -> usize {
        match self {
            Format::Int16 => 2,
            Format::Single | Format::Ieee32 => 4,
            Format::Bazic8 => 5,
            Format::Tdl | Format::Bazic10 | Format::Ssb => 6,
            Format::Bazic12 => 7,
            Format::Double | Format::Cbasic | Format::Bazic14 | Format::Ieee64 => 8,
        }
    }

    #[inline]
    pub const fn is_decimal(self) -> bool {
        self.digits() != 0
    }

    /// The digits of a decimal format, and 0 for the others.
    #[inline]
    pub const fn digits(self) -> u32 {
        match self {
            Format::Bazic8 => 8,
            Format::Ssb => 9,
            Format::Bazic10 => 10,
            Format::Bazic12 => 12,
            Format::Cbasic | Format::Bazic14 => 14,
            _ => 0,
        }
    }
}

/// An operation that has no ordinary result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    pub kind: FaultKind,
    /// What an original that goes on would use.
    pub substitute: Num,
}

#[repr(u8)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FaultKind {
    Overflow,
    DivisionByZero,
    /// An argument that the function does not take.
    Domain,
}

impl FaultKind {
    pub(crate) const fn with(self, format: Format, bits: u64) -> Fault {
        Fault { kind: self, substitute: Num { format, bits } }
    }
}

#[repr(u8)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
}

impl Operator {
    pub const ALL: [Operator; 5] =
        [Operator::Add, Operator::Sub, Operator::Mul, Operator::Div, Operator::Pow];
}

#[repr(u8)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Neg,
    Abs,
    Floor,
    Trunc,
    Sqr,
    Log,
    Exp,
    Sin,
    Cos,
    Tan,
    Atn,
}

impl Function {
    pub const ALL: [Function; 11] = [
        Function::Neg,
        Function::Abs,
        Function::Floor,
        Function::Trunc,
        Function::Sqr,
        Function::Log,
        Function::Exp,
        Function::Sin,
        Function::Cos,
        Function::Tan,
        Function::Atn,
    ];

    #[inline]
    pub(crate) fn approximation(self) -> Option<Approximation> {
        Some(match self {
            Function::Neg | Function::Abs | Function::Floor | Function::Trunc => return None,
            Function::Sqr => Approximation::Sqr,
            Function::Log => Approximation::Log,
            Function::Exp => Approximation::Exp,
            Function::Sin => Approximation::Sin,
            Function::Cos => Approximation::Cos,
            Function::Tan => Approximation::Tan,
            Function::Atn => Approximation::Atn,
        })
    }
}

/// How a number becomes whole.
#[repr(u8)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rounding {
    HalfAway,
    Floor,
    Trunc,
}

impl Rounding {
    pub const ALL: [Rounding; 3] = [Rounding::HalfAway, Rounding::Floor, Rounding::Trunc];
}

/// A number read from the start of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reading {
    pub value: Result<Num, Fault>,
    /// The bytes that belong to the number. If there are none, the value is zero.
    pub length: usize,
}

impl Num {
    #[inline]
    pub const fn zero(format: Format) -> Num {
        Num { format, bits: 0 }
    }

    #[inline]
    pub const fn int(value: i16) -> Num {
        Num { format: Format::Int16, bits: value as i64 as u64 }
    }

    /// Combines two numbers of one format. `Int16` wraps, as in CBASIC.
    pub fn binary(self, operator: Operator, other: Num) -> Result<Num, Fault> {
        debug_assert_eq!(self.format, other.format);
        let (format, a, b) = (self.format, self.bits, other.bits);
        let (x, y) = (f64::from_bits(a), f64::from_bits(b));
        let bits = match (format, operator) {
            (Format::Int16, _) => return int16::binary(a as i16, operator, b as i16).map(Num::int),
            (Format::Ieee32 | Format::Ieee64, _) => return ieee::binary(self, operator, other),
            (Format::Single, Operator::Add) => single::add(x, y)?.to_bits(),
            (Format::Single, Operator::Sub) => single::sub(x, y)?.to_bits(),
            (Format::Single, Operator::Mul) => single::mul(x, y)?.to_bits(),
            (Format::Single, Operator::Div) => single::div(x, y)?.to_bits(),
            (Format::Single, Operator::Pow) => ibm::pow(x, y)?.to_bits(),
            (Format::Double, Operator::Add) => double::add(a, b)?,
            (Format::Double, Operator::Sub) => double::sub(a, b)?,
            (Format::Double, Operator::Mul) => double::mul(a, b)?,
            (Format::Double, Operator::Div) => double::div(a, b)?,
            (Format::Double, Operator::Pow) => {
                let exponent = other.convert(Format::Single)?;
                return self.by_way_of(Format::Single, |base| base.binary(operator, exponent));
            }
            (Format::Tdl, Operator::Add) => tdl::add(x, y)?.to_bits(),
            (Format::Tdl, Operator::Sub) => tdl::sub(x, y)?.to_bits(),
            (Format::Tdl, Operator::Mul) => tdl::mul(x, y)?.to_bits(),
            (Format::Tdl, Operator::Div) => tdl::div(x, y)?.to_bits(),
            (Format::Tdl, Operator::Pow) => tdl::pow(x, y)?.to_bits(),
            (_, Operator::Add) => decimal::add(format, a, b)?,
            (_, Operator::Sub) => decimal::sub(format, a, b)?,
            (_, Operator::Mul) => decimal::mul(format, a, b)?,
            (_, Operator::Div) => decimal::div(format, a, b)?,
            (Format::Cbasic, Operator::Pow) => cbasic::pow(a, b)?,
            (Format::Ssb, Operator::Pow) => ssb::pow(a, b)?,
            (_, Operator::Pow) => bazic::pow(format, a, b)?,
        };
        Ok(Num { format, bits })
    }

    /// Applies a function. The result has the argument's format.
    pub fn apply(self, function: Function) -> Result<Num, Fault> {
        match function {
            _ if let Some(which) = function.approximation() => self.approximate(which, function),
            Function::Floor => Ok(self.whole(Rounding::Floor)),
            Function::Trunc => Ok(self.whole(Rounding::Trunc)),
            Function::Abs if self.sign() >= 0 => Ok(self),
            _ => Ok(self.negated()),
        }
    }

    /// Orders two numbers of one format by value.
    #[inline]
    pub fn compare(self, other: Num) -> Ordering {
        debug_assert_eq!(self.format, other.format);
        let (a, b) = (self.bits, other.bits);
        match self.format {
            Format::Int16 => (a as i64).cmp(&(b as i64)),
            Format::Double => double::compare(a, b),
            Format::Single | Format::Tdl | Format::Ieee32 | Format::Ieee64 => {
                single::compare(self.to_f64(), other.to_f64())
            }
            _ => decimal::compare(a, b),
        }
    }

    /// -1, 0 or 1.
    #[inline]
    pub fn sign(self) -> i32 {
        match self.format {
            Format::Ieee32 | Format::Ieee64 => single::compare(self.to_f64(), 0.0) as i32,
            format if format.is_decimal() => decimal::unpack(self.bits).0.signum() as i32,
            _ => (self.bits as i64).signum() as i32,
        }
    }

    fn negated(self) -> Num {
        let bits = match self.format {
            Format::Int16 => return Num::int((self.bits as i16).wrapping_neg()),
            _ if self.sign() == 0 => 0,
            Format::Ieee32 => self.bits ^ 1 << 31,
            format if format.is_decimal() => decimal::neg(self.bits),
            _ => self.bits ^ float::SIGN,
        };
        Num { bits, ..self }
    }

    fn whole(self, rounding: Rounding) -> Num {
        let bits = match self.format {
            Format::Int16 => self.bits,
            Format::Double => double::whole(self.bits, rounding),
            format if format.is_decimal() => decimal::whole(format, self.bits, rounding),
            Format::Ieee32 => (float::whole(self.to_f64(), rounding) as f32).to_bits().into(),
            _ => float::whole(self.to_f64(), rounding).to_bits(),
        };
        Num { bits, ..self }
    }

    fn approximate(self, which: Approximation, function: Function) -> Result<Num, Fault> {
        let Num { format, bits } = self;
        let bits = match format {
            Format::Int16 => return self.by_way_of(Format::Cbasic, |x| x.apply(function)),
            Format::Double => return self.by_way_of(Format::Single, |x| x.apply(function)),
            Format::Ieee32 | Format::Ieee64 => return ieee::approximate(which, self),
            Format::Single => ibm::approximate(which, f64::from_bits(bits))?.to_bits(),
            Format::Tdl => tdl::approximate(which, f64::from_bits(bits))?.to_bits(),
            Format::Cbasic => cbasic::approximate(which, bits)?,
            Format::Ssb => ssb::approximate(which, bits)?,
            _ => bazic::approximate(which, format, bits)?,
        };
        Ok(Num { format, bits })
    }

    /// Computes in another format and converts the outcome back.
    fn by_way_of(
        self,
        format: Format,
        compute: impl FnOnce(Num) -> Result<Num, Fault>,
    ) -> Result<Num, Fault> {
        match self.convert(format).and_then(compute) {
            Ok(result) => result.convert(self.format),
            Err(fault) => {
                Err(Fault { substitute: fault.substitute.convert(self.format)?, ..fault })
            }
        }
    }
}

/// The functions that each original approximates in its own way.
#[derive(Clone, Copy)]
pub(crate) enum Approximation {
    Sqr,
    Log,
    Exp,
    Sin,
    Cos,
    Tan,
    Atn,
}
