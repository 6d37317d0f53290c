//! Single arithmetic for the steps of a function, whose results are well inside an `f32`'s range.
//!
//! A function is one long chain, so only latency counts. The hardware's conversion does the
//! rounding, and the blind spot comes from branches, which at a given step mostly go one way.

use crate::float::{self, SIGN};
use crate::single::{self, UNIT};

#[inline(always)]
pub fn sum(a: f64, b: f64) -> f64 {
    let exact = a + b;
    let (ea, eb) = (float::exponent(a), float::exponent(b));
    let (distance, growth) = (ea.abs_diff(eb), float::exponent(exact) - ea.max(eb));
    if (a.to_bits() ^ b.to_bits()) & SIGN == 0 {
        return if growth > 0 { round(exact, UNIT / 8) } else { round(exact, 1) };
    }
    match (distance, growth) {
        (16.., _) | (8.., ..0) => single::distant_difference(a, b),
        (..=3, _) => round(exact, 1),
        _ if exact.to_bits() & (UNIT / 8 - 1) == 0 => round(exact, 1),
        (_, ..0) => round(exact, UNIT / 2),
        _ => round(exact, UNIT / 4),
    }
}

#[inline(always)]
pub fn product(a: f64, b: f64) -> f64 {
    round(a * b, UNIT / 8)
}

#[inline(always)]
pub fn quotient(a: f64, b: f64) -> f64 {
    round(a / b, 1)
}

#[inline(always)]
fn round(x: f64, blind_spot: u64) -> f64 {
    f64::from(f64::from_bits(x.to_bits() & !(blind_spot - 1)) as f32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_match_the_general_operations() {
        let mut seed = 1_u64;
        let mut number = || {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            // Any sign and mantissa, cut to a random length, with an exponent from -16 to 15.
            let mantissa = (seed >> 40) as u32 & (u32::MAX << (seed >> 31 & 15));
            let exponent = 111 + (seed >> 35 & 31) as u32;
            f64::from(f32::from_bits(mantissa >> 23 << 31 | exponent << 23 | mantissa & 0x7F_FFFF))
        };
        for _ in 0..200_000 {
            let (a, b) = (number(), number());
            let general = [single::sum(a, b), single::product(a, b), single::quotient(a, b)];
            assert_eq!([sum(a, b), product(a, b), quotient(a, b)], general, "{a:e} {b:e}");
        }
    }
}
