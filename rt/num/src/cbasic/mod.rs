//! CBASIC's functions, RND, and numbers as text. PRINT USING starts from [`Digits::of`].

mod functions;

pub(crate) use functions::{approximate, pow};

use crate::decimal::{self, Scanner};
use crate::{Digits, Format, Num, Reading};

/// Reads a real for a literal, VAL, INPUT or READ. No digits is zero, never an error.
pub fn read(text: &[u8]) -> Reading {
    let mut scanner = Scanner::new(text);
    scanner.skip_blanks();
    scanner.negative = scanner.take_sign();
    scanner.take_mantissa();
    if scanner.take(b'E') || scanner.take(b'e') {
        scanner.skip_blanks();
        scanner.take_exponent();
    }
    scanner.finish(Format::Cbasic)
}

/// Writes an integer or a real as STR$ gives it. PRINT adds a blank in place of the minus, and
/// one after.
pub fn print(number: Num, out: &mut Vec<u8>) {
    write(number, b" ", out);
}

/// Writes a number as PRINT # does: a positive exponent has no blank.
pub fn print_for_file(number: Num, out: &mut Vec<u8>) {
    write(number, b"", out);
}

fn write(number: Num, plus: &[u8], out: &mut Vec<u8>) {
    let digits = Digits::of(number).rounded_to(12);
    out.extend(digits.negative.then_some(b'-'));
    if (-1..=12).contains(&digits.order()) {
        out.extend((digits.order() <= 0).then_some(b'0'));
        digits.write_plain(out);
    } else {
        let power = digits.write_mantissa(out);
        Digits::write_exponent(b'E', plus, power, out);
    }
}

/// The seed of RND. RANDOMIZE replaces it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Random(pub u16);

impl Random {
    pub fn rnd(&mut self) -> Num {
        self.0 = self.0.wrapping_mul(2053).wrapping_add(13849) & 0x7FFF;
        let format = Format::Cbasic;
        let quotient =
            decimal::div(format, decimal::pack(self.0.into(), 0), decimal::pack(32769, 0));
        Num { format, bits: quotient.unwrap_or(0) }
    }
}
