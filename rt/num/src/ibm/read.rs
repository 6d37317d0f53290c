//! Reading numbers as GW-BASIC does. Blanks inside a number are skipped.

use super::scale;
use crate::{Fault, FaultKind, Format, Num, Reading, double, float};

/// Reads a literal, or an item for an integer or single variable. Its spelling decides the format.
pub fn read(text: &[u8]) -> Reading {
    Reader { text, position: 0 }.number(Format::Int16)
}

/// Reads for VAL or for a double variable. Only `!` or `&` give another format than double.
pub fn read_double(text: &[u8]) -> Reading {
    Reader { text, position: 0 }.number(Format::Double)
}

struct Reader<'a> {
    text: &'a [u8],
    position: usize,
}

impl Reader<'_> {
    fn number(mut self, narrowest: Format) -> Reading {
        let value = if self.take(b"&").is_some() {
            self.word()
        } else {
            let negative = self.take(b"+-") == Some(b'-');
            self.decimal(narrowest, negative)
        };
        Reading { value, length: self.position }
    }

    /// The digits of `&H`, `&O` or `&`.
    fn word(&mut self) -> Result<Num, Fault> {
        let radix = if self.take(b"HO") == Some(b'H') { 16 } else { 8 };
        let mut value = 0;
        let digit = |byte: &u8| char::from(*byte).to_digit(radix);
        while let Some(digit) = self.text.get(self.position).and_then(digit) {
            value = (value * radix + digit).min(0x1_0000);
            self.position += 1;
        }
        let overflow = FaultKind::Overflow.with(Format::Int16, 0);
        u16::try_from(value).map(|word| Num::int(word as i16)).map_err(|_| overflow)
    }

    fn decimal(&mut self, mut format: Format, negative: bool) -> Result<Num, Fault> {
        let (mut digits, mut power, mut after_point) = (Accumulator::Exact(0), 0, false);
        while let Some(byte) = self.take(if after_point { b"0123456789" } else { b"0123456789." }) {
            if byte == b'.' {
                after_point = true;
                format = format.max(Format::Single);
                continue;
            }
            if !matches!(digits, Accumulator::Exact(..1_000_000)) {
                format = Format::Double;
            }
            power += i32::from(!digits.push(byte - b'0')) - i32::from(after_point);
        }
        if !matches!(digits, Accumulator::Exact(..=32767)) {
            format = format.max(Format::Single);
        }
        if let Some(letter) = self.exponent_letter() {
            format = format.max(if letter == b'D' { Format::Double } else { Format::Single });
            power += self.exponent();
        }
        let format = match self.take(b"!#%") {
            Some(b'!') => Format::Single,
            Some(b'#') => Format::Double,
            // A `%` is only passed over, so `7.5%` is 7.5.
            _ => format,
        };
        let magnitude = digits.to_double();
        let signed = if negative && magnitude != 0 { magnitude | float::SIGN } else { magnitude };
        match scale(signed, power) {
            Ok(bits) => Num { format: Format::Double, bits }.convert(format),
            Err(fault) => fault.substitute.convert(format).and(Err(fault)),
        }
    }

    /// Takes `D` or `E`, unless that begins ELSE or EQV.
    fn exponent_letter(&mut self) -> Option<u8> {
        let start = self.position;
        let letter = self.take(b"DE")?;
        if letter == b'E' && self.take(b"LQ").is_some() {
            self.position = start;
            return None;
        }
        Some(letter)
    }

    fn exponent(&mut self) -> i32 {
        let negative = self.take(b"+-") == Some(b'-');
        let mut power = 0;
        while let Some(digit) = self.take(b"0123456789") {
            power = (power * 10 + i32::from(digit - b'0')).min(9999);
        }
        if negative { -power } else { power }
    }

    /// Takes the next character after any blanks if, in upper case, it is one of `wanted`.
    #[inline]
    fn take(&mut self, wanted: &[u8]) -> Option<u8> {
        let rest = &self.text[self.position..];
        let blanks = rest.iter().position(|byte| !matches!(byte, b' ' | b'\t' | b'\n'))?;
        let byte = rest[blanks].to_ascii_uppercase();
        wanted.contains(&byte).then(|| {
            self.position += blanks + 1;
            byte
        })
    }
}

/// The digits so far, as a whole number. Below 2^56 no step rounds.
enum Accumulator {
    Exact(u64),
    Rounded(u64),
}

impl Accumulator {
    /// Appends a digit, unless the result would overflow.
    fn push(&mut self, digit: u8) -> bool {
        *self = match *self {
            Accumulator::Exact(n) if n < (1 << 56) / 10 => {
                Accumulator::Exact(n * 10 + u64::from(digit))
            }
            _ => {
                let digit = double::from_i64(digit.into());
                match scale(self.to_double(), 1).and_then(|tens| double::add(tens, digit)) {
                    Ok(bits) => Accumulator::Rounded(bits),
                    Err(_) => return false,
                }
            }
        };
        true
    }

    fn to_double(&self) -> u64 {
        match *self {
            Accumulator::Exact(n) => double::from_i64(n as i64),
            Accumulator::Rounded(bits) => bits,
        }
    }
}
