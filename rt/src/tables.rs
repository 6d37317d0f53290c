//! The constants that inline arithmetic reads from the block of words, where they cost no register.

use crate::layout;

/// The mask that leaves a single's product its three guard bits.
const PRODUCT_MASK: u64 = !((1 << 26) - 1);
/// The fields of the singles that are far from overflow and underflow. A sum there does not depend
/// on whether its operands were in range.
const MODERATE: std::ops::RangeInclusive<isize> = 894 + 28..=894 + 228;
/// Larger than any blind spot, whatever is added to it.
const EVERYTHING: i32 = 64;
/// The largest gap between exponents at which the smaller operand can change a sum.
const WIDEST_GAP: isize = 24;

/// Does nothing the second time.
pub(crate) fn fill(words: &mut [u64]) {
    if std::mem::replace(&mut words[layout::PRODUCT_MASK], PRODUCT_MASK) != 0 {
        return;
    }
    #[cfg(target_arch = "x86_64")]
    {
        use std::is_x86_feature_detected as has;
        let has_all = has!("avx2") && has!("fma") && has!("bmi1") && has!("bmi2") && has!("lzcnt");
        words[layout::HAS_AVX2] = has_all.into();
    }
    let powers = std::iter::successors(Some(1_u64), |power| power.checked_mul(10));
    words[layout::POWERS_OF_TEN..].iter_mut().zip(powers).for_each(|(word, power)| *word = power);

    let mut set = |table: usize, index: isize, entry: i32| {
        let half = (2 * table).wrapping_add_signed(index);
        words[half / 2] |= u64::from(entry as u32) << (half % 2 * 32);
    };
    for field in (0..4096).filter(|field| !MODERATE.contains(&(field & 0x7FF))) {
        set(layout::EXTREMES, field, EVERYTHING);
    }
    for signs in -2..=3_isize {
        for gap in -WIDEST_GAP..=WIDEST_GAP {
            let index = signs * 2048 - gap;
            if (-4096..6144).contains(&index) {
                set(layout::GAPS, index, share(gap, signs % 2 != 0));
            }
        }
    }
}

/// An operand's share of its sum's blind spot (see `basc_num::single`), by how far the sum's
/// exponent is above its own. The two shares add up to the blind spot in eighths of the last place:
/// 1 after a carry, 2 in a difference, 4 if that is normalised, and at most 0 if there is none.
fn share(gap: isize, opposes_sum: bool) -> i32 {
    match (opposes_sum, gap) {
        (false, -1 | 4..) => 1,
        (false, 0) => -1,
        (false, _) => 0,
        // The original drops this operand from a power of two, although it is over half a place.
        (true, WIDEST_GAP) => EVERYTHING,
        (true, 4..) => 3,
        (true, _) => -4,
    }
}
