//! Numbers as the originals kept them in memory and in files.

use crate::digits::POWERS_OF_TEN;
use crate::{Format, Num, decimal, double, float};

/// SSB stores a negative mantissa as its complement to this.
const SSB_MODULUS: i64 = 10_000_000_000;

impl Num {
    /// Writes the [`Format::size`] stored bytes, or as many as fit.
    pub fn to_bytes(self, out: &mut [u8]) {
        let size = self.format.size();
        let stored = match self.format {
            Format::Int16 | Format::Ieee32 | Format::Ieee64 => self.bits,
            Format::Single | Format::Tdl => float::to_stored(self.to_f64(), size as u32),
            Format::Double => double::to_stored(self.bits),
            _ => decimal_to_stored(self),
        };
        let length = size.min(out.len());
        out[..length].copy_from_slice(&stored.to_le_bytes()[..length]);
    }

    /// Reads stored bytes. Missing ones count as zeros, and any bytes give a valid number.
    pub fn from_bytes(format: Format, bytes: &[u8]) -> Num {
        let mut padded = [0; 8];
        let length = format.size().min(bytes.len());
        padded[..length].copy_from_slice(&bytes[..length]);
        let stored = u64::from_le_bytes(padded);
        let bits = match format {
            Format::Int16 => return Num::int(stored as i16),
            Format::Ieee32 => return Num::from_f64(format, f32::from_bits(stored as u32).into()),
            Format::Ieee64 => return Num::from_f64(format, f64::from_bits(stored)),
            Format::Single | Format::Tdl => {
                float::from_stored(stored, format.size() as u32).to_bits()
            }
            Format::Double => double::from_stored(stored),
            _ => decimal_from_stored(format, stored),
        };
        Num { format, bits }
    }
}

/// CBASIC has the sign and exponent first, then digit pairs from the lowest. The others have
/// digit pairs from the highest, then the exponent.
fn decimal_to_stored(Num { format, bits }: Num) -> u64 {
    let (mantissa, order) = decimal::normalise(format, bits);
    let pairs_from_highest =
        |bcd: u64, last: u8| (bcd << 8 | u64::from(last)).swap_bytes() >> (64 - 8 * format.size());
    let head = u8::from(mantissa < 0) << 7 | (order + 64) as u8;
    match format {
        Format::Cbasic | Format::Ssb if mantissa == 0 => 0,
        Format::Cbasic => to_bcd(mantissa.unsigned_abs()) << 8 | u64::from(head),
        Format::Ssb => {
            pairs_from_highest(to_bcd(mantissa.rem_euclid(SSB_MODULUS) as u64), order as u8)
        }
        // baZic's TYP takes a first byte below 10 hex for a string or an end mark.
        _ if mantissa == 0 => 0x10,
        _ => pairs_from_highest(to_bcd(mantissa.unsigned_abs()), head),
    }
}

fn decimal_from_stored(format: Format, stored: u64) -> u64 {
    let fields = match format {
        Format::Cbasic => stored,
        _ => stored.swap_bytes() >> (64 - 8 * format.size()),
    };
    let (digits, head) = (from_bcd(fields >> 8) as i64, fields as u8);
    let (mantissa, order) = match format {
        Format::Ssb if digits >= SSB_MODULUS / 2 => (digits - SSB_MODULUS, i32::from(head as i8)),
        Format::Ssb => (digits, i32::from(head as i8)),
        _ => (if head < 0x80 { digits } else { -digits }, i32::from(head & 0x7F) - 64),
    };
    decimal::from_parts(format, mantissa, order - format.digits() as i32)
        .unwrap_or_else(|fault| fault.substitute.bits)
}

fn to_bcd(n: u64) -> u64 {
    (0..14).fold(0, |bcd, place| bcd | (n / POWERS_OF_TEN[place] % 10) << (4 * place))
}

/// A nibble that is no digit counts as 9.
fn from_bcd(bcd: u64) -> u64 {
    (0..14).rev().fold(0, |n, place| n * 10 + (bcd >> (4 * place) & 0xF).min(9))
}
