//! The integer form of whole numbers: see `basc_rt::whole`.

use basc_frontend::ir::{Guard, Ty, Whole, WholeOp};
use basc_num::{Format, Operator};
use basc_rt::abi::slow_paths;
use basc_rt::whole::{limit, quotient_limit};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::fallback;
use crate::calls::Fallback;
use crate::function::{Emitter, register_type};

fn scaled(fallback: Fallback, places: [u8; 3]) -> Fallback {
    let selector = fallback.selector.map(|it| slow_paths::with_places(it, places));
    Fallback { selector, ..fallback }
}

impl Emitter<'_, '_> {
    pub(super) fn whole(&mut self, whole: Whole, operands: &[Value]) -> Value {
        let Whole { op, format, guard, places } = whole;
        let mut words = operands.to_vec();
        let arithmetic =
            |operator: Operator| (&slow_paths::WHOLE_ARITHMETIC, format, operator as u8);
        let (builtin, source, choice) = match op {
            WholeOp::Add => arithmetic(Operator::Add),
            WholeOp::Sub => arithmetic(Operator::Sub),
            WholeOp::Mul => arithmetic(Operator::Mul),
            WholeOp::Rescale => {
                words.truncate(1);
                (&slow_paths::WHOLE_CONVERT, format, format as u8)
            }
            WholeOp::Quotient(rounding) => (&slow_paths::WHOLE_QUOTIENT, format, rounding as u8),
            WholeOp::Remainder(rounding) => (&slow_paths::WHOLE_REMAINDER, format, rounding as u8),
            WholeOp::RoundedQuotient { rounding, bits, .. } => {
                words.push(self.int(bits as i64));
                (&slow_paths::WHOLE_ROUNDED_QUOTIENT, format, rounding as u8)
            }
            WholeOp::Convert(from) => (&slow_paths::WHOLE_CONVERT, from, format as u8),
            WholeOp::Value => (&slow_paths::WHOLE_VALUE, format, 0),
        };
        let most = limit(format).min(limit(source)) - 1;
        let (a, b) = (operands[0], operands[operands.len() - 1]);
        self.inline(
            &scaled(fallback(builtin, source, choice, &words, Ty::Int), places),
            |it, exits| {
                let result = match op {
                    // See `basc_num::decimal::floor_of_quotient_plus`.
                    WholeOp::RoundedQuotient { addend, .. } => {
                        it.require_within(a, 0, 10_i64.pow(format.digits() - 2) - 1, exits.slow);
                        let numerator = it.add(a, addend);
                        return it.b.ins().udiv(numerator, b);
                    }
                    WholeOp::Quotient(_) | WholeOp::Remainder(_) => {
                        it.require_divisible(format, guard, a, b, exits.slow);
                        let is_quotient = matches!(op, WholeOp::Quotient(_));
                        return if is_quotient {
                            it.b.ins().udiv(a, b)
                        } else {
                            it.b.ins().urem(a, b)
                        };
                    }
                    WholeOp::Convert(_) | WholeOp::Value => a,
                    WholeOp::Mul | WholeOp::Rescale if guard.operands => {
                        let (product, overflows) = it.b.ins().smul_overflow(a, b);
                        it.divert(overflows, exits.slow);
                        product
                    }
                    WholeOp::Mul | WholeOp::Rescale => it.b.ins().imul(a, b),
                    WholeOp::Add | WholeOp::Sub => {
                        // Two coded operands can cancel to something small, or wrap to the other sign.
                        if guard.operands {
                            it.require_within(b, -most, most, exits.slow);
                        }
                        if op == WholeOp::Add {
                            it.b.ins().iadd(a, b)
                        } else {
                            it.b.ins().isub(a, b)
                        }
                    }
                };
                let is_small = match (guard.below, guard.above) {
                    (false, _) => it.test(IntCC::SignedLessThanOrEqual, result, most),
                    (true, false) => it.test(IntCC::SignedGreaterThanOrEqual, result, -most),
                    (true, true) => it.is_within(result, -most, most),
                };
                it.require(is_small, exits.slow);
                result
            },
        )
    }

    fn require_divisible(&mut self, format: Format, guard: Guard, a: Value, b: Value, slow: Block) {
        let most = quotient_limit(format) - 1;
        if guard.above || guard.below {
            self.require_within(a, 0, most, slow);
        }
        if guard.operands {
            self.require_within(b, 1, most, slow);
        }
    }

    pub(super) fn decode_whole(
        &mut self,
        format: Format,
        x: Value,
        may_be_coded: bool,
        places: u8,
    ) -> Value {
        let ty = Ty::Number(format);
        let small = |it: &mut Self| match format {
            _ if format.is_decimal() => {
                let coefficient = it.shift_left(x, 8);
                it.or(coefficient, places.wrapping_neg().into())
            }
            Format::Double => {
                let exact = it.b.ins().fcvt_from_sint(F64, x);
                it.widen_to_double(exact)
            }
            _ => it.b.ins().fcvt_from_sint(register_type(ty), x),
        };
        if !may_be_coded {
            return small(self);
        }
        let operands = [x];
        let slow =
            scaled(fallback(&slow_paths::FROM_WHOLE, format, 0, &operands, ty), [places, 0, 0]);
        self.inline(&slow, |it, exits| {
            it.require_within(x, 1 - limit(format), limit(format) - 1, exits.slow);
            small(it)
        })
    }

    pub(super) fn encode_whole(&mut self, format: Format, x: Value) -> Value {
        let operands = [x];
        let slow = fallback(&slow_paths::TO_WHOLE, format, 0, &operands, Ty::Int);
        if format == Format::Double {
            return self.fall_back(&slow);
        }
        self.inline(&slow, |it, exits| {
            let value = if format.is_decimal() {
                it.whole_coefficient(x, exits)
            } else {
                it.b.ins().fcvt_to_sint_sat(I64, x)
            };
            it.require_within(value, 1 - limit(format), limit(format) - 1, exits.slow);
            value
        })
    }
}
