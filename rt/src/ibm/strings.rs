//! The string functions, other than the slices in [`crate::microsoft`].

use basc_num::ibm;

use super::checks::{byte, positive_byte, word};
use super::errors::ILLEGAL_FUNCTION_CALL;
use crate::microsoft::{code, offset_of};
use crate::prelude::*;

/// INSTR with a start.
#[builtin]
pub fn find_from(_: &mut Machine, start: i32, text: &[u8], wanted: &[u8]) -> Result<i32> {
    let rest = text.get(usize::from(positive_byte(start)?) - 1..).unwrap_or_default();
    Ok(offset_of(rest, wanted).map_or(0, |offset| start + offset as i32))
}

/// INSTR without one.
#[builtin(is_search)]
pub fn find(_: &mut Machine, text: &[u8], wanted: &[u8]) -> i32 {
    offset_of(text, wanted).map_or(0, |offset| offset as i32 + 1)
}

/// STRING$, of a character's code or of a string's first character.
#[builtin]
pub fn repeat(m: &mut Machine, count: i32, what: Operand) -> Result<Vec<u8>> {
    let count = byte(count)?;
    let character = match what {
        Operand::Text(text) => code(m, text)?,
        Operand::Number(number) => m.index(number)?,
    };
    let mut text = m.buffer();
    text.resize(count.into(), byte(character)?);
    Ok(text)
}

/// SPACE$.
#[builtin]
pub fn blanks(_: &mut Machine, count: i32) -> Result<&'static [u8]> {
    Ok(&[b' '; 255][..byte(count)?.into()])
}

/// Checks a count or a position that stands before a syntax error, as the original would have.
#[builtin]
pub fn check_count(_: &mut Machine, count: i32, lowest: i32) -> Result {
    if (lowest..=255).contains(&count) { Ok(()) } else { Err(ILLEGAL_FUNCTION_CALL.into()) }
}

/// STR$.
#[builtin]
pub fn of_number(m: &mut Machine, number: Num) -> Vec<u8> {
    let mut text = m.buffer();
    ibm::print(number, &mut text);
    text
}

/// VAL.
#[builtin]
pub fn value(m: &mut Machine, text: &[u8]) -> Result<Double> {
    let number = m.resolve(ibm::read_double(text).value)?;
    m.convert(number, Format::Double).map(Double)
}

/// HEX$ and OCT$, with 4 or 3 bits to a digit.
#[builtin]
pub fn in_radix(m: &mut Machine, number: Num, bits: i32) -> Result<Vec<u8>> {
    let (mut rest, mut text) = (word(number)?, m.buffer());
    while rest != 0 || text.is_empty() {
        text.insert(0, b"0123456789ABCDEF"[usize::from(rest & ((1 << bits) - 1))]);
        rest >>= bits;
    }
    Ok(text)
}

/// MKI$, MKS$ and MKD$, of a number that has been converted.
#[builtin]
pub fn packed(m: &mut Machine, number: Num) -> Vec<u8> {
    let mut text = m.buffer();
    text.resize(number.format.size(), 0);
    number.to_bytes(&mut text);
    text
}

/// CVI.
#[builtin]
pub fn unpacked_integer(_: &mut Machine, text: &[u8]) -> Result<i32> {
    Ok(unpacked(Format::Int16, text)?.bits as i32)
}

/// CVS.
#[builtin]
pub fn unpacked_single(_: &mut Machine, text: &[u8]) -> Result<Single> {
    unpacked(Format::Single, text).map(Single)
}

/// CVD.
#[builtin]
pub fn unpacked_double(_: &mut Machine, text: &[u8]) -> Result<Double> {
    unpacked(Format::Double, text).map(Double)
}

/// `element = CVS(text)` or CVD, for an array that holds a picture. The element keeps the very
/// bytes, even those that a zero exponent hides.
#[builtin]
pub fn unpack_into(m: &mut Machine, element: Place, text: &[u8], is_double: i32) -> Result {
    let format = if is_double == 0 { Format::Single } else { Format::Double };
    m.assign(element, Operand::Number(unpacked(format, text)?))?;
    if m.store.ty(element.symbol) == Type::Number(format) {
        let start = element.element as usize * format.size();
        m.set_variable_bytes(element.symbol, start, &text[..format.size()]);
    }
    Ok(())
}

fn unpacked(format: Format, text: &[u8]) -> Result<Num> {
    Ok(Num::from_bytes(format, text.get(..format.size()).ok_or(ILLEGAL_FUNCTION_CALL)?))
}
