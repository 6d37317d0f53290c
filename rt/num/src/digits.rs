//! Decimal digits on their way to text, for free-form printing and for formats.

use crate::{Num, decimal};

/// The value `value * 10^exponent`, with a sign that survives rounding to zero.
///
/// A *place* is a power of ten: 0 is the units, and -2 the hundredths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Digits {
    pub negative: bool,
    pub value: u64,
    pub exponent: i32,
}

pub(crate) const POWERS_OF_TEN: [u64; 20] = {
    let mut powers = [1; 20];
    let mut i = 1;
    while i < 20 {
        powers[i] = powers[i - 1] * 10;
        i += 1;
    }
    powers
};

impl Digits {
    pub(crate) const ZERO: Digits = Digits { negative: false, value: 0, exponent: 0 };

    /// The exact digits of an integer or of a number in a decimal format, without trailing zeros.
    pub fn of(number: Num) -> Digits {
        debug_assert!(number.format.is_decimal() || number.format == crate::Format::Int16);
        let (coefficient, exponent) = if number.format.is_decimal() {
            decimal::unpack(number.bits)
        } else {
            (number.bits as i64, 0)
        };
        Digits { negative: coefficient < 0, value: coefficient.unsigned_abs(), exponent }.trimmed()
    }

    /// How many digits `value` has; none for zero.
    #[inline]
    pub fn count(self) -> i32 {
        count(self.value) as i32
    }

    /// The `e` of `0.ddd * 10^e`: the digits before the point, or minus the zeros after it.
    /// It is 0 for zero.
    #[inline]
    pub fn order(self) -> i32 {
        if self.value == 0 { 0 } else { self.count() + self.exponent }
    }

    /// The digit in a place.
    pub fn digit(self, place: i32) -> u8 {
        let power = usize::try_from(place - self.exponent).ok().and_then(|i| POWERS_OF_TEN.get(i));
        power.map_or(0, |power| (self.value / power % 10) as u8)
    }

    /// The same value without trailing zeros.
    #[inline]
    pub fn trimmed(mut self) -> Digits {
        if self.value == 0 {
            return Digits { exponent: 0, ..self };
        }
        if self.value.is_multiple_of(10) {
            for zeros in [8, 8, 4, 2, 1] {
                if self.value.is_multiple_of(POWERS_OF_TEN[zeros]) {
                    self.value /= POWERS_OF_TEN[zeros];
                    self.exponent += zeros as i32;
                }
            }
        }
        self
    }

    /// Drops the digits below a place.
    pub fn cut_at(self, place: i32) -> Digits {
        if place <= self.exponent {
            return self;
        }
        let power = POWERS_OF_TEN.get((place - self.exponent) as usize);
        Digits { value: power.map_or(0, |power| self.value / power), exponent: place, ..self }
    }

    /// Rounds half away from zero, so that the last digit is in `place` or above.
    pub fn rounded_at(self, place: i32) -> Digits {
        let cut = self.cut_at(place);
        Digits { value: cut.value + u64::from(self.digit(place - 1) >= 5), ..cut }
    }

    /// Rounds half away from zero to so many significant digits, without trailing zeros.
    pub fn rounded_to(self, significant: u32) -> Digits {
        self.rounded_at(self.order() - significant as i32).trimmed()
    }

    /// The same digits times `10^places`.
    pub fn shifted(self, places: i32) -> Digits {
        Digits { exponent: self.exponent + places, ..self }
    }

    /// Writes the digits of the places from `high` down to `low`, and zeros where there are none.
    pub fn write_places(self, high: i32, low: i32, out: &mut Vec<u8>) {
        let (start, count) = (out.len(), (high + 1 - low).max(0) as usize);
        let mut rest = self.cut_at(low).value;
        out.resize(start + count, b'0');
        for digit in out[start..].iter_mut().rev().skip((self.exponent - low).max(0) as usize) {
            *digit += (rest % 10) as u8;
            rest /= 10;
        }
    }

    /// Writes the whole part, which is nothing below 1, then any fraction after a point.
    pub fn write_plain(self, out: &mut Vec<u8>) {
        self.write_places(self.order() - 1, 0, out);
        if self.exponent < 0 {
            out.push(b'.');
            self.write_places(-1, self.exponent, out);
        }
    }

    /// Writes the first digit, then any others after a point. Gives the power of ten left over.
    pub fn write_mantissa(self, out: &mut Vec<u8>) -> i32 {
        let power = self.order() - 1;
        self.shifted(-power).write_plain(out);
        power
    }

    /// Writes a letter, `-` or else `plus`, and at least two digits.
    pub fn write_exponent(letter: u8, plus: &[u8], power: i32, out: &mut Vec<u8>) {
        out.push(letter);
        out.extend_from_slice(if power < 0 { b"-" } else { plus });
        let digits = Digits { value: power.unsigned_abs().into(), ..Digits::ZERO };
        digits.write_places(digits.count().max(2) - 1, 0, out);
    }
}

/// The number of decimal digits; none for zero.
#[inline]
pub(crate) const fn count(n: u64) -> u32 {
    // 1233 / 4096 is log10(2), nearly.
    let at_least = ((64 - n.leading_zeros()) * 1233) >> 12;
    at_least + (n >= POWERS_OF_TEN[at_least as usize]) as u32
}
