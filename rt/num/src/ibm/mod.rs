//! GW-BASIC's functions, RND, and numbers as text.

mod functions;
mod print;
mod random;
mod read;
mod steps;

pub(crate) use functions::approximate;
pub use functions::{atn, cos, exp, log, pow, sin, sqr, tan, usual_function};
pub use print::{digits, fixed_digits, print, significant_digits};
pub use random::Random;
pub use read::{read, read_double};

use crate::{Fault, FaultKind, double};

const POWERS_OF_TEN: [u64; 39] = {
    let (mut powers, mut i) = ([0; 39], 0);
    while i < powers.len() {
        powers[i] = double::from_u128(10_u128.pow(i as u32));
        i += 1;
    }
    powers
};

/// Multiplies a double by `10^power`, as reading and printing do.
#[inline]
fn scale(x: u64, power: i32) -> Result<u64, Fault> {
    match power {
        _ if x == 0 => Ok(0),
        39.. => Err(double::too_large(FaultKind::Overflow, x)),
        0..=38 => double::mul(x, POWERS_OF_TEN[power as usize]),
        -38..0 => double::div(x, POWERS_OF_TEN[-power as usize]),
        -76..-38 => {
            double::div(double::div(x, POWERS_OF_TEN[(-power - 38) as usize])?, POWERS_OF_TEN[38])
        }
        _ => Ok(0),
    }
}
