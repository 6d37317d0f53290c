//! TDL's 40-bit format, held in an `f64` of the same value: arithmetic, functions, RND and text.

mod arithmetic;
mod functions;
mod random;
mod text;

pub(crate) use arithmetic::round;
pub use arithmetic::{add, div, mul, sub};
pub(crate) use functions::{approximate, pow};
pub use random::Random;
pub use text::{DIGITS, digits, fixed_digits, print, read, significant_digits};

pub use crate::single::compare;

/// Decodes stored bytes, written as one number with the first byte highest.
const fn constant(bytes: u64) -> f64 {
    crate::float::constant(bytes, 6)
}
