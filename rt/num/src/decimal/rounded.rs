//! Decimal arithmetic whose result may not fit, rounded as each original does it.

use super::{limit, normalise, pack, shortest, unpack};
use crate::digits::{self, POWERS_OF_TEN};
use crate::{Fault, FaultKind, Format};

/// One copy of [`add`], and one of [`mul`], serve all the callers that are in no hurry.
#[inline(never)]
pub(super) fn sum(format: Format, a: u64, b: u64) -> Result<u64, Fault> {
    add(format, a, b)
}

#[inline(never)]
pub(super) fn product(format: Format, a: u64, b: u64) -> Result<u64, Fault> {
    mul(format, a, b)
}

/// CBASIC and baZic first round the smaller operand at the last place of the larger. SSB has one
/// guard digit, and cuts the smaller operand towards minus infinity.
#[inline(always)]
pub(super) fn add(format: Format, a: u64, b: u64) -> Result<u64, Fault> {
    let (x, y) = (normalise(format, a), normalise(format, b));
    if x.0 == 0 || y.0 == 0 {
        let (coefficient, exponent) = unpack(if x.0 == 0 { b } else { a });
        return Ok(pack(coefficient, exponent));
    }
    let ((large, order), (small, small_order)) = if x.1 >= y.1 { (x, y) } else { (y, x) };
    let power = POWERS_OF_TEN[(order - small_order).min(18) as usize];
    let exponent = order - format.digits() as i32;
    let (sum, exponent) = if format == Format::Ssb {
        (large * 10 + (small * 10).div_euclid(power as i64), exponent - 1)
    } else {
        (large + ((small.unsigned_abs() + power / 2) / power) as i64 * small.signum(), exponent)
    };
    finish(format, sum < 0, sum.unsigned_abs(), exponent)
}

#[inline(always)]
pub(super) fn mul(format: Format, a: u64, b: u64) -> Result<u64, Fault> {
    let ((x, ex), (y, ey)) = (normalise(format, a), normalise(format, b));
    if x == 0 || y == 0 {
        return Ok(0);
    }
    let negative = (x < 0) != (y < 0);
    let (x, y, n) = (x.unsigned_abs(), y.unsigned_abs(), format.digits() as i32);
    match format {
        Format::Ssb => finish(format, negative, ssb_product(x, y), ex + ey - 11),
        // CBASIC looks at the exponents first, before it has a sign.
        Format::Cbasic if ex + ey > 63 => Err(overflow(format, false)),
        _ => {
            // Rounding looks at one more digit than is kept, so the rest can go.
            let top = mul_div(x, y, POWERS_OF_TEN[n as usize - 2]);
            finish(format, negative, top, ex + ey - n - 2)
        }
    }
}

/// Divides by a number that is not zero.
pub(super) fn div(format: Format, a: u64, b: u64) -> Result<u64, Fault> {
    let ((x, ex), (y, ey)) = (normalise(format, a), normalise(format, b));
    if x == 0 {
        return Ok(0);
    }
    let negative = (x < 0) != (y < 0);
    let (x, y, n) = (x.unsigned_abs(), y.unsigned_abs(), format.digits() as i32);
    if format == Format::Cbasic {
        if ex - ey + 1 > 63 {
            return Err(overflow(format, false));
        }
        if !y.is_multiple_of(10) {
            return finish(format, negative, cbasic_quotient(x, y), ex - ey - 15);
        }
    }
    // With the divisor as it was spelled, a short one keeps the dividend in 64 bits.
    let (divisor, divisor_exponent) = unpack(b);
    let places = ey - divisor_exponent + i32::from(x < y);
    let quotient = mul_div(x, POWERS_OF_TEN[places as usize], divisor.unsigned_abs());
    finish(format, negative, quotient, ex - n - places - divisor_exponent)
}

/// Rounds to the format's digits (SSB cuts), and checks the range.
#[inline(always)]
pub(super) fn finish(
    format: Format,
    negative: bool,
    mut magnitude: u64,
    mut exponent: i32,
) -> Result<u64, Fault> {
    let (full, half) = (limit(format), if format == Format::Ssb { 0 } else { 5 });
    let mut count = format.digits();
    if (full..full * 100).contains(&magnitude) {
        // One digit too many or two, as chance has it.
        let has_two = magnitude >= full * 10;
        let rounded = [(magnitude + 10 * half) / 100, (magnitude + half) / 10];
        magnitude = std::hint::select_unpredictable(has_two, rounded[0], rounded[1]);
        exponent += 1 + i32::from(has_two);
        count += u32::from(magnitude == full);
    } else if magnitude < full / 10 {
        count = digits::count(magnitude);
    } else if magnitude >= full {
        let excess = digits::count(magnitude) - format.digits();
        magnitude = (magnitude / POWERS_OF_TEN[excess as usize - 1] + half) / 10;
        exponent += excess as i32;
        count = format.digits() + u32::from(magnitude == limit(format));
    }
    let (lowest, highest) = if format == Format::Ssb { (-98, 100) } else { (-63, 63) };
    let order = exponent + count as i32;
    if magnitude == 0 || order < lowest {
        return Ok(0);
    }
    if order > highest {
        let saturated = largest(format, negative);
        return if format == Format::Ssb { Ok(saturated) } else { Err(overflow(format, negative)) };
    }
    let coefficient = if negative { -(magnitude as i64) } else { magnitude as i64 };
    // Two trailing zeros are rarely chance: the result is short, and should be spelled so.
    if magnitude.is_multiple_of(100) {
        return Ok(shortest(format, coefficient, exponent));
    }
    Ok(pack(coefficient, exponent))
}

/// What stands in for a result that is too large.
pub(crate) fn largest(format: Format, negative: bool) -> u64 {
    let (nines, order) = match format {
        Format::Cbasic => (12, 63),
        Format::Ssb => (9, 100),
        _ => (format.digits() as i32, 63),
    };
    let magnitude = POWERS_OF_TEN[nines as usize] as i64 - 1;
    pack(if negative { -magnitude } else { magnitude }, order - nines)
}

/// SSB's product of two mantissas, over 10^7. Every partial product is cut.
pub(crate) fn ssb_product(x: u64, y: u64) -> u64 {
    let partial = |i: usize| {
        let leading = x / POWERS_OF_TEN[8 - i];
        // RND passes a mantissa whose first "digit" is 10.
        (if i == 0 { leading } else { leading % 10 }) * (y * 10 / POWERS_OF_TEN[i])
    };
    (0..9).map(partial).sum()
}

/// CBASIC's long division fails to shift the last two digits of the remainder. They stay zero
/// unless the divisor has all 14 digits, so only then does it differ from true division.
fn cbasic_quotient(x: u64, y: u64) -> u64 {
    let (mut remainder, mut divisor, mut quotient) = (100 * x, 100 * y, 0);
    for _ in 0..16 {
        quotient = 10 * quotient + remainder / divisor;
        remainder %= divisor;
        if remainder >= POWERS_OF_TEN[15] {
            divisor /= 10;
        } else {
            remainder = remainder / 100 * 1000 + remainder % 100;
        }
    }
    quotient
}

/// `x * y / divisor`, for a quotient that fits.
#[inline]
fn mul_div(x: u64, y: u64, divisor: u64) -> u64 {
    match x.checked_mul(y) {
        Some(product) => product / divisor,
        None => (u128::from(x) * u128::from(y) / u128::from(divisor)) as u64,
    }
}

#[cold]
fn overflow(format: Format, negative: bool) -> Fault {
    FaultKind::Overflow.with(format, largest(format, negative))
}
