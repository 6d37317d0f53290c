//! The BCD formats of CBASIC, baZic and SSB, held as a binary coefficient and a power of ten.
//!
//! The bits are `coefficient << 8 | exponent`. A value has many spellings, and no result depends on
//! which one came in. An exact result that fits is the same in every format, so each operation
//! tries that first and leaves rounding to the `rounded` module.

mod rounded;
mod scan;
mod term;

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use crate::digits::{self, POWERS_OF_TEN};
use crate::{Digits, Fault, FaultKind, Format, Operator, Rounding};

pub(crate) use rounded::{largest, ssb_product};
pub(crate) use scan::Scanner;
pub(crate) use term::{Term, constant, constants};

/// With these exponents, any coefficient is well inside the range of every format.
pub const SAFE_EXPONENTS: RangeInclusive<i32> = -64..=47;

#[inline]
pub const fn pack(coefficient: i64, exponent: i32) -> u64 {
    if coefficient == 0 { 0 } else { (coefficient << 8) as u64 | exponent as u8 as u64 }
}

/// The coefficient and the exponent.
#[inline]
pub const fn unpack(a: u64) -> (i64, i32) {
    (a as i64 >> 8, a as i8 as i32)
}

#[inline]
pub fn add(format: Format, a: u64, b: u64) -> Result<u64, Fault> {
    let limit = limit(format);
    if let Some((x, y, exponent)) = align(a, b)
        && x.unsigned_abs().max(y.unsigned_abs()) < limit
        && (x + y).unsigned_abs() < limit
        && SAFE_EXPONENTS.contains(&exponent)
    {
        return Ok(pack(x + y, exponent));
    }
    rounded::sum(format, a, b)
}

#[inline]
pub fn sub(format: Format, a: u64, b: u64) -> Result<u64, Fault> {
    add(format, a, neg(b))
}

#[inline]
pub fn mul(format: Format, a: u64, b: u64) -> Result<u64, Fault> {
    let ((x, ex), (y, ey)) = (unpack(a), unpack(b));
    match x.checked_mul(y) {
        Some(product)
            if product.unsigned_abs() < limit(format) && SAFE_EXPONENTS.contains(&(ex + ey)) =>
        {
            Ok(pack(product, ex + ey))
        }
        _ => rounded::product(format, a, b),
    }
}

#[inline]
pub fn div(format: Format, a: u64, b: u64) -> Result<u64, Fault> {
    let ((x, ex), (y, ey)) = (unpack(a), unpack(b));
    if y == 0 {
        return Err(FaultKind::DivisionByZero.with(format, largest(format, x < 0)));
    }
    let zeros = digits::count(y.unsigned_abs()) - 1;
    let exponent = ex - ey - zeros as i32;
    if y == POWERS_OF_TEN[zeros as usize] as i64 && SAFE_EXPONENTS.contains(&exponent) {
        return Ok(pack(x, exponent));
    }
    rounded::div(format, a, b)
}

/// An operation that is likely to round, unless there is a fault.
#[inline]
pub fn rounding(format: Format, operator: Operator, a: u64, b: u64) -> Option<u64> {
    #[inline(always)]
    fn at(format: Format, operator: Operator, a: u64, b: u64) -> Option<u64> {
        match operator {
            Operator::Add | Operator::Sub => {
                rounded::add(format, a, if operator == Operator::Sub { neg(b) } else { b }).ok()
            }
            Operator::Mul => rounded::mul(format, a, b).ok(),
            Operator::Div => div(format, a, b).ok(),
            Operator::Pow => None,
        }
    }
    match format {
        Format::Cbasic => at(Format::Cbasic, operator, a, b),
        Format::Bazic8 => at(Format::Bazic8, operator, a, b),
        Format::Ssb => at(Format::Ssb, operator, a, b),
        _ => at(format, operator, a, b),
    }
}

/// `INT(a / b + c)`, the way that programs round money, with one integer division.
///
/// Over a common denominator `d`, the true value is whole or at least `1 / d` from a whole number.
/// While the numerators have two digits to spare, both roundings together move it by less.
#[inline]
pub fn floor_of_quotient_plus(format: Format, a: u64, b: u64, c: u64) -> Result<u64, Fault> {
    let ((x, ex), (y, ey), (z, ez)) = (unpack(a), unpack(b), unpack(c));
    let places = (ey - ex).max(-ez).max(0);
    let room = limit(format) / 100;
    if let Some(denominator @ 1..) = scale_up(y, places)
        && let Some(dividend) = scale_up(x, places + ex - ey)
        && let Some(addend) = y.checked_mul(z).and_then(|product| scale_up(product, places + ez))
        && dividend.unsigned_abs().max(addend.unsigned_abs()).max(y as u64) < room
    {
        return Ok(pack((dividend + addend).div_euclid(denominator), 0));
    }
    Ok(whole(format, add(format, div(format, a, b)?, c)?, Rounding::Floor))
}

#[inline]
pub fn neg(a: u64) -> u64 {
    let (coefficient, exponent) = unpack(a);
    pack(-coefficient, exponent)
}

#[inline]
pub fn compare(a: u64, b: u64) -> Ordering {
    match align(a, b) {
        Some((x, y, _)) => x.cmp(&y),
        // The operand with the larger exponent outgrew the other.
        None if unpack(a).1 > unpack(b).1 => unpack(a).0.cmp(&0),
        None => 0.cmp(&unpack(b).0),
    }
}

/// Rounds to a whole number, spelled with exponent 0 if it fits.
#[inline]
pub fn whole(format: Format, a: u64, rounding: Rounding) -> u64 {
    match unpack(a) {
        (_, ..=0) => pack(to_i64(a, rounding), 0),
        (coefficient, exponent) => shortest(format, coefficient, exponent),
    }
}

/// Saturates.
#[inline]
pub fn to_i64(a: u64, rounding: Rounding) -> i64 {
    let (coefficient, exponent) = unpack(a);
    if exponent >= 0 {
        let saturated = if coefficient < 0 { i64::MIN } else { i64::MAX };
        return scale_up(coefficient, exponent).unwrap_or(saturated);
    }
    let power = POWERS_OF_TEN[exponent.unsigned_abs().min(18) as usize];
    let bias = match rounding {
        Rounding::HalfAway => power / 2,
        Rounding::Floor if coefficient < 0 => power - 1,
        _ => 0,
    };
    ((coefficient.unsigned_abs() + bias) / power) as i64 * coefficient.signum()
}

#[inline]
pub(crate) fn from_i64(format: Format, n: i64) -> u64 {
    if n.unsigned_abs() < limit(format) {
        return pack(n, 0);
    }
    from_parts(format, n, 0).unwrap_or_else(|fault| fault.substitute.bits)
}

/// `coefficient * 10^exponent`, rounded by the format's rule and spelled short.
pub(crate) fn from_parts(format: Format, coefficient: i64, exponent: i32) -> Result<u64, Fault> {
    let rounded = rounded::finish(format, coefficient < 0, coefficient.unsigned_abs(), exponent)?;
    let (coefficient, exponent) = unpack(rounded);
    Ok(shortest(format, coefficient, exponent))
}

/// The nearest whole number, modulo 65536.
pub(crate) fn low_word(a: u64) -> i16 {
    match unpack(a) {
        (_, ..=0) => to_i64(a, Rounding::HalfAway) as i16,
        (coefficient, exponent) => {
            (coefficient as i16).wrapping_mul(10_i16.wrapping_pow(exponent as u32))
        }
    }
}

/// The `m` with all the format's digits and the `e` for which the value is `0.m * 10^e`.
#[inline]
pub(crate) fn normalise(format: Format, a: u64) -> (i64, i32) {
    let (coefficient, exponent) = unpack(a);
    // What has been rounded once has all its digits.
    if coefficient.unsigned_abs() >= limit(format) / 10 {
        return (coefficient, exponent + format.digits() as i32);
    }
    let count = digits::count(coefficient.unsigned_abs());
    let padding = POWERS_OF_TEN[format.digits().saturating_sub(count) as usize];
    (coefficient * padding as i64, exponent + count as i32)
}

#[inline]
fn limit(format: Format) -> u64 {
    POWERS_OF_TEN[format.digits() as usize]
}

/// Spells a whole number that fits with exponent 0, and any other without trailing zeros.
#[inline]
fn shortest(format: Format, coefficient: i64, exponent: i32) -> u64 {
    let trimmed = Digits { negative: false, value: coefficient.unsigned_abs(), exponent }.trimmed();
    let (coefficient, exponent) = (trimmed.value as i64 * coefficient.signum(), trimmed.exponent);
    if exponent > 0 && trimmed.order() <= format.digits() as i32 {
        return pack(coefficient * POWERS_OF_TEN[exponent as usize] as i64, 0);
    }
    pack(coefficient, exponent)
}

/// Both coefficients at the smaller exponent, unless one outgrows an `i64`.
#[inline]
fn align(a: u64, b: u64) -> Option<(i64, i64, i32)> {
    let ((x, ex), (y, ey)) = (unpack(a), unpack(b));
    Some(match ex.cmp(&ey) {
        Ordering::Equal => (x, y, ex),
        Ordering::Greater => (scale_up(x, ex - ey)?, y, ey),
        Ordering::Less => (x, scale_up(y, ey - ex)?, ex),
    })
}

#[inline]
fn scale_up(coefficient: i64, places: i32) -> Option<i64> {
    match POWERS_OF_TEN[..19].get(places as usize) {
        Some(&power) => coefficient.checked_mul(power as i64),
        None => (coefficient == 0).then_some(0),
    }
}
