//! What the formats held in an `f64` share: Microsoft's single and TDL's 40 bits.
//!
//! Both store a mantissa in [.5, 1) and an exponent byte biased by 128, where 0 means zero.

use crate::{Fault, FaultKind, Format, Rounding};

pub(crate) const SIGN: u64 = 1 << 63;
pub(crate) const FRACTION: u64 = (1 << 52) - 1;

/// What to add to an exponent byte to get the exponent field of an `f64`.
pub(crate) const BIAS: i32 = 894;

/// The exponent byte, which is outside 1 to 255 for zero and for values out of range.
#[inline]
pub(crate) const fn exponent(x: f64) -> i32 {
    (x.to_bits() >> 52 & 0x7FF) as i32 - BIAS
}

/// The mantissa with its hidden bit, as 53 bits.
#[inline]
pub(crate) const fn mantissa(x: f64) -> u64 {
    x.to_bits() & FRACTION | 1 << 52
}

#[inline]
pub(crate) const fn power_of_two(n: i32) -> f64 {
    f64::from_bits(((n + 1023) as u64) << 52)
}

/// Decodes stored bytes, written here as one number with the first byte highest.
pub(crate) const fn constant(bytes: u64, size: u32) -> f64 {
    from_stored(bytes.swap_bytes() >> (64 - 8 * size), size)
}

pub(crate) const fn constants<const N: usize>(bytes: [u64; N], size: u32) -> [f64; N] {
    let (mut values, mut i) = ([0.0; N], 0);
    while i < N {
        values[i] = constant(bytes[i], size);
        i += 1;
    }
    values
}

/// Decodes `size` stored bytes, the first one lowest.
pub(crate) const fn from_stored(stored: u64, size: u32) -> f64 {
    let top = stored << (64 - 8 * size);
    if top >> 56 == 0 {
        return 0.0;
    }
    f64::from_bits(top << 8 & SIGN | ((top >> 56) + BIAS as u64) << 52 | top >> 3 & FRACTION)
}

/// The inverse of [`from_stored`].
pub(crate) const fn to_stored(x: f64, size: u32) -> u64 {
    if x == 0.0 {
        return 0;
    }
    let bits = x.to_bits();
    ((exponent(x) as u64) << 56 | (bits & SIGN) >> 8 | (bits & FRACTION) << 3) >> (64 - 8 * size)
}

/// Passes a rounded value that is in range. A smaller one is zero, and a larger one overflows.
#[inline]
pub(crate) fn in_range(format: Format, x: f64) -> Result<f64, Fault> {
    match exponent(x) {
        1..=255 => Ok(x),
        ..=0 => Ok(0.0),
        _ => Err(too_large(FaultKind::Overflow, format, x)),
    }
}

/// A fault whose substitute is the largest value with the sign of `sign`.
#[cold]
pub(crate) fn too_large(kind: FaultKind, format: Format, sign: f64) -> Fault {
    let largest =
        from_stored(0xFF7F_FFFF_FFFF_FFFF >> (64 - 8 * format.size()), format.size() as u32);
    kind.with(format, if sign < 0.0 { -largest } else { largest }.to_bits())
}

/// Rounds to a whole number, never -0, without a call to the C library.
#[inline]
pub(crate) fn whole(x: f64, rounding: Rounding) -> f64 {
    if x.abs() < power_of_two(52) { to_i64(x, rounding) as f64 } else { x }
}

#[inline]
pub(crate) fn to_i64(x: f64, rounding: Rounding) -> i64 {
    let cut = x as i64;
    let fraction = x - cut as f64;
    cut.saturating_add(match rounding {
        Rounding::Trunc => 0,
        Rounding::Floor => -i64::from(fraction < 0.0),
        Rounding::HalfAway => i64::from(fraction >= 0.5) - i64::from(fraction <= -0.5),
    })
}
