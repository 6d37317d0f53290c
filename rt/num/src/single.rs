//! Microsoft's 24-bit format, held in an `f64` of the same value.
//!
//! The hardware gives the exact product and the exact sum. The original rounds to even as IEEE
//! does, but it sees only some of the bits that it drops, so a little more than a half can count
//! as a tie. Each operation says how much more: its *blind spot*.

use std::cmp::Ordering;

use crate::float::{self, SIGN};
use crate::{Fault, FaultKind, Format, double};

/// The last place of a single, in the bits of an `f64`.
pub(crate) const UNIT: u64 = 1 << 29;
const HALF: u64 = UNIT / 2;

#[inline]
pub fn add(a: f64, b: f64) -> Result<f64, Fault> {
    in_range(sum(a, b))
}

#[inline]
pub fn sub(a: f64, b: f64) -> Result<f64, Fault> {
    in_range(sum(a, -b))
}

#[inline]
pub fn mul(a: f64, b: f64) -> Result<f64, Fault> {
    in_range(product(a, b))
}

#[inline]
pub fn div(a: f64, b: f64) -> Result<f64, Fault> {
    if b == 0.0 {
        return Err(float::too_large(FaultKind::DivisionByZero, Format::Single, a));
    }
    in_range(quotient(a, b))
}

#[inline]
pub fn compare(a: f64, b: f64) -> Ordering {
    a.partial_cmp(&b).unwrap_or(Ordering::Equal)
}

#[inline]
pub(crate) fn in_range(x: f64) -> Result<f64, Fault> {
    float::in_range(Format::Single, x)
}

/// Addition with no range check.
#[inline]
pub(crate) fn sum(a: f64, b: f64) -> f64 {
    let exact = a + b;
    let (ea, eb) = (float::exponent(a), float::exponent(b));
    let growth = float::exponent(exact) - ea.max(eb);
    let opposite = (a.to_bits() ^ b.to_bits()) & SIGN != 0;
    // Far apart, what the original leaves below its sticky bit can reach the result.
    if opposite & (ea.abs_diff(eb) >= if growth < 0 { 8 } else { 16 }) {
        return distant_difference(a, b);
    }
    // A carry pushes the sticky bit out of the three guard bits. In a difference the borrow
    // clears it, which leaves two guard bits, or one after normalising.
    let sticky = exact.to_bits() & (UNIT / 8 - 1) != 0;
    let of_difference = if growth < 0 { UNIT / 2 } else { UNIT / 4 };
    let of_sum = if growth > 0 { UNIT / 8 } else { 1 };
    round(exact, std::hint::select_unpredictable(opposite & sticky, of_difference, of_sum))
}

/// Multiplication with no range check: the original keeps three guard bits and no sticky bit.
#[inline]
pub(crate) fn product(a: f64, b: f64) -> f64 {
    round(a * b, UNIT / 8)
}

/// Division with no checks. 53 bits are enough for the second rounding to be correct.
#[inline]
pub(crate) fn quotient(a: f64, b: f64) -> f64 {
    nearest(a / b)
}

#[inline]
pub(crate) fn nearest(x: f64) -> f64 {
    round(x, 1)
}

#[inline]
pub(crate) fn round_half_away(x: f64) -> f64 {
    f64::from_bits((x.to_bits() + HALF) & !(UNIT - 1))
}

/// Rounds to 24 bits, taking anything below a half plus `blind_spot` for a tie.
#[inline]
fn round(x: f64, blind_spot: u64) -> f64 {
    let bits = x.to_bits();
    let increment = std::hint::select_unpredictable(bits & UNIT != 0, HALF, HALF - blind_spot);
    f64::from_bits((bits + increment) & !(UNIT - 1))
}

/// Adds numbers of opposite sign whose exponents differ by at least 8.
#[inline(never)]
fn distant_difference(a: f64, b: f64) -> f64 {
    let (large, small) = if a.abs() > b.abs() { (a, b) } else { (b, a) };
    let distance = (float::exponent(large) - float::exponent(small)) as u32;
    if distance > 24 {
        return large;
    }
    let guarded = |x: f64| float::mantissa(x) >> 21;
    let whole_bytes = distance & !7;
    let lost = guarded(small) & ((0x20 << whole_bytes) - 1) != 0;
    let shifted = guarded(small) >> whole_bytes | u64::from(lost) << 5;
    let difference = guarded(large) - double::shift_sticky(shifted, distance & 7);
    let scale = float::power_of_two(float::exponent(large) - 128 - 32);
    round((difference as i64 as f64 * scale).copysign(large), UNIT / 8)
}
