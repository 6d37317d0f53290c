//! The functions of numbers and strings.

use basc_num::{FaultKind, Function};

use super::errors::{BAD_MATCH_START, BAD_SLICE, EMPTY_STRING, warn};
use crate::prelude::*;

/// SQR, of a real.
#[builtin]
pub fn square_root(m: &mut Machine, number: Num) -> Result<Real> {
    apply_or_warn(m, Function::Sqr, number, b"SQ")
}

/// LOG, of a real.
#[builtin]
pub fn logarithm(m: &mut Machine, number: Num) -> Result<Real> {
    apply_or_warn(m, Function::Log, number, b"LN")
}

fn apply_or_warn(
    m: &mut Machine,
    function: Function,
    number: Num,
    warning: &[u8; 2],
) -> Result<Real> {
    match number.apply(function) {
        Err(fault) if fault.kind == FaultKind::Domain => {
            warn(m, warning);
            Ok(Real(fault.substitute))
        }
        outcome => m.resolve(outcome).map(Real),
    }
}

/// RND.
#[builtin]
pub fn random(m: &mut Machine) -> Real {
    Real(m.cbasic.random.rnd())
}

#[builtin]
pub fn randomize(m: &mut Machine) {
    m.cbasic.random.0 = m.cbasic.polls;
}

/// LEFT$.
#[builtin(is_left)]
pub fn left<'a>(_: &mut Machine, text: &'a [u8], count: i32) -> Result<&'a [u8]> {
    Ok(&text[..text.len().min(unsigned(count)?)])
}

/// RIGHT$.
#[builtin(is_right)]
pub fn right<'a>(_: &mut Machine, text: &'a [u8], count: i32) -> Result<&'a [u8]> {
    Ok(&text[text.len().saturating_sub(unsigned(count)?)..])
}

/// MID$.
#[builtin(is_middle)]
pub fn middle<'a>(m: &mut Machine, text: &'a [u8], start: i32, count: i32) -> Result<&'a [u8]> {
    left(m, text.get(unsigned(start - 1)?..).unwrap_or_default(), count)
}

fn unsigned(count: i32) -> Result<usize> {
    usize::try_from(count).map_err(|_| BAD_SLICE.into())
}

/// ASC.
#[builtin(is_first_code)]
pub fn first_code(_: &mut Machine, text: &[u8]) -> Result<i32> {
    Ok(text.first().copied().ok_or(EMPTY_STRING)?.into())
}

/// UCASE$.
#[builtin]
pub fn upper_case(m: &mut Machine, text: &[u8]) -> Vec<u8> {
    let mut upper = m.buffer();
    upper.extend(text.iter().map(u8::to_ascii_uppercase));
    upper
}

/// STR$.
#[builtin]
pub fn to_text(m: &mut Machine, number: Num) -> Vec<u8> {
    let mut text = m.buffer();
    basc_num::cbasic::print(number, &mut text);
    text
}

/// VAL, which also reads the fields of INPUT and READ.
#[builtin]
pub fn value(m: &mut Machine, text: &[u8]) -> Result<Real> {
    m.resolve(basc_num::cbasic::read(text).value).map(Real)
}

/// MATCH.
#[builtin]
pub fn find(_: &mut Machine, pattern: &[u8], text: &[u8], start: i32) -> Result<i32> {
    let first = usize::try_from(start - 1).map_err(|_| BAD_MATCH_START)?;
    let found = (first..text.len()).find(|&at| starts_like(&text[at..], pattern));
    Ok(found.map_or(0, |at| at as i32 + 1))
}

/// `#` is a digit, `!` a letter and `?` anything; `\` makes the next character literal.
fn starts_like(text: &[u8], mut pattern: &[u8]) -> bool {
    for byte in text {
        let fits;
        (fits, pattern) = match pattern {
            [] => break,
            [b'#', rest @ ..] => (byte.is_ascii_digit(), rest),
            [b'!', rest @ ..] => (byte.is_ascii_alphabetic(), rest),
            [b'?', rest @ ..] => (true, rest),
            [b'\\', literal, rest @ ..] | [literal, rest @ ..] => (byte == literal, rest),
        };
        if !fits {
            return false;
        }
    }
    pattern.is_empty()
}
