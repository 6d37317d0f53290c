//! Strings of a fixed size, their parts, and their conversions.
//!
//! A variable's mark is its size, or 0 before it is dimensioned or assigned.

use std::ops::Range;

use super::errors;
use crate::prelude::*;

/// The size of a string that has no DIM.
pub const DEFAULT_SIZE: usize = 10;

/// DIM, which fills the string with blanks.
#[builtin]
pub fn dimension(m: &mut Machine, variable: Place, size: i32) -> Result {
    let text = m.store.text_mut(variable);
    if text.mark != 0 || size == 0 {
        return Err(errors::DIMENSION.into());
    }
    text.mark = size as usize;
    text.edit(|bytes| *bytes = vec![b' '; size as usize]);
    Ok(())
}

/// `A$ = value`, which cuts silently.
#[builtin]
pub fn assign(m: &mut Machine, variable: Place, value: &[u8]) {
    let text = m.store.text_mut(variable);
    if text.mark == 0 {
        text.mark = DEFAULT_SIZE;
    }
    text.set(&value[..value.len().min(text.mark)]);
}

/// `A$(first, last) = value`, which neither pads nor changes the length.
#[builtin]
pub fn assign_part(
    m: &mut Machine,
    variable: Place,
    first: i32,
    last: Option<i32>,
    value: &[u8],
) -> Result {
    let text = m.store.text_mut(variable);
    let range = range(text.bytes().len(), first, last)?;
    let count = range.len().min(value.len());
    text.edit(|bytes| bytes[range.start..][..count].copy_from_slice(&value[..count]));
    Ok(())
}

/// `A$(first, last)`
#[builtin]
pub fn part<'a>(
    _: &mut Machine,
    text: &'a [u8],
    first: i32,
    last: Option<i32>,
) -> Result<&'a [u8]> {
    Ok(&text[range(text.len(), first, last)?])
}

/// A part must lie within the current length, and cannot be empty.
pub(super) fn range(length: usize, first: i32, last: Option<i32>) -> Result<Range<usize>> {
    let (first, last) = (first as usize, last.map_or(length, |last| last as usize));
    let is_within = 1 <= first && first <= last && last <= length;
    if is_within { Ok(first - 1..last) } else { Err(errors::OUT_OF_BOUNDS.into()) }
}

/// ASC.
#[builtin(is_first_code)]
pub fn first_code(_: &mut Machine, text: &[u8]) -> Result<i32> {
    Ok((*text.first().ok_or(errors::OUT_OF_BOUNDS)?).into())
}

/// VAL, which passes over leading blanks and ignores a tail.
#[builtin]
pub fn value(m: &mut Machine, text: &[u8]) -> Result<Real> {
    let reading = basc_num::bazic::read(m.language.real, text.trim_ascii_start());
    Ok(Real(reading.value.map_err(|_| errors::INPUT)?))
}
