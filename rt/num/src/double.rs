//! Microsoft's 56-bit format: the sign, the exponent byte, and 55 bits below a hidden 1.
//!
//! Operations work on the mantissa followed by one guard byte, which fills a `u64`.

use std::cmp::Ordering;

use crate::float::{self, SIGN};
use crate::{Fault, FaultKind, Format, Rounding, single};

const FRACTION: u64 = (1 << 55) - 1;

#[inline]
pub fn add(a: u64, b: u64) -> Result<u64, Fault> {
    let swap = a << 1 < b << 1;
    let (large, small) = std::hint::select_unpredictable(swap, (b, a), (a, b));
    let distance = (exponent(large) - exponent(small)) as u32;
    if distance > 56 || exponent(small) == 0 {
        return Ok(if exponent(large) == 0 { 0 } else { large });
    }
    // The original shifts by bytes first, and keeps only bit 5 of each as the sticky bit.
    let whole_bytes = distance & !7;
    let lost = guarded(small) & ((1 << whole_bytes) - 1) & 0x2020_2020_2020_2020 != 0;
    let aligned = shift_sticky(guarded(small) >> whole_bytes | u64::from(lost) << 5, distance & 7);
    if (a ^ b) & SIGN == 0 {
        let (sum, carry) = guarded(large).overflowing_add(aligned);
        return finish(large, exponent(large) + i32::from(carry), sum >> u32::from(carry));
    }
    let difference = guarded(large) - aligned;
    if difference == 0 {
        return Ok(0);
    }
    let shift = difference.leading_zeros();
    finish(large, exponent(large) - shift as i32, difference << shift)
}

#[inline]
pub fn sub(a: u64, b: u64) -> Result<u64, Fault> {
    add(a, b ^ SIGN)
}

#[inline]
pub fn mul(a: u64, b: u64) -> Result<u64, Fault> {
    if a == 0 || b == 0 {
        return Ok(0);
    }
    let product = u128::from(guarded(a)) * u128::from(guarded(b));
    let high = (product >> 64) as u64 | u64::from(product as u64 != 0);
    let shift = !high >> 63;
    finish(a ^ b, exponent(a) + exponent(b) - 128 - shift as i32, high << shift)
}

#[inline]
pub fn div(a: u64, b: u64) -> Result<u64, Fault> {
    if b == 0 {
        return Err(too_large(FaultKind::DivisionByZero, a));
    }
    if a == 0 {
        return Ok(0);
    }
    let carry = u32::from(guarded(a) >= guarded(b));
    let dividend = u128::from(guarded(a) >> carry) << 64;
    let quotient = (dividend / u128::from(guarded(b))) as u64;
    // The dividend's low half is zero, so this is the remainder, negated.
    let inexact = quotient.wrapping_mul(guarded(b)) != 0;
    finish(a ^ b, exponent(a) - exponent(b) + 128 + carry as i32, quotient | u64::from(inexact))
}

#[inline]
pub fn compare(a: u64, b: u64) -> Ordering {
    let key = |x: u64| (x ^ (((x as i64) >> 63) as u64 >> 1)) as i64;
    key(a).cmp(&key(b))
}

/// Widens a single, which is exact.
#[inline]
pub const fn from_single(x: f64) -> u64 {
    if x == 0.0 {
        return 0;
    }
    x.to_bits() & SIGN | (float::exponent(x) as u64) << 55 | (x.to_bits() & float::FRACTION) << 3
}

/// Narrows to a single, rounding half away from zero.
#[inline]
pub fn to_single(a: u64) -> Result<f64, Fault> {
    single::in_range(single::round_half_away(cut_to_f64(a)))
}

/// Drops the three bits that an `f64` lacks.
#[inline]
pub(crate) fn cut_to_f64(a: u64) -> f64 {
    f64::from_bits((a & SIGN) | (((a & !SIGN) >> 3) + ((float::BIAS as u64) << 52)))
}

pub(crate) fn to_f64(a: u64) -> f64 {
    if a == 0 {
        return 0.0;
    }
    let magnitude = guarded(a) as f64 * float::power_of_two(exponent(a) - 128 - 64);
    f64::from_bits(magnitude.to_bits() | a & SIGN)
}

pub(crate) fn from_f64(x: f64) -> Result<u64, Fault> {
    finish(x.to_bits(), float::exponent(x), float::mantissa(x) << 11)
}

/// The nearest double to a whole number below 2^127.
pub(crate) const fn from_u128(n: u128) -> u64 {
    if n == 0 {
        return 0;
    }
    let top = n << n.leading_zeros();
    round(256 - n.leading_zeros() as i32, (top >> 64) as u64 | (top as u64 != 0) as u64)
}

pub(crate) fn from_i64(n: i64) -> u64 {
    from_u128(n.unsigned_abs().into()) | n as u64 & SIGN
}

#[inline]
pub(crate) fn to_i64(a: u64, rounding: Rounding) -> i64 {
    let negative = a & SIGN != 0;
    let (cut, fraction) = match exponent(a) - 128 {
        _ if a == 0 => return 0,
        ..0 => (0, 1),
        0 => (0, guarded(a)),
        places @ 1..64 => (guarded(a) >> (64 - places), guarded(a) << places),
        _ => return if negative { i64::MIN } else { i64::MAX },
    };
    let away = match rounding {
        Rounding::HalfAway => fraction & SIGN != 0,
        Rounding::Floor => negative && fraction != 0,
        Rounding::Trunc => false,
    };
    let magnitude = (cut + u64::from(away)) as i64;
    if negative { -magnitude } else { magnitude }
}

pub(crate) fn whole(a: u64, rounding: Rounding) -> u64 {
    if exponent(a) >= 128 + 56 { a } else { from_i64(to_i64(a, rounding)) }
}

/// The part after the point of a number that is not negative.
#[inline]
pub(crate) fn fraction(a: u64) -> u64 {
    let places = exponent(a) - 128;
    if places <= 0 {
        return a;
    }
    match guarded(a).checked_shl(places as u32) {
        None | Some(0) => 0,
        Some(rest) => round(128 - rest.leading_zeros() as i32, rest << rest.leading_zeros()),
    }
}

/// Decodes stored bytes, written here as one number with the first byte highest.
pub(crate) const fn constant(bytes: u64) -> u64 {
    from_stored(bytes.swap_bytes())
}

pub(crate) const fn from_stored(stored: u64) -> u64 {
    if stored >> 56 == 0 { 0 } else { stored << 8 & SIGN | stored >> 56 << 55 | stored & FRACTION }
}

pub(crate) const fn to_stored(a: u64) -> u64 {
    (exponent(a) as u64) << 56 | (a & SIGN) >> 8 | a & FRACTION
}

#[inline]
pub(crate) const fn exponent(a: u64) -> i32 {
    (a >> 55 & 0xFF) as i32
}

/// Shifts right by up to 7 places as the original does: a bit that passes bit 5 sets it for good.
#[inline]
pub(crate) fn shift_sticky(n: u64, places: u32) -> u64 {
    let above = n & !0x1F;
    (n | (above | above.wrapping_neg()) & ((0x40 << places) - 1)) >> places
}

#[inline]
const fn guarded(a: u64) -> u64 {
    a << 8 | SIGN
}

/// Rounds a normalised mantissa to even. A carry runs into the exponent, and from 255 on into
/// the sign bit.
#[inline]
const fn round(exponent: i32, guarded: u64) -> u64 {
    let below_hidden = guarded & !SIGN;
    ((exponent as u64) << 55) + ((below_hidden + 0x7F + (below_hidden >> 8 & 1)) >> 8)
}

#[inline]
fn finish(sign: u64, exponent: i32, guarded: u64) -> Result<u64, Fault> {
    if exponent < 1 {
        return Ok(0);
    }
    let magnitude = round(exponent.min(256), guarded);
    if magnitude & SIGN != 0 {
        return Err(too_large(FaultKind::Overflow, sign));
    }
    Ok(magnitude | sign & SIGN)
}

#[cold]
pub(crate) fn too_large(kind: FaultKind, sign: u64) -> Fault {
    kind.with(Format::Double, sign | !SIGN)
}
