//! PEEK, POKE, VARADR and FRE.

use super::errors::ILLEGAL_FUNCTION;
use crate::prelude::*;

/// About what a 64 KB machine had left with no program loaded.
const EMPTY_BYTES: usize = 44_000;
const FIRST_STRING_SPACE: usize = 100;

#[builtin]
pub fn peek(m: &mut Machine, address: Num) -> Result<i32> {
    Ok(m.peek(word(m, address)?).into())
}

#[builtin]
pub fn poke(m: &mut Machine, address: Num, value: i32) -> Result {
    m.poke(word(m, address)?, u8::try_from(value).map_err(|_| ILLEGAL_FUNCTION)?);
    Ok(())
}

fn word(m: &Machine, address: Num) -> Result<u32> {
    Ok((m.language.to_word.apply(address)? as u16).into())
}

/// VARADR.
#[builtin(exposes)]
pub fn address(m: &mut Machine, variable: Place) -> Result<i32> {
    Ok(m.address_of(variable)? as i32)
}

/// FRE: an estimate of the memory that the original would have had left, or for a string of its
/// string space. Nothing here is limited by either.
#[builtin]
pub fn free_bytes(m: &mut Machine, which: Operand) -> i32 {
    let (string_space, texts) = (m.tdl.string_space.unwrap_or(FIRST_STRING_SPACE), m.text_bytes());
    (match which {
        Operand::Text(_) => string_space.saturating_sub(texts),
        Operand::Number(_) => EMPTY_BYTES.saturating_sub(string_space + m.used_bytes() - texts),
    }) as i32
}
