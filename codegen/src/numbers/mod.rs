//! Arithmetic. Each inline version handles the usual operands exactly as `basc_num` does, and
//! leaves every fault and rare case to it.

mod binary;
mod bits;
mod decimal;
mod double;
mod whole;

use basc_frontend::ast::Relation;
use basc_frontend::ir::{Op, Ty};
use basc_num::{Format, Function, Num, Operator, Rounding};
use basc_rt::Builtin;
use basc_rt::abi::slow_paths::{self, selector};
use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::types::{F32, F64, I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};

use crate::calls::Fallback;
use crate::function::{Emitter, register_type, signed_condition};

fn format_of(ty: Ty) -> Format {
    match ty {
        Ty::Number(format) => format,
        _ => Format::Int16,
    }
}

fn is_float(format: Format) -> bool {
    register_type(Ty::Number(format)).is_float()
}

/// What the runtime itself calls for an `f32`, and trusts if the result is a normal number.
fn in_c(function: Function) -> Option<&'static str> {
    Some(match function {
        Function::Log => "logf",
        Function::Exp => "expf",
        Function::Sin => "sinf",
        Function::Cos => "cosf",
        Function::Tan => "tanf",
        Function::Atn => "atanf",
        _ => return None,
    })
}

fn fallback<'a>(
    builtin: &'static Builtin,
    format: Format,
    choice: u8,
    operands: &'a [Value],
    ty: Ty,
) -> Fallback<'a> {
    Fallback { builtin, selector: Some(selector(format, choice)), operands, ty }
}

impl Emitter<'_, '_> {
    /// An operation on numbers, whose first operand has the type `from`.
    pub fn numeric(&mut self, op: &Op, operands: &[Value], from: Ty, ty: Ty) -> Value {
        let (source, format) = (format_of(from), format_of(ty));
        match (op, operands) {
            (Op::Arithmetic(operator), &[a, b]) => self.arithmetic(*operator, ty, a, b),
            (Op::Math(function), &[x]) => self.math(*function, format, x),
            (Op::Quotient(rounding), &[a, b]) if format.is_decimal() => {
                let zero = self.bits(0, ty);
                self.rounded_quotient(format, *rounding, [a, b, zero])
            }
            (Op::Quotient(rounding), &[a, b]) => {
                let quotient = self.arithmetic(Operator::Div, ty, a, b);
                self.math(
                    if *rounding == Rounding::Floor { Function::Floor } else { Function::Trunc },
                    format,
                    quotient,
                )
            }
            (Op::RoundedQuotient(rounding), &[a, b, c]) => {
                self.rounded_quotient(format, *rounding, [a, b, c])
            }
            (Op::Convert, &[x]) => self.convert(source, format, x),
            (Op::Reformat, &[x]) => self.reformat(source, format, x),
            (Op::ToInt(rounding), &[x]) => self.round_to_int(source, *rounding, x),
            (Op::ToIndex(rounding), &[x]) => {
                let (whole, zero, below) =
                    (self.round_to_int(source, *rounding, x), self.bits(0, from), self.int(-1));
                let is_negative = self.compare(Relation::Less, from, x, zero);
                self.b.ins().select(is_negative, below, whole)
            }
            (&Op::FromWhole { may_be_coded, places }, &[x]) => {
                self.decode_whole(format, x, may_be_coded, places)
            }
            (Op::ToWhole, &[x]) => self.encode_whole(source, x),
            (Op::Whole(whole), _) => self.whole(*whole, operands),
            _ => unreachable!("the verifier rejects {op:?} with these operands"),
        }
    }

    /// An operation that gives a vector.
    pub fn lanewise(&mut self, op: &Op, operands: &[Value], ty: Ty) -> Value {
        let ty = register_type(ty);
        match (op, operands) {
            (Op::Splat, &[x]) if ty.lane_type() == I32 => {
                let low = self.b.ins().ireduce(I32, x);
                self.b.ins().splat(ty, low)
            }
            (Op::Splat, &[x]) => self.b.ins().splat(ty, x),
            (Op::Arithmetic(operator), &[a, b]) => self.hardware(*operator, a, b),
            (Op::Math(Function::Neg), &[x]) => self.b.ins().fneg(x),
            (Op::Math(Function::Abs), &[x]) => self.b.ins().fabs(x),
            _ => unreachable!("no pass puts {op:?} in lanes"),
        }
    }

    fn arithmetic(&mut self, operator: Operator, ty: Ty, a: Value, b: Value) -> Value {
        let (format, operands) = (format_of(ty), [a, b]);
        let builtin = if format.is_decimal() && self.source.is_hot {
            &slow_paths::DECIMAL_ARITHMETIC
        } else {
            &slow_paths::ARITHMETIC
        };
        let slow = fallback(builtin, format, operator as u8, &operands, ty);
        let is_hardware = matches!(format, Format::Ieee32 | Format::Ieee64);
        match (operator, format) {
            (Operator::Add, _) if is_hardware => self.b.ins().fadd(a, b),
            (Operator::Sub, _) if is_hardware => self.b.ins().fsub(a, b),
            (Operator::Mul, _) if is_hardware => self.b.ins().fmul(a, b),
            (Operator::Pow, _) | (_, Format::Int16) => self.fall_back(&slow),
            _ if is_hardware
                && let Some(&bits) = self.constants.get(&b)
                && (Num { format, bits }).sign() != 0 =>
            {
                self.divide_by_constant(format, a, b, bits)
            }
            _ if is_hardware => self.inline(&slow, |it, exits| {
                let zero = it.bits(0, ty);
                let is_zero = it.b.ins().fcmp(FloatCC::Equal, b, zero);
                it.divert(is_zero, exits.slow);
                it.b.ins().fdiv(a, b)
            }),
            // Outside loops a call is a fraction of the code, and as good as free.
            _ if !self.source.is_hot || self.is_cold => self.fall_back(&slow),
            (_, Format::Single) => self.single(operator, a, b, &slow),
            (_, Format::Tdl) => self.inline(&slow, |it, exits| it.tdl(operator, a, b, exits)),
            (_, Format::Double) => self.double(operator, a, b, &slow),
            _ => self.decimal(operator, format, a, b, &slow),
        }
    }

    /// Division by a power of two is the same as a product.
    fn divide_by_constant(&mut self, format: Format, a: Value, b: Value, bits: u64) -> Value {
        let divisor = Num { format, bits }.to_f64();
        if divisor.to_bits() << 12 != 0 || !(1e-30..1e30).contains(&divisor.abs()) {
            return self.b.ins().fdiv(a, b);
        }
        let reciprocal = self.bits(Num::from_f64(format, 1.0 / divisor).bits, Ty::Number(format));
        self.b.ins().fmul(a, reciprocal)
    }

    fn math(&mut self, function: Function, format: Format, x: Value) -> Value {
        let (ty, operands) = (Ty::Number(format), [x]);
        let slow = fallback(&slow_paths::MATH, format, function as u8, &operands, ty);
        let is_hardware = matches!(format, Format::Ieee32 | Format::Ieee64);
        match function {
            Function::Neg | Function::Abs if format == Format::Double => {
                self.double_sign(function, x)
            }
            Function::Neg | Function::Abs if format.is_decimal() => self.decimal_sign(function, x),
            _ if !is_float(format) => self.fall_back(&slow),
            Function::Abs => self.b.ins().fabs(x),
            Function::Floor => self.b.ins().floor(x),
            Function::Neg if is_hardware => self.b.ins().fneg(x),
            Function::Trunc if is_hardware => self.b.ins().trunc(x),
            // The originals have no negative zero.
            Function::Neg => {
                let zero = self.bits(0, ty);
                self.b.ins().fsub(zero, x)
            }
            Function::Trunc => {
                let (whole, zero) = (self.b.ins().trunc(x), self.bits(0, ty));
                self.b.ins().fadd(whole, zero)
            }
            Function::Sqr if format != Format::Tdl => self.inline(&slow, |it, exits| {
                let zero = it.bits(0, ty);
                let has_root = it.b.ins().fcmp(FloatCC::GreaterThanOrEqual, x, zero);
                it.require(has_root, exits.slow);
                let root = it.b.ins().sqrt(x);
                if is_hardware { root } else { it.round_single_half_away(root) }
            }),
            _ if self.source.is_hot
                && format == Format::Ieee32
                && let Some(name) = in_c(function) =>
            {
                self.inline(&slow, |it, exits| {
                    let result = it.call_c_function(name, x);
                    let bits = it.word_of(result);
                    let exponent = it.and(bits, 0xFF << 23);
                    it.require_within(exponent, 1 << 23, 254 << 23, exits.slow);
                    result
                })
            }
            _ if self.source.is_hot && format == Format::Single => {
                self.fall_back(&Fallback { builtin: &slow_paths::SINGLE_FUNCTION, ..slow })
            }
            _ => self.fall_back(&slow),
        }
    }

    fn convert(&mut self, from: Format, to: Format, x: Value) -> Value {
        let operands = [x];
        let slow = fallback(&slow_paths::CONVERT, from, to as u8, &operands, Ty::Number(to));
        match (from, to) {
            (Format::Ieee32, Format::Ieee64) => self.b.ins().fpromote(F64, x),
            (Format::Ieee64, Format::Ieee32) => self.b.ins().fdemote(F32, x),
            (Format::Single, Format::Double) => self.widen_to_double(x),
            (Format::Double, Format::Single) => {
                self.inline(&slow, |it, exits| it.narrow_double(x, exits))
            }
            _ => self.fall_back(&slow),
        }
    }

    fn reformat(&mut self, from: Format, to: Format, x: Value) -> Value {
        let operands = [x];
        let slow = fallback(&slow_paths::REFORMAT, from, to as u8, &operands, Ty::Number(to));
        match (from, to) {
            (Format::Single, Format::Ieee32) => self.b.ins().fdemote(F32, x),
            (Format::Tdl, Format::Ieee64) => x,
            (Format::Ieee32, Format::Single) if self.source.is_hot => {
                self.inline(&slow, |it, exits| {
                    let wide = it.b.ins().fpromote(F64, x);
                    let bits = it.word_of(wide);
                    it.require_in_range(bits, 0, exits);
                    wide
                })
            }
            _ => self.fall_back(&slow),
        }
    }

    fn round_to_int(&mut self, format: Format, rounding: Rounding, x: Value) -> Value {
        let operands = [x];
        let slow = fallback(&slow_paths::TO_INT, format, rounding as u8, &operands, Ty::Int);
        if format.is_decimal() {
            return self.inline(&slow, |it, exits| it.whole_coefficient(x, exits));
        }
        let x = match format {
            Format::Double => return self.fall_back(&slow),
            Format::Ieee32 => self.b.ins().fpromote(F64, x),
            _ => x,
        };
        let rounded = match rounding {
            Rounding::Trunc => x,
            Rounding::Floor => self.b.ins().floor(x),
            // With just under a half, no sum that should stay below a whole number rounds up to it.
            Rounding::HalfAway => {
                let half = self.b.ins().f64const(0.5_f64.next_down());
                let half = self.b.ins().fcopysign(half, x);
                self.b.ins().fadd(x, half)
            }
        };
        self.b.ins().fcvt_to_sint_sat(I64, rounded)
    }

    pub fn compare(&mut self, relation: Relation, ty: Ty, a: Value, b: Value) -> Value {
        let (a, b) = match format_of(ty) {
            Format::Int16 => (a, b),
            Format::Double => (self.double_key(a), self.double_key(b)),
            format if format.is_decimal() => (self.decimal_difference(a, b), self.int(0)),
            _ => {
                let condition = match relation {
                    Relation::Equal => FloatCC::Equal,
                    Relation::NotEqual => FloatCC::NotEqual,
                    Relation::Less => FloatCC::LessThan,
                    Relation::LessOrEqual => FloatCC::LessThanOrEqual,
                    Relation::Greater => FloatCC::GreaterThan,
                    Relation::GreaterOrEqual => FloatCC::GreaterThanOrEqual,
                };
                return self.b.ins().fcmp(condition, a, b);
            }
        };
        self.b.ins().icmp(signed_condition(relation), a, b)
    }
}
