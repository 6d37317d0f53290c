//! GW-BASIC's RND and RANDOMIZE.

use crate::{Format, Num, float};

/// The 24-bit state of RND. The default is what RUN, CLEAR and CHAIN set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Random(u32);

impl Default for Random {
    fn default() -> Self {
        Random(0x4F_C752)
    }
}

impl Random {
    /// RND of a single: zero repeats the last number, and a negative one seeds.
    #[inline]
    pub fn rnd(&mut self, argument: f64) -> f64 {
        if argument < 0.0 {
            self.0 = float::to_stored(argument, 4) as u32;
        }
        if argument != 0.0 {
            self.step();
        }
        f64::from(self.0) * float::power_of_two(-24)
    }

    /// RANDOMIZE with an integer, a single or a double, each of which seeds differently.
    pub fn randomize(&mut self, seed: Num) {
        let word = if seed.format == Format::Int16 {
            seed.bits as u16
        } else {
            let mut bytes = [0; 8];
            seed.to_bytes(&mut bytes[8 - seed.format.size()..]);
            u16::from_le_bytes([bytes[6] ^ bytes[4], bytes[7] ^ bytes[5]])
        };
        self.0 = u32::from(word) << 8 | self.0 & 0xFF;
        self.step();
    }

    #[inline]
    fn step(&mut self) {
        self.0 = self.0.wrapping_mul(214_013).wrapping_add(2_531_011) & 0xFF_FFFF;
    }
}
