//! baZic's functions, RND, and numbers as text. The `%` formats start from [`Digits::of`].

mod functions;

pub(crate) use functions::{approximate, pow};

use crate::decimal::{self, Scanner};
use crate::{Digits, Fault, FaultKind, Format, Num, Reading, Rounding};

/// Reads a number with an optional sign. `.`, `1E`, no number at all and one below 1E-65 are domain
/// faults. A zero takes no exponent, so `0E5` leaves a tail.
pub fn read(format: Format, text: &[u8]) -> Reading {
    let mut scanner = Scanner::new(text);
    scanner.negative = scanner.take_sign();
    let well_formed = scanner.take_mantissa()
        && (scanner.coefficient == 0 || !scanner.take(b'E') || scanner.take_exponent());
    let order = scanner.coefficient.checked_ilog10().map(|log| log as i32 + scanner.exponent);
    if !well_formed || order.is_some_and(|order| order < -65) {
        return Reading { value: Err(FaultKind::Domain.with(format, 0)), length: scanner.position };
    }
    scanner.finish(format)
}

/// Writes the free format, with its leading blank.
pub fn print(number: Num, out: &mut Vec<u8>) {
    let digits = Digits::of(number);
    out.extend_from_slice(if digits.negative { b" -" } else { b" " });
    write_magnitude(digits, number.format, out);
}

/// Writes the free format with neither blank nor sign.
pub fn write_magnitude(digits: Digits, format: Format, out: &mut Vec<u8>) {
    let most = format.digits() as i32;
    if digits.value == 0 {
        out.push(b'0');
    } else if digits.order() <= most && -digits.exponent <= most {
        digits.write_plain(out);
    } else {
        let power = digits.write_mantissa(out);
        Digits::write_exponent(b'E', b"+", power, out);
    }
}

/// The shift register of RND. The default is what RUN, CHAIN and APPEND set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Random(pub u16);

impl Default for Random {
    fn default() -> Self {
        Random(1)
    }
}

impl Random {
    /// RND: an argument between 0 and 1 seeds, and a negative one seeds from `noise`.
    pub fn rnd(&mut self, argument: Num, noise: impl FnOnce() -> u16) -> Result<Num, Fault> {
        const STATES: u64 = decimal::pack(65536, 0);
        let format = argument.format;
        match argument.sign() {
            0 => {}
            -1 => self.0 = noise(),
            _ if argument.to_i64(Rounding::Trunc) >= 1 => {
                return Err(FaultKind::Domain.with(format, 0));
            }
            _ => {
                let scaled = decimal::mul(format, argument.bits, STATES)?;
                self.0 = (decimal::to_i64(scaled, Rounding::Trunc) - 1) as u16;
            }
        }
        for _ in 0..23 {
            self.0 = self.0 >> 1 | u16::from((self.0 & 0x2D).count_ones().is_multiple_of(2)) << 15;
        }
        let count = decimal::pack(self.0.wrapping_add(1).into(), 0);
        Ok(Num { format, bits: decimal::div(format, count, STATES)? })
    }
}
