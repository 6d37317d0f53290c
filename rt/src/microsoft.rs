//! What IBM's and TDL's BASICs both have from Microsoft's: string slices, continued lines, and
//! the checks of small arguments, which fail with error 5.

use crate::prelude::*;

const ILLEGAL_FUNCTION_CALL: Code = Code(5);

/// LEFT$.
#[builtin(is_left)]
pub fn left<'a>(_: &mut Machine, text: &'a [u8], count: i32) -> Result<&'a [u8]> {
    Ok(&text[..text.len().min(byte(count)?.into())])
}

/// RIGHT$.
#[builtin(is_right)]
pub fn right<'a>(_: &mut Machine, text: &'a [u8], count: i32) -> Result<&'a [u8]> {
    Ok(&text[text.len().saturating_sub(byte(count)?.into())..])
}

/// MID$.
#[builtin(is_middle)]
pub fn middle<'a>(
    m: &mut Machine,
    text: &'a [u8],
    start: i32,
    count: Option<i32>,
) -> Result<&'a [u8]> {
    let rest = text.get(usize::from(positive_byte(start)?) - 1..).unwrap_or_default();
    left(m, rest, count.unwrap_or(255))
}

/// ASC.
#[builtin(is_first_code)]
pub fn code(_: &mut Machine, text: &[u8]) -> Result<i32> {
    Ok((*text.first().ok_or(ILLEGAL_FUNCTION_CALL)?).into())
}

/// CHR$.
#[builtin(is_character)]
pub fn character(_: &mut Machine, code: i32) -> Result<&'static [u8]> {
    static CHARACTERS: [u8; 256] = {
        let (mut characters, mut code) = ([0; 256], 0);
        while code < 256 {
            characters[code] = code as u8;
            code += 1;
        }
        characters
    };
    Ok(std::slice::from_ref(&CHARACTERS[usize::from(byte(code)?)]))
}

/// Where a string first occurs in another. Nothing occurs in an empty one.
#[inline]
pub(crate) fn offset_of(text: &[u8], wanted: &[u8]) -> Option<usize> {
    match wanted {
        [] => (!text.is_empty()).then_some(0),
        [only] => memchr::memchr(*only, text),
        // Trying the last byte keeps most places from a call to `memcmp`.
        [first, .., last] => {
            let starts = &text[..text.len().checked_sub(wanted.len())? + 1];
            memchr::memchr_iter(*first, starts).find(|&start| {
                let window = &text[start..][..wanted.len()];
                window[wanted.len() - 1] == *last && window == wanted
            })
        }
    }
}

/// A part of a listing as it was typed: there, CR stands for the LF with which a line goes on.
pub fn with_line_feeds(listed: &[u8]) -> Vec<u8> {
    listed.iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte }).collect()
}

pub(crate) fn require(is_legal: bool) -> Result {
    if is_legal { Ok(()) } else { Err(ILLEGAL_FUNCTION_CALL.into()) }
}

#[inline]
pub(crate) fn byte(value: i32) -> Result<u8> {
    u8::try_from(value).map_err(|_| ILLEGAL_FUNCTION_CALL.into())
}

#[inline]
pub(crate) fn positive_byte(value: i32) -> Result<u8> {
    require(value != 0).and(byte(value))
}

pub(crate) fn at_most(value: i32, most: u8) -> Result<u8> {
    require(value <= most.into()).and(byte(value))
}
