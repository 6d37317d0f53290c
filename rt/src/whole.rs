//! The integer form in which compiled code holds numbers that are proved whole.
//!
//! Below [`limit`] in magnitude, the integer is the value, and arithmetic on such values is exact
//! in the number's own format. Larger values are coded from 2^62 up, in order. So integer
//! comparison is always right, and only a result that reaches the limit needs the slow path.
//!
//! A decimal with a known number of `places` after its point is held as the whole number that it
//! becomes without the point. Decimal rounding is the same at every scale, so all of this holds.

use basc_num::{Format, Num, Rounding, decimal};

/// The least magnitude of a coded value.
pub const CODED: i64 = 1 << 62;

/// A power of two under which whole numbers are exact in `format`.
pub const fn limit(format: Format) -> i64 {
    match format {
        Format::Int16 => 1 << 16,
        Format::Single | Format::Ieee32 => 1 << 24,
        Format::Bazic8 => 1 << 26,
        Format::Ssb => 1 << 29,
        Format::Bazic10 => 1 << 33,
        Format::Bazic12 => 1 << 39,
        Format::Tdl => 1 << 40,
        Format::Cbasic | Format::Bazic14 => 1 << 46,
        Format::Double | Format::Ieee64 => 1 << 52,
    }
}

/// Below this, `INT(a / b)` of whole numbers is their integer quotient: a true quotient that is not
/// whole is at least `1 / b` from the next whole number, which is more than rounding can move it.
pub const fn quotient_limit(format: Format) -> i64 {
    limit(format) / if format.is_decimal() { 8 } else { 2 }
}

const COEFFICIENT_BITS: u32 = 47;
/// Lifts the exponent of a coded decimal, which has all its digits, above zero.
const EXPONENT_BIAS: i64 = 16;
const F64_ONE: u64 = 0x3FF << 52;
const DOUBLE_ONE: u64 = 129 << 55;

/// The integer form of a number with at most so many places.
pub fn encode(number: Num, places: u8) -> i64 {
    let number = shifted(number, places.into());
    let value = number.to_i64(Rounding::Trunc);
    if value.unsigned_abs() < limit(number.format) as u64 {
        return value;
    }
    let rank = match number.format {
        Format::Double => (number.bits & u64::MAX >> 1) - DOUBLE_ONE,
        format if format.is_decimal() => {
            let mut coefficient = (number.bits as i64 >> 8).abs();
            let mut exponent = i64::from(number.bits as i8);
            while coefficient < 10_i64.pow(format.digits() - 1) {
                coefficient *= 10;
                exponent -= 1;
            }
            ((exponent + EXPONENT_BIAS) << COEFFICIENT_BITS | coefficient) as u64
        }
        _ => number.to_f64().abs().min(f64::MAX).to_bits() - F64_ONE,
    };
    (CODED + rank as i64) * value.signum()
}

/// The number that an integer form stands for.
#[inline]
pub fn decode(format: Format, whole: i64, places: u8) -> Num {
    shifted(decode_whole(format, whole), -i32::from(places))
}

#[inline]
fn shifted(number: Num, places: i32) -> Num {
    let (coefficient, exponent) = decimal::unpack(number.bits);
    if places == 0 {
        number
    } else {
        Num { bits: decimal::pack(coefficient, exponent + places), ..number }
    }
}

#[inline]
fn decode_whole(format: Format, whole: i64) -> Num {
    if whole.unsigned_abs() < CODED as u64 {
        return Num::from_i64(format, whole);
    }
    let rank = whole.abs() - CODED;
    let bits = match format {
        Format::Double => (rank as u64 + DOUBLE_ONE) | whole as u64 & 1 << 63,
        _ if format.is_decimal() => {
            let coefficient = (rank & ((1 << COEFFICIENT_BITS) - 1)) * whole.signum();
            (coefficient << 8 | ((rank >> COEFFICIENT_BITS) - EXPONENT_BIAS) & 0xFF) as u64
        }
        _ => {
            let magnitude = f64::from_bits(rank as u64 + F64_ONE);
            return Num::from_f64(format, magnitude.copysign(whole as f64));
        }
    };
    Num { format, bits }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_value_and_order_on_both_sides_of_the_limit() {
        for format in Format::ALL.into_iter().filter(|&format| format != Format::Int16) {
            let edge = limit(format) as f64;
            let sizes = [0.0, 1.0, edge - 1.0, edge, edge + 2.0, edge * 1000.0, 1e30, 1e38];
            let values = sizes.iter().rev().map(|size| -size).chain(sizes.into_iter().skip(1));
            let numbers: Vec<Num> = values.map(|value| Num::from_f64(format, value)).collect();
            for places in 0..if format.is_decimal() { 5 } else { 1 } {
                for &number in &numbers {
                    let decoded = decode(format, encode(number, places), places);
                    assert!(decoded.compare(number).is_eq(), "{number:?}");
                }
                let is_less = |a: &Num, b: &Num| encode(*a, places) < encode(*b, places);
                assert!(numbers.is_sorted_by(is_less), "{format:?}");
            }
        }
    }
}
