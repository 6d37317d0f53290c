//! Microsoft's 56-bit double, in integer code that follows `basc_num::double`.

use basc_frontend::ir::Ty;
use basc_num::{Format, Function, Operator};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::binary::BIAS;
use crate::calls::{Exits, Fallback};
use crate::function::Emitter;

const SIGN: i64 = i64::MIN;

impl Emitter<'_, '_> {
    pub(super) fn double(
        &mut self,
        operator: Operator,
        a: Value,
        b: Value,
        slow: &Fallback,
    ) -> Value {
        let halvings =
            self.constants.get(&b).filter(|&&bits| bits != 0 && bits << 9 == 0 && bits as i64 > 0);
        match (operator, halvings.map(|bits| (bits >> 55) as i64 - 129)) {
            (Operator::Add, _) => self.inline(slow, |it, exits| it.double_sum(a, b, exits)),
            (Operator::Sub, _) => self.inline(slow, |it, exits| {
                let negated = it.double_sign(Function::Neg, b);
                it.double_sum(a, negated, exits)
            }),
            (Operator::Mul, _) => self.inline(slow, |it, exits| it.double_product(a, b, exits)),
            (_, Some(places)) => self.inline(slow, |it, exits| {
                let exponent = it.double_exponent(a);
                it.require_within(exponent, 1.max(1 + places), 255.min(255 + places), exits.slow);
                it.add(a, (-places) << 55)
            }),
            _ => self.fall_back(slow),
        }
    }

    fn double_exponent(&mut self, x: Value) -> Value {
        let size = self.shift_left(x, 1);
        self.shift_right(size, 56)
    }

    /// The mantissa with its hidden bit, followed by a guard byte.
    fn guarded(&mut self, x: Value) -> Value {
        let shifted = self.shift_left(x, 8);
        self.or(shifted, SIGN)
    }

    fn double_sum(&mut self, a: Value, b: Value, exits: Exits) -> Value {
        let (size_a, size_b) = (self.shift_left(a, 1), self.shift_left(b, 1));
        let swaps = self.b.ins().icmp(IntCC::UnsignedLessThan, size_a, size_b);
        let (large, small) = (self.b.ins().select(swaps, b, a), self.b.ins().select(swaps, a, b));
        let (exponent, small_exponent) = (self.double_exponent(large), self.double_exponent(small));
        let is_zero = self.test(IntCC::Equal, small_exponent, 0);
        self.finish_if(is_zero, exits, |_| large);
        let distance = self.b.ins().isub(exponent, small_exponent);
        self.require_within(distance, 0, 56, exits.slow);
        let aligned = self.align_double(small, distance);

        // Both cases are computed: the signs are too random to branch on.
        let (mantissa, signs) = (self.guarded(large), self.b.ins().bxor(a, b));
        let sum = self.b.ins().iadd(mantissa, aligned);
        let carries = self.b.ins().icmp(IntCC::UnsignedLessThan, sum, mantissa);
        let carry = self.b.ins().uextend(I64, carries);
        let (sum, raised) = (self.b.ins().ushr(sum, carry), self.b.ins().iadd(exponent, carry));
        let difference = self.b.ins().isub(mantissa, aligned);
        let (exactly_cancels, zero) = (self.test(IntCC::Equal, signs, SIGN), self.int(0));
        self.finish_if(exactly_cancels, exits, |_| zero);
        let shift = self.b.ins().clz(difference);
        let (difference, lowered) =
            (self.b.ins().ishl(difference, shift), self.b.ins().isub(exponent, shift));
        let subtracts = self.test(IntCC::SignedLessThan, signs, 0);
        let mantissa = self.b.ins().select(subtracts, difference, sum);
        let exponent = self.b.ins().select(subtracts, lowered, raised);
        self.pack_double(large, exponent, mantissa, exits)
    }

    /// Shifts as the original does: by bytes, of which it keeps only bit 5 as the sticky bit, and
    /// then by bits, each of which sets bit 5 for good if it passes there.
    fn align_double(&mut self, small: Value, distance: Value) -> Value {
        let (mantissa, whole_bytes, places) =
            (self.guarded(small), self.and(distance, !7), self.and(distance, 7));
        let shifted = self.b.ins().ushr(mantissa, whole_bytes);
        let restored = self.b.ins().ishl(shifted, whole_bytes);
        let lost = self.b.ins().bxor(mantissa, restored);
        let lost = self.and(lost, 0x2020_2020_2020_2020);
        let sticky = self.choose(lost, 0x20, 0);
        let shifted = self.b.ins().bor(shifted, sticky);

        let above = self.and(shifted, !0x1F);
        let negated = self.b.ins().ineg(above);
        let (from_lowest_set, first) = (self.b.ins().bor(above, negated), self.int(0x40));
        let passing = self.b.ins().ishl(first, places);
        let passing = self.add(passing, -1);
        let set = self.b.ins().band(from_lowest_set, passing);
        let marked = self.b.ins().bor(shifted, set);
        self.b.ins().ushr(marked, places)
    }

    fn double_product(&mut self, a: Value, b: Value, exits: Exits) -> Value {
        let (smaller, zero) = (self.b.ins().umin(a, b), self.int(0));
        let is_zero = self.test(IntCC::Equal, smaller, 0);
        self.finish_if(is_zero, exits, |_| zero);
        let (x, y) = (self.guarded(a), self.guarded(b));
        let (high, low) = (self.b.ins().umulhi(x, y), self.b.ins().imul(x, y));
        let is_inexact = self.test(IntCC::NotEqual, low, 0);
        let sticky = self.b.ins().uextend(I64, is_inexact);
        let (is_normal, high) = (self.shift_right(high, 63), self.b.ins().bor(high, sticky));
        let doubled = self.b.ins().iadd(high, high);
        let mantissa = self.b.ins().select(is_normal, high, doubled);
        let (exponent_a, exponent_b) = (self.double_exponent(a), self.double_exponent(b));
        let exponent = self.b.ins().iadd(exponent_a, exponent_b);
        let exponent = self.add(exponent, -129);
        let (exponent, signs) = (self.b.ins().iadd(exponent, is_normal), self.b.ins().bxor(a, b));
        self.pack_double(signs, exponent, mantissa, exits)
    }

    /// Rounds to even, whatever the mantissa's top bit. A carry runs into the exponent.
    fn pack_double(
        &mut self,
        sign: Value,
        exponent: Value,
        mantissa: Value,
        exits: Exits,
    ) -> Value {
        self.require_within(exponent, 1, 254, exits.slow);
        let (fraction, last) = (self.and(mantissa, !SIGN), self.shift_right(mantissa, 8));
        let (raised, odd) = (self.add(fraction, 0x7F), self.and(last, 1));
        let raised = self.b.ins().iadd(raised, odd);
        let (rounded, exponent, sign) =
            (self.shift_right(raised, 8), self.shift_left(exponent, 55), self.and(sign, SIGN));
        let top = self.b.ins().bor(sign, exponent);
        self.b.ins().iadd(top, rounded)
    }

    pub(super) fn double_sign(&mut self, function: Function, x: Value) -> Value {
        if function == Function::Abs {
            return self.and(x, !SIGN);
        }
        let negated = self.xor(x, SIGN);
        self.b.ins().select(x, negated, x)
    }

    /// An integer that orders as the double does.
    pub(super) fn double_key(&mut self, x: Value) -> Value {
        let sign = self.shift_right_signed(x, 63);
        let flips = self.shift_right(sign, 1);
        self.b.ins().bxor(x, flips)
    }

    /// From an `f64` within the double's range.
    pub(super) fn widen_to_double(&mut self, x: Value) -> Value {
        let bits = self.word_of(x);
        let (unbiased, sign) = (self.add(bits, -BIAS << 52), self.and(bits, SIGN));
        let magnitude = self.shift_left(unbiased, 3);
        let double = self.b.ins().bor(magnitude, sign);
        self.b.ins().select(bits, double, bits)
    }

    pub(super) fn narrow_double(&mut self, x: Value, exits: Exits) -> Value {
        let (magnitude, sign) = (self.and(x, !SIGN), self.and(x, SIGN));
        let cut = self.shift_right(magnitude, 3);
        let biased = self.add(cut, BIAS << 52);
        let bits = self.b.ins().bor(biased, sign);
        let bits = self.b.ins().select(x, bits, x);
        let number = self.number_in(bits, Ty::Number(Format::Single));
        let rounded = self.round_single_half_away(number);
        let bits = self.word_of(rounded);
        self.require_in_range(bits, 0, exits);
        rounded
    }
}
