//! The constants that inline arithmetic reads from the block of words, where they cost no register.

use crate::layout;

/// The mask that leaves a single's product its three guard bits.
const PRODUCT_MASK: u64 = !((1 << 26) - 1);
/// In the table of sums: only the slow path knows this sum.
pub const DISTANT: u8 = 16;

pub(crate) fn fill(words: &mut [u64]) {
    words[layout::PRODUCT_MASK] = PRODUCT_MASK;
    let powers = std::iter::successors(Some(1_u64), |power| power.checked_mul(10));
    words[layout::POWERS_OF_TEN..].iter_mut().zip(powers).for_each(|(word, power)| *word = power);

    for difference in -255..=255_i32 {
        for (subtracts, is_odd) in [(false, false), (false, true), (true, false), (true, true)] {
            let index = ((difference + if subtracts { 0x800 } else { 0 }) & 0xFFF) as usize * 2
                + usize::from(is_odd);
            // If the second operand is the larger, it is its exponent that the sum's may differ from.
            let moves_exponent = is_odd != (difference < 0 && difference % 2 != 0);
            let spot = blind_spot(difference.unsigned_abs(), subtracts, moves_exponent);
            words[layout::SUMS + index / 8] |= u64::from(spot) << (8 * (index % 8));
        }
    }
}

/// How many eighths of the last place beyond a tie Microsoft's single addition still takes for a
/// tie, when bits were shifted out below those: see `basc_num::single`.
fn blind_spot(distance: u32, subtracts: bool, moves_exponent: bool) -> u8 {
    match (subtracts, moves_exponent) {
        _ if distance < 3 => 0,
        (false, false) => 0,
        (false, true) => 1,
        (true, false) if distance < 16 => 2,
        (true, true) if distance < 8 => 4,
        (true, _) => DISTANT,
    }
}
