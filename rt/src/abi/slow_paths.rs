//! The builtins that the code generator calls where it has no inline version, or that one gives up.
//!
//! Each takes a [`selector`] that says which operation, and in which format.

use basc_num::{Function, Operator, Rounding, decimal, double, ibm};

use crate::prelude::*;
use crate::{layout, numbers, whole};

/// Packs a format and the index of an operator, a function, a rounding or a second format.
pub const fn selector(format: Format, choice: u8) -> u64 {
    (choice as u64) << 8 | format as u64
}

/// Adds the places of the integer forms: those of the two operands, and of the result.
pub const fn with_places(selector: u64, [left, right, result]: [u8; 3]) -> u64 {
    selector | u64::from_le_bytes([0, 0, left, right, result, 0, 0, 0])
}

fn operand(selector: u64, position: usize, value: u64) -> Num {
    whole::decode(split(selector).0, value as i64, selector.to_le_bytes()[2 + position])
}

fn result(selector: u64, number: Num) -> u64 {
    whole::encode(number, selector.to_le_bytes()[4]) as u64
}

#[inline(always)]
fn split(selector: u64) -> (Format, usize) {
    (Format::ALL[usize::from(selector as u8)], usize::from((selector >> 8) as u8))
}

fn rounding_function(choice: usize) -> Function {
    if Rounding::ALL[choice] == Rounding::Floor { Function::Floor } else { Function::Trunc }
}

/// A tight loop may have run far past the end of its fuel.
#[builtin]
fn refuel(m: &mut Machine) -> Result {
    while let overdrawn @ ..=0 = m.store.words[layout::FUEL] as i64 {
        m.refuel()?;
        m.store.words[layout::FUEL] = m.store.words[layout::FUEL].wrapping_add_signed(overdrawn);
    }
    Ok(())
}

#[builtin]
fn element(m: &mut Machine, array: u64, rank: u64) -> Result<u64> {
    let subscripts = super::support::listed_subscripts(m, rank)?;
    Ok(m.store.element(SymbolId(array as u32), &subscripts)?.element.into())
}

#[builtin]
fn arithmetic(m: &mut Machine, selector: u64, left: u64, right: u64) -> Result<u64> {
    let (format, operator) = split(selector);
    let [left, right] = [left, right].map(|bits| Num { format, bits });
    Ok(m.arithmetic(left, Operator::ALL[operator], right)?.bits)
}

/// Decimals come here whenever they round, so each format has its own copy, with constant powers.
#[builtin]
fn decimal_arithmetic(m: &mut Machine, selector: u64, left: u64, right: u64) -> Result<u64> {
    let (format, operator) = split(selector);
    match decimal::rounding(format, Operator::ALL[operator], left, right) {
        Some(bits) => Ok(bits),
        None => arithmetic(m, selector, left, right),
    }
}

#[builtin]
fn double_quotient(m: &mut Machine, left: u64, right: u64) -> Result<u64> {
    let quotient = double::div(left, right).map(|bits| Num { format: Format::Double, bits });
    Ok(m.resolve(quotient)?.bits)
}

/// A function that is approximated, of a Microsoft single.
#[builtin]
fn single_function(m: &mut Machine, selector: u64, bits: u64) -> Result<u64> {
    let usual = ibm::usual_function(Function::ALL[split(selector).1], f64::from_bits(bits));
    usual.map_or_else(|| math(m, selector, bits), |result| Ok(result.to_bits()))
}

#[builtin]
fn math(m: &mut Machine, selector: u64, bits: u64) -> Result<u64> {
    let (format, function) = split(selector);
    Ok(m.resolve(numbers::function(Function::ALL[function], Num { format, bits }))?.bits)
}

/// `INT(a / b + c)` or `FIX(a / b + c)` on decimals.
#[builtin]
fn rounded_quotient(m: &mut Machine, selector: u64, a: u64, b: u64, c: u64) -> Result<u64> {
    let (format, rounding) = split(selector);
    // Cutting towards zero differs only for a result below zero.
    if let Ok(floor) = decimal::floor_of_quotient_plus(format, a, b, c)
        && (Rounding::ALL[rounding] == Rounding::Floor || floor as i64 >= 0)
    {
        return Ok(floor);
    }
    let [a, b, c] = [a, b, c].map(|bits| Num { format, bits });
    let quotient = m.arithmetic(a, Operator::Div, b)?;
    let sum = m.arithmetic(quotient, Operator::Add, c)?;
    Ok(m.resolve(sum.apply(rounding_function(rounding)))?.bits)
}

#[builtin]
fn convert(m: &mut Machine, selector: u64, bits: u64) -> Result<u64> {
    let (format, target) = split(selector);
    Ok(m.convert(Num { format, bits }, Format::ALL[target])?.bits)
}

/// Between a working format of `--math fast` and the original's.
#[builtin]
fn reformat(_: &mut Machine, selector: u64, bits: u64) -> u64 {
    let (format, target) = split(selector);
    Num::from_f64(Format::ALL[target], Num { format, bits }.to_f64()).bits
}

#[builtin]
fn to_int(_: &mut Machine, selector: u64, bits: u64) -> u64 {
    let (format, rounding) = split(selector);
    Num { format, bits }.to_i64(Rounding::ALL[rounding]) as u64
}

/// -1, 0 or 1.
#[builtin]
fn compare_decimals(_: &mut Machine, left: u64, right: u64) -> u64 {
    decimal::compare(left, right) as u64
}

#[builtin]
fn from_whole(_: &mut Machine, selector: u64, value: u64) -> u64 {
    operand(selector, 0, value).bits
}

#[builtin]
fn to_whole(_: &mut Machine, selector: u64, bits: u64) -> u64 {
    result(selector, Num { format: split(selector).0, bits })
}

#[builtin]
fn whole_arithmetic(m: &mut Machine, selector: u64, left: u64, right: u64) -> Result<u64> {
    let (left, right) = (operand(selector, 0, left), operand(selector, 1, right));
    Ok(result(selector, m.arithmetic(left, Operator::ALL[split(selector).1], right)?))
}

#[builtin]
fn whole_quotient(m: &mut Machine, selector: u64, left: u64, right: u64) -> Result<u64> {
    let (left, right) = (operand(selector, 0, left), operand(selector, 1, right));
    let quotient = m.arithmetic(left, Operator::Div, right)?;
    let rounded = numbers::function(rounding_function(split(selector).1), quotient);
    Ok(result(selector, m.resolve(rounded)?))
}

/// `a - INT(a / b) * b`
#[builtin]
fn whole_remainder(m: &mut Machine, selector: u64, left: u64, right: u64) -> Result<u64> {
    let quotient = operand(selector, 0, whole_quotient(m, selector, left, right)?);
    let product = m.arithmetic(quotient, Operator::Mul, operand(selector, 1, right))?;
    Ok(result(selector, m.arithmetic(operand(selector, 0, left), Operator::Sub, product)?))
}

/// The addend is a decimal's own bits.
#[builtin]
fn whole_rounded_quotient(m: &mut Machine, selector: u64, a: u64, b: u64, c: u64) -> Result<u64> {
    let (a, b) = (operand(selector, 0, a), operand(selector, 1, b));
    Ok(result(selector, Num { bits: rounded_quotient(m, selector, a.bits, b.bits, c)?, ..a }))
}

#[builtin]
fn whole_convert(m: &mut Machine, selector: u64, value: u64) -> Result<u64> {
    Ok(result(selector, m.convert(operand(selector, 0, value), Format::ALL[split(selector).1])?))
}

#[builtin]
fn whole_value(_: &mut Machine, selector: u64, value: u64) -> u64 {
    operand(selector, 0, value).to_i64(Rounding::Trunc) as u64
}
