//! Microsoft's 56-bit double, in integer code that follows `basc_num::double`.

use basc_frontend::ir::Ty;
use basc_num::{Format, Function, Operator};
use basc_rt::abi::slow_paths;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::binary::BIAS;
use crate::calls::{Exits, Fallback};
use crate::function::Emitter;

const SIGN: i64 = i64::MIN;

/// `n`, if the double is 2^n.
fn doublings(bits: u64) -> Option<i64> {
    (bits << 9 == 0 && bits as i64 > 0).then(|| (bits >> 55) as i64 - 129)
}

impl Emitter<'_, '_> {
    pub(super) fn double(
        &mut self,
        operator: Operator,
        a: Value,
        b: Value,
        slow: &Fallback,
    ) -> Value {
        let [left, right] = [a, b].map(|it| self.constants.get(&it).and_then(|&it| doublings(it)));
        let scaling = match operator {
            Operator::Mul => right.map(|it| (a, it)).or(left.map(|it| (b, it))),
            _ => right.map(|it| (a, -it)),
        };
        match (operator, scaling) {
            (Operator::Add, _) => self.inline(slow, |it, exits| it.double_sum(a, b, exits)),
            (Operator::Sub, _) => self.inline(slow, |it, exits| {
                let negated = it.xor(b, SIGN);
                it.double_sum(a, negated, exits)
            }),
            (_, Some((x, places))) => self.inline(slow, |it, exits| {
                let (is_zero, exponent) = (it.test(IntCC::Equal, x, 0), it.double_exponent(x));
                it.finish_if(is_zero, exits, |_| x);
                it.require_within(exponent, 1.max(1 - places), 255.min(255 - places), exits.slow);
                it.add(x, places << 55)
            }),
            (Operator::Mul, _) => self.inline(slow, |it, exits| it.double_product(a, b, exits)),
            _ => self.call(&slow_paths::DOUBLE_QUOTIENT, &[a, b]),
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

    /// The original's odd sticky bit decides only whether a sum is a tie. So this cuts the smaller
    /// operand short and rounds to even, and leaves the ties that a cut may have made.
    fn double_sum(&mut self, a: Value, b: Value, exits: Exits) -> Value {
        let (size_a, size_b) = (self.shift_left(a, 1), self.shift_left(b, 1));
        let swaps = self.b.ins().icmp(IntCC::UnsignedLessThan, size_a, size_b);
        let (large, signs) = (self.b.ins().select(swaps, b, a), self.b.ins().bxor(a, b));
        let small = self.b.ins().bxor(signs, large);
        let (top, small_exponent) = (self.shift_right(large, 55), self.double_exponent(small));
        let exponent = self.and(top, 0xFF);
        // From here no cancellation underflows, and a zero is too distant to count.
        let lowered = self.add(exponent, -64);
        let is_extreme = self.test(IntCC::UnsignedGreaterThan, lowered, 253 - 64);
        self.finish_if(is_extreme, exits, |it| {
            it.divert(exponent, exits.slow);
            it.int(0)
        });
        let distance = self.b.ins().isub(exponent, small_exponent);
        let vanishes = self.test(IntCC::UnsignedGreaterThan, distance, 56);
        self.finish_if(vanishes, exits, |_| large);

        // The signs are too random to branch on.
        let [mantissa, addend] = [large, small].map(|operand| {
            let guarded = self.guarded(operand);
            self.shift_right(guarded, 1)
        });
        let (aligned, flips) =
            (self.b.ins().ushr(addend, distance), self.shift_right_signed(signs, 63));
        let (flipped, mantissa) =
            (self.b.ins().bxor(aligned, flips), self.b.ins().isub(mantissa, flips));
        let sum = self.b.ins().iadd(mantissa, flipped);
        let cancels = self.test(IntCC::Equal, sum, 0);
        self.finish_if(cancels, exits, |_| sum);
        let shift = self.b.ins().clz(sum);
        let normal = self.b.ins().ishl(sum, shift);
        let normal = self.shift_right(normal, 1);

        // This is 6 for a tie and else huge, and only beyond 6 places are bits cut off.
        let guard_bits = self.shift_left(normal, 57);
        let safe_distance = self.xor(guard_bits, SIGN | 6);
        let is_certain = self.b.ins().icmp(IntCC::UnsignedLessThanOrEqual, distance, safe_distance);
        self.require(is_certain, exits.slow);
        let (last, below_half) = (self.shift_right(normal, 7), self.add(normal, 0x3F));
        let odd = self.and(last, 1);
        let raised = self.b.ins().iadd(below_half, odd);
        // The hidden bit adds one to the exponent, as may a carry.
        let (rounded, top) = (self.shift_right(raised, 7), self.b.ins().isub(top, shift));
        let top = self.shift_left(top, 55);
        self.b.ins().iadd(top, rounded)
    }

    fn double_product(&mut self, a: Value, b: Value, exits: Exits) -> Value {
        let (smaller, zero) = (self.b.ins().umin(a, b), self.int(0));
        let is_zero = self.test(IntCC::Equal, smaller, 0);
        self.finish_if(is_zero, exits, |_| zero);
        let (exponent_a, exponent_b) = (self.double_exponent(a), self.double_exponent(b));
        let exponents = self.b.ins().iadd(exponent_a, exponent_b);
        self.require_within(exponents, 130, 129 + 253, exits.slow);
        let (x, y) = (self.guarded(a), self.guarded(b));
        let high = self.b.ins().umulhi(x, y);
        let is_normal = self.shift_right(high, 63);
        // The mantissa and its first guard bit.
        let (cut, signs) = (self.shift_right(high, 6), self.b.ins().bxor(a, b));
        let halves = self.b.ins().ushr(cut, is_normal);
        let (exponent, sign) = (self.b.ins().iadd(exponents, is_normal), self.and(signs, SIGN));
        let exponent = self.add(exponent, -130);
        let exponent = self.shift_left(exponent, 55);
        let (top, raised) = (self.b.ins().bor(sign, exponent), self.add(halves, 1));
        let rounded = self.shift_right(raised, 1);
        let product = self.b.ins().iadd(top, rounded);

        // That rounded a half up. Only a product that ends in zeros can be a tie.
        let low = self.and(high, 0x3F);
        let may_be_tie = self.test(IntCC::Equal, low, 0);
        self.finish_if(may_be_tie, exits, |it| {
            let (rest, dropped) = (it.b.ins().imul(x, y), it.b.ins().band(cut, is_normal));
            let (rest, ending) = (it.b.ins().bor(rest, dropped), it.and(halves, 3));
            let not_even_tie = it.xor(ending, 1);
            let stays = it.b.ins().bor(rest, not_even_tie);
            let lowered = it.add(product, -1);
            it.b.ins().select(stays, product, lowered)
        });
        product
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
