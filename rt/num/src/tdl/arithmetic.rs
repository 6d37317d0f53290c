//! TDL's four operations. Each keeps 8 guard bits and rounds half away from zero.

use crate::float::{self, exponent, mantissa};
use crate::{Fault, FaultKind, Format};

/// The last place of a TDL number, in the bits of an `f64`.
const UNIT: u64 = 1 << 13;
const HALF: u64 = UNIT / 2;

#[inline]
pub fn add(a: f64, b: f64) -> Result<f64, Fault> {
    let (large, small) = if a.abs() < b.abs() { (b, a) } else { (a, b) };
    let distance = exponent(large) - exponent(small);
    if distance > 40 {
        return Ok(large);
    }
    // Without the bits that fall out of the guard byte, the sum is exact.
    finish(large + f64::from_bits(small.to_bits() & (u64::MAX << (5 + distance))))
}

#[inline]
pub fn sub(a: f64, b: f64) -> Result<f64, Fault> {
    add(a, -b)
}

#[inline]
pub fn mul(a: f64, b: f64) -> Result<f64, Fault> {
    let product = a * b;
    if exponent(a) + exponent(b) - 128 > 255 {
        return Err(float::too_large(FaultKind::Overflow, Format::Tdl, product));
    }
    finish(if is_tie(product) && exceeds(product, 1.0, a, b) { below(product) } else { product })
}

#[inline]
pub fn div(a: f64, b: f64) -> Result<f64, Fault> {
    if b == 0.0 {
        return Err(float::too_large(FaultKind::DivisionByZero, Format::Tdl, a));
    }
    if exponent(a) - exponent(b) <= -127 {
        return Ok(0.0);
    }
    let quotient = a / b;
    let too_high = is_tie(quotient) && exceeds(quotient, b, a, 1.0);
    finish(if too_high { below(quotient) } else { quotient })
}

#[inline]
pub(crate) fn round(x: f64) -> f64 {
    f64::from_bits((x.to_bits() + HALF) & !(UNIT - 1))
}

#[inline]
pub(super) fn finish(x: f64) -> Result<f64, Fault> {
    if exponent(x) < 1 { Ok(0.0) } else { float::in_range(Format::Tdl, round(x)) }
}

/// The hardware may have rounded up to a tie, which must not round up again.
#[inline]
fn is_tie(x: f64) -> bool {
    x.to_bits() & (UNIT - 1) == HALF
}

fn below(x: f64) -> f64 {
    f64::from_bits(x.to_bits() - 1)
}

/// Whether `|a * b| > |c * d|` exactly, for two products that are nearly equal.
#[cold]
fn exceeds(a: f64, b: f64, c: f64, d: f64) -> bool {
    let exact =
        |x, y, shift: i32| (u128::from(mantissa(x)) * u128::from(mantissa(y))) << shift.max(0);
    let shift = exponent(a) + exponent(b) - exponent(c) - exponent(d);
    exact(a, b, shift) > exact(c, d, -shift)
}
