//! Conversions between the formats, and to and from the host's numbers.

use crate::digits::POWERS_OF_TEN;
use crate::{Fault, FaultKind, Format, Num, Rounding, decimal, double, float, ieee, single, tdl};

impl Num {
    /// Rounds if it must. `Int16` keeps the low 16 bits.
    #[inline]
    pub fn from_i64(format: Format, n: i64) -> Num {
        let bits = match format {
            Format::Int16 => return Num::int(n as i16),
            Format::Single => single::nearest(n as f64).to_bits(),
            Format::Double => double::from_i64(n),
            Format::Tdl => tdl::round(n as f64).to_bits(),
            Format::Ieee32 => (n as f32).to_bits().into(),
            Format::Ieee64 => (n as f64).to_bits(),
            _ => decimal::from_i64(format, n),
        };
        Num { format, bits }
    }

    /// The nearest number, or the largest of that sign.
    pub fn from_f64(format: Format, x: f64) -> Num {
        match format {
            Format::Int16 => Num::int(float::whole(x, Rounding::HalfAway) as i16),
            _ => nearest(format, x).unwrap_or_else(|fault| fault.substitute),
        }
    }

    #[inline]
    pub fn to_f64(self) -> f64 {
        match self.format {
            Format::Int16 => self.bits as i64 as f64,
            Format::Single | Format::Tdl | Format::Ieee64 => f64::from_bits(self.bits),
            Format::Ieee32 => f32::from_bits(self.bits as u32).into(),
            Format::Double => double::to_f64(self.bits),
            _ => decimal_to_f64(self.bits),
        }
    }

    /// Saturates.
    #[inline]
    pub fn to_i64(self, rounding: Rounding) -> i64 {
        match self.format {
            Format::Int16 => self.bits as i64,
            Format::Double => double::to_i64(self.bits, rounding),
            format if format.is_decimal() => decimal::to_i64(self.bits, rounding),
            _ => float::to_i64(self.to_f64(), rounding),
        }
    }

    /// Converts by the original's rule where there is one, and otherwise to the nearest number.
    ///
    /// A real becomes an `Int16` by rounding half away from zero. CBASIC then keeps the low 16
    /// bits. From other formats that is an overflow, with those bits as its substitute.
    pub fn convert(self, format: Format) -> Result<Num, Fault> {
        let bits = match (self.format, format) {
            _ if self.format == format => self.bits,
            (Format::Int16, _) => return Ok(Num::from_i64(format, self.bits as i64)),
            (Format::Cbasic, Format::Int16) => return Ok(Num::int(decimal::low_word(self.bits))),
            (_, Format::Int16) => {
                let whole = self.to_i64(Rounding::HalfAway);
                let substitute = Num::int(whole as i16);
                let overflow = Fault { kind: FaultKind::Overflow, substitute };
                return i16::try_from(whole).map(Num::int).map_err(|_| overflow);
            }
            (Format::Single, Format::Double) => double::from_single(f64::from_bits(self.bits)),
            (Format::Double, Format::Single) => double::to_single(self.bits)?.to_bits(),
            (from, _) if from.is_decimal() && format.is_decimal() => {
                let (coefficient, exponent) = decimal::unpack(self.bits);
                decimal::from_parts(format, coefficient, exponent)?
            }
            _ => return nearest(format, self.to_f64()),
        };
        Ok(Num { format, bits })
    }
}

/// The nearest number in any format but `Int16`.
fn nearest(format: Format, x: f64) -> Result<Num, Fault> {
    if x.is_nan() {
        return Err(FaultKind::Domain.with(format, 0));
    }
    let bits = match format {
        Format::Ieee32 | Format::Ieee64 => return ieee::checked(format, x),
        Format::Single => single::in_range(single::nearest(x))?.to_bits(),
        Format::Double => double::from_f64(x)?,
        Format::Tdl => float::in_range(format, tdl::round(x))?.to_bits(),
        _ => decimal_from_f64(format, x)?,
    };
    Ok(Num { format, bits })
}

fn decimal_to_f64(bits: u64) -> f64 {
    let (coefficient, exponent) = decimal::unpack(bits);
    match POWERS_OF_TEN.get(exponent.unsigned_abs() as usize) {
        _ if coefficient == 0 => 0.0,
        // Both operands are exact, so the hardware rounds correctly.
        Some(&power) if exponent < 0 => coefficient as f64 / power as f64,
        Some(&power) => coefficient as f64 * power as f64,
        None => {
            let (mantissa, twos) = times_power_of_ten(coefficient.unsigned_abs(), exponent);
            (mantissa as f64 * float::power_of_two(twos)).copysign(coefficient as f64)
        }
    }
}

fn decimal_from_f64(format: Format, x: f64) -> Result<u64, Fault> {
    if x.abs() < 1e-110 {
        return Ok(0);
    }
    let x = x.clamp(-1e110, 1e110);
    let twos = float::exponent(x) - 128;
    // 1233 / 4096 is log10(2), nearly. The scaled value has 16 to 18 digits.
    let tens = 16 - ((twos * 1233) >> 12);
    let (mantissa, shift) = times_power_of_ten(float::mantissa(x), tens);
    let scaled = crate::Digits {
        negative: x < 0.0,
        value: mantissa >> (53 - twos - shift),
        exponent: -tens,
    };
    let rounded = scaled.rounded_to(format.digits());
    let magnitude = rounded.value as i64;
    decimal::from_parts(format, if x < 0.0 { -magnitude } else { magnitude }, rounded.exponent)
}

/// `n * 10^tens` as `mantissa * 2^twos`, with the top bit of the mantissa set and the lowest
/// standing for all that were dropped.
fn times_power_of_ten(n: u64, tens: i32) -> (u64, i32) {
    let (mut mantissa, mut twos) = (u128::from(n), 0);
    for _ in 0..tens.unsigned_abs() {
        let room = mantissa.leading_zeros() as i32 - 4;
        mantissa = if room < 0 { mantissa >> -room } else { mantissa << room };
        mantissa = if tens < 0 { mantissa / 10 } else { mantissa * 10 };
        twos -= room;
    }
    let room = mantissa.leading_zeros();
    let top = mantissa << room;
    ((top >> 64) as u64 | u64::from(top as u64 != 0), twos - room as i32 + 64)
}
