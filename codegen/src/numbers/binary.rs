//! The formats that an `f64` holds: Microsoft's 24-bit single, and TDL's 40 bits.
//!
//! The hardware computes, and integer code on the result's bits rounds as the original did.
//! `basc_num::single` and `basc_num::tdl` explain why each rule is the original's.

use basc_frontend::ir::Ty;
use basc_num::{Format, Operator};
use basc_rt::abi::slow_paths::ARITHMETIC;
use basc_rt::{layout, tables::EIGHTH};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F32, F64, I32, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};

use super::fallback;
use crate::calls::{Exits, Fallback};
use crate::function::Emitter;

/// The runtime's tables never change.
const CONSTANT: MemFlagsData = MemFlagsData::trusted().with_readonly().with_can_move();
const FLOAT: Ty = Ty::Number(Format::Single);
/// The last place of a single and of a TDL number, in the bits of an `f64`.
const SINGLE_UNIT: i64 = 1 << 29;
const TDL_UNIT: i64 = 1 << 13;
/// What to add to an exponent byte to get the exponent field of an `f64`.
pub(super) const BIAS: i64 = 894;

impl Emitter<'_, '_> {
    pub(super) fn single(
        &mut self,
        operator: Operator,
        a: Value,
        b: Value,
        slow: &Fallback,
    ) -> Value {
        let exact = self.hardware(operator, a, b);
        let is_scaling = |it| self.constants.get(&it).is_some_and(|bits| bits << 12 == 0);
        match operator {
            Operator::Add | Operator::Sub => {
                let fast = |it: &mut Self, exits| {
                    it.leave_if_blind(operator, a, b, exact, exits);
                    let (a, b) = (it.twin(a), it.twin(b));
                    it.hardware(operator, a, b)
                };
                self.inline_narrow(fast, |it| {
                    let operands = &[a, b].map(|operand| it.checked(operand));
                    it.fall_back(&Fallback { operands, ..*slow })
                })
            }
            _ if is_scaling(b) || operator == Operator::Mul && is_scaling(a) => {
                self.inline(slow, |it, exits| {
                    let bits = it.word_of(exact);
                    it.require_in_range(bits, 0, exits);
                    exact
                })
            }
            _ if self.is_only_added => {
                let narrow = self.narrowed(operator, exact);
                let product = self.b.ins().fpromote(F64, narrow);
                self.twins.insert(product, narrow);
                self.unchecked.insert(product, [a, b]);
                product
            }
            _ => {
                let fast = |it: &mut Self, exits| {
                    let narrow = it.narrowed(operator, exact);
                    it.require_moderate(narrow, exact, exits);
                    narrow
                };
                self.inline_narrow(fast, |it| it.fall_back(slow))
            }
        }
    }

    /// Rounds a product or a quotient. The original's product has three guard bits and no sticky bit.
    fn narrowed(&mut self, operator: Operator, exact: Value) -> Value {
        let mask = self.b.ins().load(F64, CONSTANT, self.base, 8 * layout::PRODUCT_MASK as i32);
        let seen = if operator == Operator::Mul { self.b.ins().band(exact, mask) } else { exact };
        self.b.ins().fdemote(F32, seen)
    }

    /// Makes an unchecked product again, with all its faults.
    fn checked(&mut self, operand: Value) -> Value {
        let Some(factors) = self.unchecked.get(&operand).copied() else { return operand };
        self.fall_back(&fallback(&ARITHMETIC, Format::Single, Operator::Mul as u8, &factors, FLOAT))
    }

    pub(super) fn hardware(&mut self, operator: Operator, a: Value, b: Value) -> Value {
        match operator {
            Operator::Add => self.b.ins().fadd(a, b),
            Operator::Sub => self.b.ins().fsub(a, b),
            Operator::Mul => self.b.ins().fmul(a, b),
            _ => self.b.ins().fdiv(a, b),
        }
    }

    /// In 32 bits, where it is one instruction.
    fn scale_and_add(&mut self, word: Value, shift: i64, addend: u32) -> Value {
        let (shifted, addend) =
            (self.shift_left(word, shift), self.b.ins().iconst(I32, i64::from(addend)));
        self.b.ins().iadd(shifted, addend)
    }

    /// Goes on if a result is far from overflow and underflow. Zero is finished.
    fn require_moderate(&mut self, narrow: Value, exact: Value, exits: Exits) {
        let bits = self.b.ins().bitcast(I32, MemFlagsData::new(), narrow);
        // Without its sign, an `f32` has its exponent in the top byte.
        let above_least = self.scale_and_add(bits, 1, (3_u32 << 24).wrapping_neg());
        let span = self.b.ins().iconst(I32, (253 - 3) << 24);
        let is_extreme = self.b.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, above_least, span);
        self.finish_if(is_extreme, exits, |it| it.zero_or_slow(exact, exits));
    }

    fn zero_or_slow(&mut self, exact: Value, exits: Exits) -> Value {
        let size = self.size_of(exact);
        self.divert(size, exits.slow);
        self.bits(0, FLOAT)
    }

    /// The bits without the sign. Cold code starts from these, and so holds no register of the hot.
    fn size_of(&mut self, number: Value) -> Value {
        let size = self.b.ins().fabs(number);
        self.word_of(size)
    }

    /// Finishes the few sums that the original takes for a tie although they are beyond one, and
    /// those of extreme size. As a branch this stays off the chain of dependent results.
    fn leave_if_blind(&mut self, operator: Operator, a: Value, b: Value, sum: Value, exits: Exits) {
        // The last place and three guard bits. An odd mantissa is beyond any blind spot.
        let bits = self.word_of(sum);
        let low = self.b.ins().ireduce(I32, bits);
        let beyond_tie = self.scale_and_add(low, 2, (-4 * EIGHTH) as u32);
        let (beyond_tie, complement) =
            (self.b.ins().uextend(I64, beyond_tie), self.b.ins().bnot(bits));
        let origin = self.entry_for(self.base, complement);
        let mut blind_spot = self.b.ins().load(I64, CONSTANT, origin, 8 * layout::EXTREMES as i32);
        let of_subtrahend = if operator == Operator::Sub { 2048 } else { 0 };
        for (operand, table) in [(a, layout::GAPS), (b, layout::GAPS + of_subtrahend)] {
            let bits = self.word_of(operand);
            let entry = self.entry_for(origin, bits);
            let share = self.b.ins().load(I64, CONSTANT, entry, 8 * table as i32);
            blind_spot = self.b.ins().iadd(blind_spot, share);
        }
        let is_blind = self.b.ins().icmp(IntCC::SignedLessThan, beyond_tie, blind_spot);
        self.finish_if(is_blind, exits, |it| it.blind_sum([a, b], sum, blind_spot, exits));
    }

    /// Indexes a table by the field of some bits.
    fn entry_for(&mut self, table: Value, bits: Value) -> Value {
        let field = self.shift_right(bits, 52);
        let offset = self.shift_left(field, 3);
        self.b.ins().iadd(table, offset)
    }

    fn blind_sum(&mut self, operands: [Value; 2], sum: Value, width: Value, exits: Exits) -> Value {
        let is_extreme = self.test(IntCC::UnsignedGreaterThan, width, 4 * EIGHTH);
        self.finish_if(is_extreme, exits, |it| {
            // A tiny product may cancel only because it was badly rounded.
            if let Some(&product) =
                operands.iter().find(|operand| it.unchecked.contains_key(operand))
            {
                it.zero_or_slow(product, exits);
            }
            it.zero_or_slow(sum, exits)
        });
        // Far apart, what the original leaves below its sticky bit can reach the result.
        let [exponent_a, exponent_b] = operands.map(|operand| {
            let size = self.size_of(operand);
            self.shift_right(size, 52)
        });
        let difference = self.b.ins().isub(exponent_a, exponent_b);
        let distance = self.b.ins().iabs(difference);
        let reach = self.b.ins().imul(distance, width);
        self.require_within(reach, 0, 31 * EIGHTH, exits.slow);
        // With nothing below the guard bits the original sees them all.
        let size = self.size_of(sum);
        let (is_sticky, dropped) =
            (self.and(size, SINGLE_UNIT / 8 - 1), self.and(size, SINGLE_UNIT - 1));
        let is_tie = self.test(IntCC::Equal, dropped, SINGLE_UNIT / 2);
        let (if_exact, none) = (self.choose(is_tie, 0, SINGLE_UNIT), self.int(0));
        let (cut, increment) =
            (self.and(size, -SINGLE_UNIT), self.b.ins().select(is_sticky, none, if_exact));
        let rounded = self.b.ins().iadd(cut, increment);
        let rounded = self.number_in(rounded, FLOAT);
        self.b.ins().fcopysign(rounded, sum)
    }

    pub(super) fn round_single_half_away(&mut self, number: Value) -> Value {
        let bits = self.word_of(number);
        let rounded = self.round_half_away(bits, SINGLE_UNIT);
        self.number_in(rounded, FLOAT)
    }

    fn round_half_away(&mut self, bits: Value, unit: i64) -> Value {
        let raised = self.add(bits, unit / 2);
        self.and(raised, -unit)
    }

    /// Goes on if the exponent byte is at least `margin` from its range's ends. Zero is finished.
    pub(super) fn require_in_range(&mut self, bits: Value, margin: i64, exits: Exits) {
        let field = self.shift_right(bits, 52);
        let exponent = self.and(field, 0x7FF);
        let (is_usual, unusual) = (
            self.is_within(exponent, BIAS + 1 + margin, BIAS + 255 - margin),
            self.new_block(true),
        );
        let (usual, zero) = (self.new_block(false), self.bits(0, FLOAT));
        self.b.ins().brif(is_usual, usual, &[], unusual, &[]);
        self.b.switch_to_block(unusual);
        self.b.ins().brif(exponent, exits.slow, &[], exits.done, &[zero.into()]);
        self.b.switch_to_block(usual);
    }

    pub(super) fn tdl(&mut self, operator: Operator, a: Value, b: Value, exits: Exits) -> Value {
        let exact = match operator {
            Operator::Add => self.tdl_sum(a, b),
            Operator::Sub => {
                let negated = self.b.ins().fneg(b);
                self.tdl_sum(a, negated)
            }
            _ => self.hardware(operator, a, b),
        };
        let bits = self.word_of(exact);
        if matches!(operator, Operator::Mul | Operator::Div) {
            // The hardware may have rounded up to this tie.
            let dropped = self.and(bits, TDL_UNIT - 1);
            let is_tie = self.test(IntCC::Equal, dropped, TDL_UNIT / 2);
            self.divert(is_tie, exits.slow);
        }
        let rounded = self.round_half_away(bits, TDL_UNIT);
        // The original tests the range before it normalises and rounds.
        self.require_in_range(rounded, 3, exits);
        self.number_in(rounded, FLOAT)
    }

    /// The sum, without the bits of the smaller operand that fall out of the guard byte.
    fn tdl_sum(&mut self, a: Value, b: Value) -> Value {
        let (bits_a, bits_b) = (self.word_of(a), self.word_of(b));
        let (size_a, size_b) = (self.shift_left(bits_a, 1), self.shift_left(bits_b, 1));
        let swaps = self.b.ins().icmp(IntCC::UnsignedLessThan, size_a, size_b);
        let (large, small) = (
            self.b.ins().select(swaps, bits_b, bits_a),
            self.b.ins().select(swaps, bits_a, bits_b),
        );
        let (exponent_a, exponent_b) = (self.shift_right(size_a, 53), self.shift_right(size_b, 53));
        let difference = self.b.ins().isub(exponent_a, exponent_b);
        let (distance, kept, none) =
            (self.b.ins().iabs(difference), self.int(-1 << 5), self.int(0));
        let (mask, vanishes) = (
            self.b.ins().ishl(kept, distance),
            self.test(IntCC::UnsignedGreaterThan, distance, 40),
        );
        let mask = self.b.ins().select(vanishes, none, mask);
        let cut = self.b.ins().band(small, mask);
        let (large, cut) = (self.number_in(large, FLOAT), self.number_in(cut, FLOAT));
        self.b.ins().fadd(large, cut)
    }
}
