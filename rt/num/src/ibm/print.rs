//! GW-BASIC's conversion to decimal, which is not correctly rounded: .09 is 9.000001E-02.
//!
//! `Ieee32` and `Ieee64` print as the nearest single and double.

use super::functions::constant;
use super::{POWERS_OF_TEN, scale};
use crate::float::SIGN;
use crate::{Digits, Format, Num, Rounding, double, float, single};

/// Writes what STR$ gives: a blank or a minus, and the number in free form.
pub fn print(number: Num, out: &mut Vec<u8>) {
    let digits = digits(number).trimmed();
    out.push(if digits.negative { b'-' } else { b' ' });
    let (most, letter) = if is_double(number) { (16, b'D') } else { (7, b'E') };
    if digits.value == 0 {
        out.push(b'0');
    } else if digits.order() <= most && -digits.exponent <= most {
        digits.write_plain(out);
    } else {
        let power = digits.write_mantissa(out);
        Digits::write_exponent(letter, b"+", power, out);
    }
}

/// The 7 or 16 digits of the free form.
pub fn digits(number: Num) -> Digits {
    dropping(number, |_, _| 0)
}

/// The digits that PRINT USING shows in a field with so many decimals.
#[inline]
pub fn fixed_digits(number: Num, decimals: u32) -> Digits {
    dropping(number, |_, exponent| -exponent - decimals as i32)
}

/// The digits that PRINT USING shows in a `^^^^` field. Rounding up may give one more.
pub fn significant_digits(number: Num, count: u32) -> Digits {
    dropping(number, |available, _| available - count as i32)
}

fn is_double(number: Num) -> bool {
    matches!(number.format, Format::Double | Format::Ieee64)
}

/// Scales to a whole number of 7 or 16 digits, asks `unwanted` (given that count and the power of
/// ten) how many to drop, and rounds.
#[inline]
fn dropping(number: Num, unwanted: impl Fn(i32, i32) -> i32) -> Digits {
    let format = if is_double(number) { Format::Double } else { Format::Single };
    let bits = match number.format {
        Format::Single | Format::Double => number.bits,
        _ => number.convert(format).unwrap_or_else(|fault| fault.substitute).bits,
    };
    if bits == 0 {
        return Digits::ZERO;
    }
    let (value, exponent) = match format {
        Format::Double => double_digits(bits & !SIGN, |exponent| unwanted(16, exponent)),
        _ => single_digits(f64::from_bits(bits).abs(), |exponent| unwanted(7, exponent)),
    };
    Digits { negative: bits & SIGN != 0, value: value as u64, exponent }
}

#[inline]
fn single_digits(mut x: f64, unwanted: impl Fn(i32) -> i32) -> (i64, i32) {
    const TENTH: f64 = constant(0xCDCC_4C7D);
    let mut exponent = 0;
    while let power @ (..=-1 | 1..) = i32::from(SCALES[float::exponent(x) as u8 as usize]) {
        x = match EXACT_POWERS.get(power as usize) {
            Some(factor) => single::round_half_away(x * factor),
            None => scale(double::from_single(x), power).and_then(double::to_single).unwrap_or(1e6),
        };
        exponent -= power;
    }
    if x < 1e6 {
        x = single::product(x, 10.0);
        exponent -= 1;
    }
    for _ in 0..unwanted(exponent) {
        x = single::product(x, TENTH);
        exponent += 1;
    }
    let whole = x as i64;
    (if whole as f64 == x { whole } else { single::sum(x, 0.5) as i64 }, exponent)
}

fn double_digits(mut x: u64, unwanted: impl Fn(i32) -> i32) -> (i64, i32) {
    const TENTH: u64 = double::constant(0xCDCC_CCCC_CCCC_4C7D);
    const LARGEST: u64 = double::constant(0xFDFF_03BF_C91B_0EB6);
    const HALF: u64 = double::from_single(0.5);
    // Every step heads for 10^6 or 10^15, so none overflows.
    let times = |x, factor| double::mul(x, factor).unwrap_or(x);
    let mut exponent = -9;
    while let power @ (..=-1 | 1..) = i32::from(SCALES[double::exponent(x) as usize]) {
        x = scale(x, power).unwrap_or(POWERS_OF_TEN[6]);
        exponent -= power;
    }
    if x < POWERS_OF_TEN[6] {
        x = times(x, POWERS_OF_TEN[1]);
        exponent -= 1;
    }
    x = times(x, POWERS_OF_TEN[9]);
    if x > LARGEST {
        x = times(x, TENTH);
        exponent += 1;
    }
    for _ in 0..unwanted(exponent) {
        x = times(x, TENTH);
        exponent += 1;
    }
    if double::fraction(x) != 0 {
        x = double::add(x, HALF).unwrap_or(x);
    }
    (double::to_i64(x, Rounding::Trunc), exponent)
}

/// The powers of ten whose product with a single is exact in an `f64`.
const EXACT_POWERS: [f64; 13] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12];

/// For each exponent byte, the power of ten that brings a number towards 10^6.
const SCALES: [i8; 256] = {
    /// log10(2) * 2^32
    const LOG_2: i64 = 1_292_913_986;
    let (mut scales, mut e) = ([0; 256], 0);
    while e < 256 {
        let power = ((7 << 32) - (e as i64 - 128) * LOG_2) >> 32;
        // The original's table is one short in these places.
        let short =
            matches!(e, 25 | 28 | 31 | 34 | 38 | 41 | 44 | 48 | 51 | 58 | 61 | 64 | 68 | 71 | 128);
        scales[e] = (if power > 38 { 38 } else { power }) as i8 - short as i8;
        e += 1;
    }
    scales
};
