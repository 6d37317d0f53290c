//! The formats that an `f64` holds: Microsoft's 24-bit single, and TDL's 40 bits.
//!
//! The hardware computes, and integer code on the result's bits rounds as the original did.
//! `basc_num::single` and `basc_num::tdl` explain why each rule is the original's.

use basc_frontend::ir::Ty;
use basc_num::{Format, Operator};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use crate::calls::Exits;
use crate::function::Emitter;

const FLOAT: Ty = Ty::Number(Format::Single);
/// The last place of a single and of a TDL number, in the bits of an `f64`.
const SINGLE_UNIT: i64 = 1 << 29;
const TDL_UNIT: i64 = 1 << 13;
/// What to add to an exponent byte to get the exponent field of an `f64`.
pub(super) const BIAS: i64 = 894;
/// One in the exponent field, once the sign has been shifted out.
const BINADE: i64 = 1 << 53;

impl Emitter<'_, '_> {
    pub(super) fn single(&mut self, operator: Operator, a: Value, b: Value, exits: Exits) -> Value {
        let exact = self.hardware(operator, a, b);
        let bits = self.word_of(exact);
        let is_scaling = |it| self.constants.get(&it).is_some_and(|bits| bits << 12 == 0);
        // What is added to an even mantissa before it is cut; an odd one gets a half.
        let even_increment = match operator {
            Operator::Add | Operator::Sub => self.sum_increment(operator, a, b, bits, exits),
            _ if is_scaling(b) || operator == Operator::Mul && is_scaling(a) => {
                return self.in_range(bits, 0, exits);
            }
            Operator::Mul => self.int(SINGLE_UNIT / 2 - SINGLE_UNIT / 8),
            _ => self.int(SINGLE_UNIT / 2 - 1),
        };
        let (is_odd, half) = (self.and(bits, SINGLE_UNIT), self.int(SINGLE_UNIT / 2));
        let increment = self.b.ins().select(is_odd, half, even_increment);
        let raised = self.b.ins().iadd(bits, increment);
        let rounded = self.and(raised, -SINGLE_UNIT);
        self.in_range(rounded, 0, exits)
    }

    fn hardware(&mut self, operator: Operator, a: Value, b: Value) -> Value {
        match operator {
            Operator::Add => self.b.ins().fadd(a, b),
            Operator::Sub => self.b.ins().fsub(a, b),
            Operator::Mul => self.b.ins().fmul(a, b),
            _ => self.b.ins().fdiv(a, b),
        }
    }

    /// A half, less the part beyond a tie that the original's sum fails to see.
    fn sum_increment(
        &mut self,
        operator: Operator,
        a: Value,
        b: Value,
        sum: Value,
        exits: Exits,
    ) -> Value {
        // A product of 0 makes a zero operand count as having the other's sign.
        let product = self.b.ins().fmul(a, b);
        let product = self.word_of(product);
        let subtracts = match operator {
            Operator::Add => self.test(IntCC::UnsignedGreaterThan, product, i64::MIN),
            _ => self.test(IntCC::SignedGreaterThan, product, 0),
        };
        let [size_a, size_b] = [a, b].map(|operand| self.magnitude(operand));
        let (large, small) = (self.b.ins().umax(size_a, size_b), self.b.ins().umin(size_a, size_b));
        let size = self.shift_left(sum, 1);
        let difference = self.b.ins().bxor(size, large);
        let moves_exponent = self.shift_right(difference, 53);

        // Far apart, bits that the original leaves below its sticky bit can reach a difference.
        let gap = self.b.ins().isub(large, small);
        let (zero, farthest) = (self.int(0), self.choose(moves_exponent, 7 * BINADE, 15 * BINADE));
        let gap = self.b.ins().select(subtracts, gap, zero);
        let is_near = self.b.ins().icmp(IntCC::UnsignedLessThan, gap, farthest);
        self.require(is_near, exits.slow);

        let half = SINGLE_UNIT / 2;
        let if_moved = self.choose(subtracts, 0, half - SINGLE_UNIT / 8);
        let if_not_moved = self.choose(subtracts, half - SINGLE_UNIT / 4, half - 1);
        let if_sticky = self.b.ins().select(moves_exponent, if_moved, if_not_moved);
        let (is_sticky, nearest) = (self.and(sum, SINGLE_UNIT / 8 - 1), self.int(half - 1));
        self.b.ins().select(is_sticky, if_sticky, nearest)
    }

    /// The bits without the sign, shifted up, so that they compare as the magnitudes do.
    fn magnitude(&mut self, number: Value) -> Value {
        let bits = self.word_of(number);
        self.shift_left(bits, 1)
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

    /// Passes zero, and a number whose exponent byte is at least `margin` from its range's ends.
    pub(super) fn in_range(&mut self, bits: Value, margin: i64, exits: Exits) -> Value {
        let size = self.shift_left(bits, 1);
        let exponent = self.shift_right(size, 53);
        let (is_usual, unusual) = (
            self.is_within(exponent, BIAS + 1 + margin, BIAS + 255 - margin),
            self.new_block(true),
        );
        let (usual, zero) = (self.new_block(false), self.bits(0, FLOAT));
        self.b.ins().brif(is_usual, usual, &[], unusual, &[]);
        self.b.switch_to_block(unusual);
        self.b.ins().brif(size, exits.slow, &[], exits.done, &[zero.into()]);
        self.b.switch_to_block(usual);
        self.number_in(bits, FLOAT)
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
        self.in_range(rounded, 3, exits)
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
