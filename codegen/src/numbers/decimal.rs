//! The BCD formats, as `coefficient << 8 | exponent`. A result that is exact and fits is the same
//! in every original, so only those are inline.

use basc_frontend::ir::Ty;
use basc_num::decimal::{SAFE_EXPONENTS, unpack};
use basc_num::{Format, Function, Operator, Rounding};
use basc_rt::abi::slow_paths;
use basc_rt::layout;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::fallback;
use crate::calls::{Exits, Fallback};
use crate::function::Emitter;

/// Fourteen digits can be scaled by this many more within 64 bits.
const MOST_SCALING: i64 = 4;

impl Emitter<'_, '_> {
    pub(super) fn decimal(
        &mut self,
        operator: Operator,
        format: Format,
        a: Value,
        b: Value,
        slow: &Fallback,
    ) -> Value {
        let most = 10_i64.pow(format.digits()) - 1;
        let places = self.constants.get(&b).and_then(|&bits| power_of_ten(bits));
        match (operator, places) {
            (Operator::Add | Operator::Sub, _) => self.inline(slow, |it, exits| {
                let combine = |it: &mut Self, x, y| {
                    if operator == Operator::Add {
                        it.b.ins().iadd(x, y)
                    } else {
                        it.b.ins().isub(x, y)
                    }
                };
                let general = it.new_block(false);
                let addend = it.at_exponent_of(a, b, most, general);
                let packed = combine(it, a, addend);
                it.require_within(packed, -most << 8, most << 8 | 0xFF, exits.slow);
                it.jump(exits.done, &[packed]);

                it.b.switch_to_block(general);
                let [x, y, exponent] = it.align(a, b, Some(most), exits);
                let result = combine(it, x, y);
                it.pack(result, exponent, most, exits)
            }),
            (Operator::Mul, _) => self.inline(slow, |it, exits| {
                let ([x, ex], [y, ey]) = (it.unpack(a), it.unpack(b));
                let (product, overflows) = it.b.ins().smul_overflow(x, y);
                it.divert(overflows, exits.slow);
                let exponent = it.b.ins().iadd(ex, ey);
                it.pack(product, exponent, most, exits)
            }),
            (_, Some(places)) => self.inline(slow, |it, exits| {
                let [x, exponent] = it.unpack(a);
                let exponent = it.add(exponent, -places);
                it.pack(x, exponent, most, exits)
            }),
            _ => self.fall_back(slow),
        }
    }

    /// The coefficient and the exponent.
    fn unpack(&mut self, number: Value) -> [Value; 2] {
        let low = self.b.ins().ireduce(I8, number);
        [self.shift_right_signed(number, 8), self.b.ins().sextend(I64, low)]
    }

    fn pack(&mut self, coefficient: Value, exponent: Value, most: i64, exits: Exits) -> Value {
        self.require_within(coefficient, -most, most, exits.slow);
        // Well inside the range, even the exponents of the operands are no cause for a fault.
        let (low, high) = (SAFE_EXPONENTS.start() / 2, SAFE_EXPONENTS.end() / 2);
        self.require_within(exponent, low.into(), high.into(), exits.slow);
        let (high, low) = (self.shift_left(coefficient, 8), self.and(exponent, 0xFF));
        self.b.ins().bor(high, low)
    }

    fn power_of_ten(&mut self, exponent: Value) -> Value {
        let offset = self.shift_left(exponent, 3);
        let address = self.b.ins().iadd(self.base, offset);
        self.read(address, 8 * layout::POWERS_OF_TEN as i32)
    }

    /// The usual case: `b` has the exponent of `a`, or is a constant that is coarser. Gives its
    /// coefficient at that exponent, shifted up. The exponent is then a safe one.
    fn at_exponent_of(&mut self, a: Value, b: Value, most: i64, otherwise: Block) -> Value {
        let constant = self.constants.get(&b).map(|&bits| unpack(bits));
        let Some((y @ 1.., ey @ -8..=8)) = constant else {
            let differences = self.b.ins().bxor(a, b);
            // From -32 to 31, adding 32 leaves an exponent's top two bits clear.
            let lifted = self.add(a, 32);
            let extremes = self.and(lifted, 0xC0);
            let faults = self.b.ins().bor(differences, extremes);
            let faults = self.b.ins().ireduce(I8, faults);
            self.divert(faults, otherwise);
            return self.and(b, !0xFF);
        };
        let ([_, ex], ey, y_shifted) = (self.unpack(a), self.int(ey.into()), self.int(y << 8));
        let places = self.b.ins().isub(ey, ex);
        self.require_within(places, 0, (most / y).max(1).ilog10().into(), otherwise);
        let power = self.power_of_ten(places);
        self.b.ins().imul(power, y_shifted)
    }

    /// Both coefficients at the smaller exponent, and that exponent. Neither may pass `most`.
    fn align(&mut self, a: Value, b: Value, most: Option<i64>, exits: Exits) -> [Value; 3] {
        let ([x, ex], [y, ey]) = (self.unpack(a), self.unpack(b));
        let [aligned, scale_x, scale_y] = [(); 3].map(|()| self.new_block(false));
        let results = [(); 3].map(|()| self.b.append_block_param(aligned, I64));
        let is_x_coarser = self.b.ins().icmp(IntCC::SignedGreaterThan, ex, ey);
        self.b.ins().brif(is_x_coarser, scale_x, &[], scale_y, &[]);
        for (block, coefficient, coarse, fine) in [(scale_x, x, ex, ey), (scale_y, y, ey, ex)] {
            self.b.switch_to_block(block);
            let places = self.b.ins().isub(coarse, fine);
            self.require_within(places, 0, MOST_SCALING, exits.slow);
            let power = self.power_of_ten(places);
            let scaled = self.b.ins().imul(coefficient, power);
            most.inspect(|&most| self.require_within(scaled, -most, most, exits.slow));
            self.jump(
                aligned,
                &if block == scale_x { [scaled, y, fine] } else { [x, scaled, fine] },
            );
        }
        self.b.switch_to_block(aligned);
        results
    }

    /// An integer with the sign of `a - b`.
    pub(super) fn decimal_difference(&mut self, a: Value, b: Value) -> Value {
        let slow = Fallback {
            builtin: &slow_paths::COMPARE_DECIMALS,
            selector: None,
            operands: &[a, b],
            ty: Ty::Int,
        };
        match self.constants.get(&b) {
            Some(0) => self.shift_right_signed(a, 8),
            _ if !self.source.is_hot => self.fall_back(&slow),
            _ => self.inline(&slow, |it, exits| {
                let general = it.new_block(false);
                let subtrahend = it.at_exponent_of(a, b, 10_i64.pow(14), general);
                let minuend = it.and(a, !0xFF);
                let difference = it.b.ins().isub(minuend, subtrahend);
                it.jump(exits.done, &[difference]);

                it.b.switch_to_block(general);
                let [x, y, _] = it.align(a, b, None, exits);
                it.b.ins().isub(x, y)
            }),
        }
    }

    pub(super) fn decimal_sign(&mut self, function: Function, x: Value) -> Value {
        let (high, exponent) = (self.and(x, !0xFF), self.and(x, 0xFF));
        let high = if function == Function::Abs {
            self.b.ins().iabs(high)
        } else {
            self.b.ins().ineg(high)
        };
        self.b.ins().bor(high, exponent)
    }

    /// The value of a number that is spelled with exponent 0.
    pub(super) fn whole_coefficient(&mut self, x: Value, exits: Exits) -> Value {
        let exponent = self.and(x, 0xFF);
        self.divert(exponent, exits.slow);
        self.shift_right_signed(x, 8)
    }

    /// `INT(a / b + c)`. With short constants for `b` and `c` it is one integer division: see
    /// `basc_num::decimal::floor_of_quotient_plus`.
    pub(super) fn rounded_quotient(
        &mut self,
        format: Format,
        rounding: Rounding,
        operands: [Value; 3],
    ) -> Value {
        const MOST_PLACES: i64 = 8;
        let slow = fallback(
            &slow_paths::ROUNDED_QUOTIENT,
            format,
            rounding as u8,
            &operands,
            Ty::Number(format),
        );
        let [_, b, c] = operands.map(|it| self.constants.get(&it).map(|&bits| unpack(bits)));
        let (Some((y @ 1..100_000, 0)), Some((z @ 0..1000, ez @ -3..=0)), true) =
            (b, c, self.source.is_hot)
        else {
            return self.fall_back(&slow);
        };
        let most = 10_i64.pow(format.digits() - 2) - 1;
        self.inline(&slow, |it, exits| {
            let [x, ex] = it.unpack(operands[0]);
            it.require_within(ex, -MOST_PLACES, 0, exits.slow);
            let (own_places, least_places) = (it.b.ins().ineg(ex), it.int((-ez).into()));
            let places = it.b.ins().smax(own_places, least_places);
            let [dividend, addend, denominator] =
                [(x, ex), (it.int(y * z), it.int(ez.into())), (it.int(y), it.int(0))].map(
                    |(coefficient, exponent)| {
                        let exponent = it.b.ins().iadd(places, exponent);
                        let power = it.power_of_ten(exponent);
                        it.b.ins().imul(coefficient, power)
                    },
                );
            it.require_within(dividend, 0, most, exits.slow);
            it.require_within(addend, 0, most, exits.slow);
            let numerator = it.b.ins().iadd(dividend, addend);
            let quotient = it.b.ins().udiv(numerator, denominator);
            it.shift_left(quotient, 8)
        })
    }
}

/// `n`, if the number is 10^n.
fn power_of_ten(bits: u64) -> Option<i64> {
    let (coefficient, exponent) = unpack(bits);
    let zeros = coefficient.checked_ilog10().filter(|&zeros| 10_i64.pow(zeros) == coefficient)?;
    Some(i64::from(zeros) + i64::from(exponent)).filter(|places| places.abs() < 16)
}
