//! Decimal numbers with operators, so that a function reads like its formula.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{pack, unpack};
use crate::{Digits, Fault, FaultKind, Format, Rounding};

/// A value, and the first fault met on the way to it. Work goes on with the substitute.
#[derive(Clone, Copy)]
pub(crate) struct Term {
    pub format: Format,
    pub bits: u64,
    fault: Option<FaultKind>,
}

impl Term {
    pub fn new(format: Format, bits: u64) -> Term {
        let (coefficient, exponent) = unpack(bits);
        Term { format, bits: pack(coefficient, exponent), fault: None }
    }

    pub fn result(self) -> Result<u64, Fault> {
        self.fault.map_or(Ok(self.bits), |kind| Err(kind.with(self.format, self.bits)))
    }

    /// The same value, marked with a fault.
    pub fn failing(self, kind: FaultKind) -> Term {
        Term { fault: self.fault.or(Some(kind)), ..self }
    }

    /// A [`constant`] cut to this term's format.
    pub fn like(self, constant: u64) -> Term {
        let (coefficient, exponent) = unpack(constant);
        let digits = Digits { negative: false, value: coefficient.unsigned_abs(), exponent };
        let cut = digits.cut_at(digits.order() - self.format.digits() as i32);
        Term { bits: pack(cut.value as i64 * coefficient.signum(), cut.exponent), ..self }
    }

    /// A whole number in this term's format.
    pub fn integer(self, n: i64) -> Term {
        Term { bits: super::from_i64(self.format, n), ..self }
    }

    /// Horner's rule, with the highest coefficient first.
    pub fn polynomial(self, coefficients: &[u64]) -> Term {
        coefficients.iter().fold(self.integer(0), |sum, &coefficient| sum * self + coefficient)
    }

    pub fn sign(self) -> i64 {
        unpack(self.bits).0.signum()
    }

    pub fn abs(self) -> Term {
        self.negated_if(self.sign() < 0)
    }

    pub fn negated_if(self, condition: bool) -> Term {
        if condition { -self } else { self }
    }

    pub fn floor(self) -> Term {
        Term { bits: super::whole(self.format, self.bits, Rounding::Floor), ..self }
    }

    pub fn to_i64(self) -> i64 {
        super::to_i64(self.bits, Rounding::Trunc)
    }

    /// The `m` and `e` of `0.m * 10^e`.
    pub fn normalised(self) -> (i64, i32) {
        super::normalise(self.format, self.bits)
    }

    /// `coefficient * 10^exponent` in this term's format.
    pub fn with_parts(self, coefficient: i64, exponent: i32) -> Term {
        self.then(super::from_parts(self.format, coefficient, exponent))
    }

    /// Multiplies by a power of ten.
    pub fn shifted(self, places: i32) -> Term {
        let (coefficient, exponent) = unpack(self.bits);
        self.with_parts(coefficient, exponent + places)
    }

    fn then(self, outcome: Result<u64, Fault>) -> Term {
        match outcome {
            Ok(bits) => Term { bits, ..self },
            Err(fault) => Term { bits: fault.substitute.bits, ..self.failing(fault.kind) },
        }
    }
}

/// Defines an operator between two terms, and between a term and a [`constant`].
macro_rules! operator {
    ($trait:ident, $name:ident) => {
        impl $trait for Term {
            type Output = Term;

            #[inline(never)]
            fn $name(self, other: Term) -> Term {
                let both = Term { fault: self.fault.or(other.fault), ..self };
                both.then(super::$name(self.format, self.bits, other.bits))
            }
        }

        impl $trait<u64> for Term {
            type Output = Term;

            #[inline(never)]
            fn $name(self, constant: u64) -> Term {
                self.$name(self.like(constant))
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl Neg for Term {
    type Output = Term;

    fn neg(self) -> Term {
        Term { bits: super::neg(self.bits), ..self }
    }
}

impl PartialEq<u64> for Term {
    fn eq(&self, constant: &u64) -> bool {
        self.partial_cmp(constant) == Some(Ordering::Equal)
    }
}

impl PartialOrd<u64> for Term {
    fn partial_cmp(&self, constant: &u64) -> Option<Ordering> {
        Some(super::compare(self.bits, self.like(*constant).bits))
    }
}

/// The bits of a number such as `-1.25E-4`, for use at compile time.
pub(crate) const fn constant(text: &str) -> u64 {
    let text = text.as_bytes();
    let (mut coefficient, mut exponent, mut after_point, mut i) = (0, 0, false, 0);
    while i < text.len() && text[i] != b'E' {
        if text[i].is_ascii_digit() {
            coefficient = coefficient * 10 + (text[i] - b'0') as i64;
            exponent -= after_point as i32;
        }
        after_point |= text[i] == b'.';
        i += 1;
    }
    let (mut power, negative_power) = (0, i + 1 < text.len() && text[i + 1] == b'-');
    while i < text.len() {
        if text[i].is_ascii_digit() {
            power = power * 10 + (text[i] - b'0') as i32;
        }
        i += 1;
    }
    pack(
        if text[0] == b'-' { -coefficient } else { coefficient },
        if negative_power { exponent - power } else { exponent + power },
    )
}

pub(crate) const fn constants<const N: usize>(texts: [&str; N]) -> [u64; N] {
    let (mut bits, mut i) = ([0; N], 0);
    while i < N {
        bits[i] = constant(texts[i]);
        i += 1;
    }
    bits
}
