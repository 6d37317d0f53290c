//! The pieces from which the decimal dialects read a number.

use crate::digits::POWERS_OF_TEN;
use crate::{Format, Num, Reading};

/// A number read so far.
pub(crate) struct Scanner<'a> {
    text: &'a [u8],
    pub position: usize,
    pub negative: bool,
    pub coefficient: i64,
    pub exponent: i32,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Scanner { text, position: 0, negative: false, coefficient: 0, exponent: 0 }
    }

    pub fn take(&mut self, byte: u8) -> bool {
        let found = self.text.get(self.position) == Some(&byte);
        self.position += usize::from(found);
        found
    }

    pub fn skip_blanks(&mut self) {
        while self.take(b' ') {}
    }

    /// Takes `+` or `-` if there is one, and tells whether it was `-`.
    pub fn take_sign(&mut self) -> bool {
        !self.take(b'+') && self.take(b'-')
    }

    /// Takes digits with at most one point, and tells whether there was a digit.
    pub fn take_mantissa(&mut self) -> bool {
        let (mut any, mut after_point) = (false, false);
        loop {
            if let Some(digit) = self.take_digit() {
                any = true;
                // No format looks further than its 15th digit.
                if self.coefficient < POWERS_OF_TEN[15] as i64 {
                    self.coefficient = self.coefficient * 10 + i64::from(digit);
                    self.exponent -= i32::from(after_point);
                } else {
                    self.exponent += i32::from(!after_point);
                }
            } else if !after_point && self.take(b'.') {
                after_point = true;
            } else {
                return any;
            }
        }
    }

    /// Takes a sign and one or two digits, and tells whether there was a digit.
    pub fn take_exponent(&mut self) -> bool {
        let negative = self.take_sign();
        let Some(first) = self.take_digit() else { return false };
        let power = i32::from(self.take_digit().map_or(first, |second| first * 10 + second));
        self.exponent += if negative { -power } else { power };
        true
    }

    pub fn finish(self, format: Format) -> Reading {
        let coefficient = if self.negative { -self.coefficient } else { self.coefficient };
        let value = super::from_parts(format, coefficient, self.exponent);
        Reading { value: value.map(|bits| Num { format, bits }), length: self.position }
    }

    fn take_digit(&mut self) -> Option<u8> {
        let digit = self.text.get(self.position).filter(|byte| byte.is_ascii_digit())? - b'0';
        self.position += 1;
        Some(digit)
    }
}
