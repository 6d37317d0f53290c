//! Reading and printing numbers as TDL BASIC does. `Ieee64` prints as the nearest TDL number.

use super::arithmetic::finish;
use super::{add, constant, div};
use crate::{Digits, Fault, FaultKind, Format, Num, Reading};

/// How many digits print when no PRECISION is set.
pub const DIGITS: u32 = 11;

/// Reads a literal, an item or VAL's argument. Blanks are skipped, but a sign must come first.
/// An exponent needs a capital E.
pub fn read(text: &[u8]) -> Reading {
    let negative = text.first() == Some(&b'-');
    let mut reader = Reader { text, position: usize::from(matches!(text, [b'+' | b'-', ..])) };
    let magnitude = if reader.take(b"&").is_some() { reader.word() } else { reader.decimal() };
    let signed =
        |x: f64| Num { format: Format::Tdl, bits: if negative { 0.0 - x } else { x }.to_bits() };
    Reading { value: magnitude.map(signed), length: reader.position }
}

/// Writes what STR$ gives under a PRECISION from 1 to [`DIGITS`].
pub fn print(number: Num, precision: u32, out: &mut Vec<u8>) {
    let digits = significant_digits(number, precision).trimmed();
    out.push(if digits.negative { b'-' } else { b' ' });
    let is_full = precision >= DIGITS;
    if digits.value == 0 {
        out.push(b'0');
    } else if (-i32::from(is_full)..=precision as i32).contains(&digits.order()) {
        digits.write_plain(out);
    } else {
        let power = digits.write_mantissa(out);
        if !is_full && digits.count() < precision as i32 {
            out.extend((digits.count() == 1).then_some(b'.'));
            out.resize(out.len() + precision as usize - digits.count() as usize, b'0');
        }
        Digits::write_exponent(b'E', b"+", power, out);
    }
}

/// The 11 digits of the free form.
pub fn digits(number: Num) -> Digits {
    significant_digits(number, DIGITS)
}

/// The digits that PRINT USING shows in a field with so many decimals.
pub fn fixed_digits(number: Num, decimals: u32) -> Digits {
    dropping(number, |exponent| -exponent - decimals as i32)
}

/// So many digits, for PRECISION or a `^^^^` field. Rounding up may give one more.
pub fn significant_digits(number: Num, count: u32) -> Digits {
    dropping(number, |_| DIGITS as i32 - count as i32)
}

/// Scales to a whole number of 11 digits, asks `unwanted` (given the power of ten) how many to
/// drop, and rounds.
fn dropping(number: Num, unwanted: impl Fn(i32) -> i32) -> Digits {
    const TOO_LARGE: f64 = constant(0xFC3F_B743_3AA5);
    const LARGE_ENOUGH: f64 = constant(0xFDFF_F802_15A2);
    let signed = number.convert(Format::Tdl).unwrap_or_else(|fault| fault.substitute).to_f64();
    if signed == 0.0 {
        return Digits::ZERO;
    }
    // Every step heads for 10^10 or for zero, so none overflows.
    let tenth = |x| div(x, 10.0).unwrap_or(0.0);
    let (mut x, mut exponent) = (signed.abs(), 0);
    while x >= TOO_LARGE {
        x = tenth(x);
        exponent += 1;
    }
    while exponent <= 0 && x < LARGE_ENOUGH {
        x = times_ten(x).unwrap_or(LARGE_ENOUGH);
        exponent -= 1;
    }
    for _ in 0..unwanted(exponent) {
        x = tenth(x);
        exponent += 1;
    }
    Digits { negative: signed < 0.0, value: add(x, 0.5).unwrap_or(x) as u64, exponent }
}

/// The original computes `(x + 4x) * 2`, which loses no bit before it rounds.
fn times_ten(x: f64) -> Result<f64, Fault> {
    finish(x * 10.0)
}

struct Reader<'a> {
    text: &'a [u8],
    position: usize,
}

impl Reader<'_> {
    fn word(&mut self) -> Result<f64, Fault> {
        let mut value = 0;
        while let Some(byte) = self.take(b"0123456789ABCDEF") {
            value = (value * 16 + char::from(byte).to_digit(16).unwrap_or(0)).min(0x1_0000);
        }
        let overflow = FaultKind::Overflow.with(Format::Tdl, 0);
        u16::try_from(value).map(f64::from).map_err(|_| overflow)
    }

    fn decimal(&mut self) -> Result<f64, Fault> {
        let (mut x, mut power, mut after_point) = (Ok(0.0), 0, false);
        while let Some(byte) = self.take(if after_point { b"0123456789" } else { b"0123456789." }) {
            if byte == b'.' {
                after_point = true;
            } else {
                x = x.and_then(times_ten).and_then(|tens| add(tens, (byte - b'0').into()));
                power -= i32::from(after_point);
            }
        }
        if self.take(b"E").is_some() {
            power += self.exponent();
        }
        let scaled = |x| (0..power.abs()).try_fold(x, |x, _| times_ten(x));
        if power < 0 { div(x?, scaled(1.0)?) } else { scaled(x?) }
    }

    fn exponent(&mut self) -> i32 {
        let negative = self.take(b"+-") == Some(b'-');
        let mut power = 0;
        while let Some(digit) = self.take(b"0123456789") {
            power = (power * 10 + i32::from(digit - b'0')).min(999);
        }
        if negative { -power } else { power }
    }

    /// Takes the next character after any blanks if it is one of `wanted`.
    fn take(&mut self, wanted: &[u8]) -> Option<u8> {
        let rest = &self.text[self.position..];
        let blanks = rest.iter().position(|&byte| byte != b' ')?;
        wanted.contains(&rest[blanks]).then(|| {
            self.position += blanks + 1;
            rest[blanks]
        })
    }
}
