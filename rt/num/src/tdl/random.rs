//! TDL's RND.

use super::{add, constant, mul, round};
use crate::float;

/// The last number drawn. RUN and CLEAR leave it alone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Random(pub f64);

impl Default for Random {
    fn default() -> Self {
        Random(constant(0x0080_0080_0080))
    }
}

impl Random {
    /// RND of a TDL number: zero repeats the last number, and a negative one seeds.
    pub fn rnd(&mut self, argument: f64) -> f64 {
        const MULTIPLIER: f64 = constant(0x0000_7A44_3598);
        const INCREMENT: f64 = constant(0x0000_46B1_2868);
        if argument < 0.0 {
            self.scramble(argument);
        } else if argument > 0.0 {
            self.scramble(mul(self.0, MULTIPLIER).and_then(|x| add(x, INCREMENT)).unwrap_or(0.0));
        }
        self.0
    }

    /// RANDOMIZE, which fills the mantissa with noise.
    pub fn randomize(&mut self, noise: u64) {
        self.0 = float::from_stored(0x80 << 40 | noise & 0x7F_FFFF_FFFF, 6);
    }

    /// Swaps the outer bytes of the mantissa, and takes the exponent for a guard byte.
    fn scramble(&mut self, x: f64) {
        let mut bytes = float::to_stored(x, 6).to_le_bytes();
        bytes.swap(0, 4);
        bytes[..6].rotate_right(1);
        self.0 = round(i64::from_le_bytes(bytes) as f64 * float::power_of_two(-48));
    }
}
