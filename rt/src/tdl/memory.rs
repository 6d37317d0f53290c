//! PEEK, POKE, VARADR and FRE.

use super::errors::ILLEGAL_FUNCTION;
use crate::prelude::*;

/// About what a 64 KB machine had left beside the interpreter and a program of middling size.
const ROOM: i32 = 32_000;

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

/// FRE. Variables and strings take none of the address space, so it never changes.
#[builtin]
pub fn free_bytes(_: &mut Machine, _: Operand) -> i32 {
    ROOM
}
