//! The kinds of argument that statements take.
//!
//! The builtins here only check. They stand in for a statement that breaks off in a syntax error,
//! since a bad argument before that is reported first.

use basc_hal::Fault;
use basc_num::Rounding;

use super::errors::{ILLEGAL_FUNCTION_CALL, OVERFLOW};
use crate::Conversion;
pub(crate) use crate::microsoft::{at_most, byte, positive_byte, require};
use crate::prelude::*;

impl From<Fault> for Signal {
    fn from(fault: Fault) -> Signal {
        match fault {
            Fault::IllegalCall => ILLEGAL_FUNCTION_CALL.into(),
            Fault::Overflow => OVERFLOW.into(),
            Fault::OutOfMemory => Code(7).into(),
            Fault::Basic(code) => Code(code.into()).into(),
            Fault::Stopped(stop) => stop.into(),
        }
    }
}

pub(super) fn optional_byte(value: Option<i32>) -> Result<Option<u8>> {
    value.map(byte).transpose()
}

/// An address, a port or a length: signed or not, in 16 bits.
pub(crate) fn word(number: Num) -> Result<u16> {
    let range = Some((-32768, 65535, OVERFLOW));
    Ok(Conversion { rounding: Rounding::HalfAway, range }.apply(number)? as u16)
}

#[builtin]
pub fn check_byte(_: &mut Machine, value: i32) -> Result {
    byte(value).map(drop)
}

#[builtin]
pub fn check_word(_: &mut Machine, number: Num) -> Result {
    word(number).map(drop)
}

#[builtin]
pub fn check_byte_or_text(m: &mut Machine, value: Operand) -> Result {
    let Operand::Number(number) = value else { return Ok(()) };
    byte(m.index(number)?).map(drop)
}
