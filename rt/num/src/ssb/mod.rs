//! Smoke Signal BASIC's functions, RND, and numbers as text.

mod functions;

pub(crate) use functions::{approximate, pow};

use crate::decimal::{self, Scanner, constant};
use crate::digits::POWERS_OF_TEN;
use crate::{Digits, Format, Num, Reading};

/// Reads a number after any blanks. It may have `-` but not `+`, and needs a digit: without one
/// the length is 0.
pub fn read(text: &[u8]) -> Reading {
    let mut scanner = Scanner::new(text);
    scanner.skip_blanks();
    scanner.negative = scanner.take(b'-');
    scanner.skip_blanks();
    if !scanner.take_mantissa() {
        return Reading { value: Ok(Num::zero(Format::Ssb)), length: 0 };
    }
    let mantissa_end = scanner.position;
    if !(scanner.take(b'E') && scanner.take_exponent()) {
        scanner.position = mantissa_end;
    }
    scanner.finish(Format::Ssb)
}

/// Writes what STR$ gives under `DIGITS=places`, where 0 means as many as the number needs.
pub fn print(number: Num, places: u32, out: &mut Vec<u8>) {
    let digits = Digits::of(number);
    out.extend(digits.negative.then_some(b'-'));
    let is_fixed = (-1..=9).contains(&digits.order());
    let power = if is_fixed { 0 } else { digits.order() - 1 };
    let shown = digits.shifted(-power);
    let last_place = if places == 0 { shown.exponent } else { -(places as i32) };
    shown.write_places(shown.order().max(1) - 1, 0, out);
    out.extend((last_place < 0 || !is_fixed).then_some(b'.'));
    shown.write_places(-1, last_place, out);
    if !is_fixed {
        Digits::write_exponent(b'E', b"", power, out);
    }
}

/// The blanks that PRINT puts before a number under `RJUST=width`.
pub fn padding(number: Num, width: u32) -> usize {
    let digits = Digits::of(number);
    (width as i32 - digits.order().max(1) - i32::from(digits.negative)).max(0) as usize
}

/// The last number drawn, as bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Random(u64);

impl Random {
    /// RND: zero draws the next number, and anything else seeds with its digits.
    pub fn rnd(&mut self, argument: Num) -> Num {
        const FORMAT: Format = Format::Ssb;
        let mantissa = |bits| decimal::normalise(FORMAT, bits).0;
        let seed = if argument.sign() == 0 {
            mantissa(self.0) + POWERS_OF_TEN[8] as i64
        } else {
            mantissa(
                decimal::mul(FORMAT, argument.bits, const { constant(".07962632") }).unwrap_or(0),
            )
        };
        let product = decimal::ssb_product(seed.unsigned_abs(), 837_254_169) as i64 * seed.signum();
        let cut = mantissa(decimal::from_parts(FORMAT, product, 0).unwrap_or(0));
        let complement = cut.rem_euclid(POWERS_OF_TEN[9] as i64);
        let digit = |place: usize| complement / POWERS_OF_TEN[place] as i64 % 10;
        let shuffled = [7, 2, 1, 4, 3, 6, 5, 0].into_iter().fold(0, |n, i| n * 10 + digit(i));
        self.0 = decimal::pack(shuffled, -8);
        Num { format: FORMAT, bits: self.0 }
    }
}
