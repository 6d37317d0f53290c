//! The functions on strings, numbers and memory.

use basc_num::ssb;

use super::errors;
use crate::prelude::*;

/// What a variable keeps of a string.
#[builtin]
pub fn cut<'a>(m: &mut Machine, text: &'a [u8]) -> &'a [u8] {
    &text[..text.len().min(m.ssb.settings.string_length)]
}

/// Stores an item of DATA or of a file, and gives what follows a number. `error` is for an item
/// that is no number but must be.
pub(super) fn assign_item<'a>(
    m: &mut Machine,
    target: Place,
    item: &'a [u8],
    error: Code,
) -> Result<&'a [u8]> {
    let (value, rest) = match m.store.ty(target.symbol) {
        Type::Text => (Operand::Text(cut(m, item)), &[][..]),
        Type::Number(_) => {
            let (number, rest) = leading_number(item).ok_or(error)?;
            (Operand::Number(number), rest)
        }
    };
    m.assign(target, value).map(|()| rest)
}

/// The number that `text` starts with, and what follows it.
pub(super) fn leading_number(text: &[u8]) -> Option<(Num, &[u8])> {
    let reading = ssb::read(text);
    Some((reading.value.ok().filter(|_| reading.length > 0)?, &text[reading.length..]))
}

#[builtin(is_left)]
pub fn left<'a>(_: &mut Machine, text: &'a [u8], count: i32) -> &'a [u8] {
    &text[..text.len().min(count as usize)]
}

#[builtin(is_right)]
pub fn right<'a>(_: &mut Machine, text: &'a [u8], count: i32) -> &'a [u8] {
    &text[text.len().saturating_sub(count as usize)..]
}

#[builtin(is_middle)]
pub fn middle<'a>(m: &mut Machine, text: &'a [u8], first: i32, count: Option<i32>) -> &'a [u8] {
    let rest = text.get((first as usize).saturating_sub(1)..).unwrap_or_default();
    left(m, rest, count.unwrap_or(i32::MAX))
}

/// CHR$. A zero byte ends a string, so `CHR$(0)` is empty.
#[builtin(is_character)]
pub fn character(m: &mut Machine, code: i32) -> Vec<u8> {
    let mut text = m.buffer();
    text.extend((code != 0).then_some(code as u8));
    text
}

/// ASC.
#[builtin(is_first_code)]
pub fn first_code(_: &mut Machine, text: &[u8]) -> i32 {
    text.first().map_or(0, |&byte| byte.into())
}

/// VAL.
#[builtin]
pub fn value(_: &mut Machine, text: &[u8]) -> Result<Real> {
    Ok(Real(leading_number(text).ok_or(errors::NOT_A_NUMBER)?.0))
}

/// STR$, which follows DIGITS.
#[builtin]
pub fn number_text(m: &mut Machine, number: Num) -> Vec<u8> {
    let mut text = m.buffer();
    ssb::print(number, m.ssb.settings.digits, &mut text);
    text
}

#[builtin]
pub fn random(m: &mut Machine, argument: Num) -> Real {
    Real(m.ssb.random.rnd(argument))
}

/// The second of two evaluations of one operand.
#[builtin]
pub fn second_number(_: &mut Machine, _: Num, second: Num) -> Real {
    Real(second)
}

#[builtin]
pub fn second_text<'a>(_: &mut Machine, _: &[u8], second: &'a [u8]) -> &'a [u8] {
    second
}

/// IMOD.
#[builtin]
pub fn remainder(m: &mut Machine, dividend: Num, divisor: Num) -> Result<i32> {
    let remainder = word(m, dividend)?.checked_rem(word(m, divisor)?);
    Ok(remainder.ok_or(errors::DIVISION_BY_ZERO)? as i32)
}

#[builtin]
pub fn peek(m: &mut Machine, address: Num) -> Result<i32> {
    Ok(m.peek(word(m, address)?).into())
}

#[builtin]
pub fn poke(m: &mut Machine, address: Num, value: i32) -> Result {
    m.poke(word(m, address)?, value as u8);
    Ok(())
}

fn word(m: &Machine, number: Num) -> Result<u32> {
    Ok(m.language.to_word.apply(number)? as u32)
}
