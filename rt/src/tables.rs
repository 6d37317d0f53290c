//! The constants that inline arithmetic reads from the block of words, where they cost no register.

use crate::layout;

/// The mask that leaves a single's product its three guard bits.
const PRODUCT_MASK: u64 = !((1 << 26) - 1);
/// The fields of the singles that are far from overflow and underflow. A sum there does not depend
/// on whether its operands were in range.
const MODERATE: std::ops::RangeInclusive<isize> = 894 + 28..=894 + 228;
/// An eighth of a single's last place, as the tables count it.
pub const EIGHTH: i64 = 1 << 28;
/// Larger than any blind spot, whatever is added to it.
const EVERYTHING: i64 = 64;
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

    words[layout::EXTREMES..layout::GAPS].fill((EVERYTHING * EIGHTH) as u64);
    for field in MODERATE.flat_map(|exponent| [exponent, exponent + 2048]) {
        words[layout::EXTREMES + 4095 - field as usize] = 0;
    }
    for (signs, gap) in (-2..=3).flat_map(|it| (-WIDEST_GAP..=WIDEST_GAP).map(move |gap| (it, gap)))
    {
        if let index @ 0..10240 = 4095 + signs * 2048 - gap {
            words[layout::GAPS + index as usize] = (share(gap, signs % 2 != 0) * EIGHTH) as u64;
        }
    }
}

/// An operand's share of its sum's blind spot (see `basc_num::single`), by how far the sum's
/// exponent is above its own. The two shares add up to the blind spot in eighths of the last place:
/// 1 after a carry, 2 in a difference, 4 if that is normalised, and at most 0 if there is none.
fn share(gap: isize, opposes_sum: bool) -> i64 {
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
