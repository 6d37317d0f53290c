//! Single arithmetic for the steps of a function, whose results are well inside an `f32`'s range.
//!
//! A function is one long chain, so only latency counts. The hardware's `f32` gives each result, and
//! a branch beside the chain catches the few that the original rounds otherwise.

use crate::float::{self, SIGN};
use crate::single::{self, UNIT};

#[inline(always)]
pub fn sum(a: f64, b: f64) -> f64 {
    let exact = a + b;
    let (ea, eb) = (float::exponent(a), float::exponent(b));
    let (distance, moves) = (ea.abs_diff(eb), float::exponent(exact) != ea.max(eb));
    let is_difference = (a.to_bits() ^ b.to_bits()) & SIGN != 0;
    let blind_spot = (u64::from(moves) + u64::from(is_difference)) << u64::from(is_difference);
    let is_doubtful = (eighths_beyond_tie(exact) < blind_spot) & (distance > 2) | (distance == 25);
    f64::from(if is_doubtful { doubtful_sum(a, b) } else { a as f32 + b as f32 })
}

#[inline(always)]
pub fn product(a: f64, b: f64) -> f64 {
    let exact = a * b;
    f64::from(if eighths_beyond_tie(exact) == 0 { cut(exact) } else { a as f32 * b as f32 })
}

#[inline(always)]
pub fn quotient(a: f64, b: f64) -> f64 {
    f64::from(a as f32 / b as f32)
}

/// Counted from the tie above an even mantissa.
#[inline(always)]
fn eighths_beyond_tie(x: f64) -> u64 {
    (x.to_bits() / (UNIT / 8)).wrapping_sub(4) % 16
}

#[cold]
#[inline(never)]
fn doubtful_sum(a: f64, b: f64) -> f32 {
    single::sum(a, b) as f32
}

#[cold]
#[inline(always)]
fn cut(x: f64) -> f32 {
    f64::from_bits(x.to_bits() & !(UNIT - 1)) as f32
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
