//! The functions in which TDL BASIC differs from IBM's, the MID$ statement, and the ports.

use super::print::write_number;
use crate::microsoft::{byte, middle, offset_of, require};
use crate::prelude::*;

/// STR$.
#[builtin]
pub fn text_of(m: &mut Machine, number: Num) -> Vec<u8> {
    let mut text = m.buffer();
    write_number(m, number, &mut text);
    text
}

/// VAL.
#[builtin]
pub fn value(m: &mut Machine, text: &[u8]) -> Result<Real> {
    m.resolve(basc_num::tdl::read(text).value).map(Real)
}

/// INSTR, within what MID$ would give. An empty string is found just before the start.
#[builtin]
pub fn find(
    m: &mut Machine,
    text: &[u8],
    wanted: &[u8],
    start: Option<i32>,
    count: Option<i32>,
) -> Result<i32> {
    let start = start.unwrap_or(1);
    let offset = offset_of(middle(m, text, start, count)?, wanted);
    Ok(if wanted.is_empty() { start - 1 } else { offset.map_or(0, |offset| start + offset as i32) })
}

/// The MID$ statement. It pads with blanks, and never changes the length. Without a value the
/// string is its own source, and its start repeats.
#[builtin]
pub fn overwrite(
    m: &mut Machine,
    place: Place,
    start: i32,
    count: Option<i32>,
    value: Option<&[u8]>,
) -> Result {
    let (start, count) = (usize::from(byte(start)?), usize::from(count.map_or(Ok(255), byte)?));
    if m.store.ty(place.symbol) != Type::Text {
        return m.fail(Condition::TypeMismatch);
    }
    m.store.text_mut(place).edit(|bytes| {
        require(start > 0)?;
        for (from, to) in (start - 1..bytes.len()).take(count).enumerate() {
            bytes[to] = *value.unwrap_or(bytes).get(from).unwrap_or(&b' ');
        }
        Ok(())
    })
}

/// RND.
#[builtin]
pub fn random(m: &mut Machine, argument: Num) -> Real {
    Real(Num { format: Format::Tdl, bits: m.tdl.random.rnd(argument.to_f64()).to_bits() })
}

/// RANDOMIZE. The clock stands in for the Z80's refresh register, so `--clock` repeats a run.
#[builtin]
pub fn randomize(m: &mut Machine) -> Result {
    const SPREAD: u64 = 0x9E37_79B9_7F4A_7C15;
    let micros = m.hardware.read_clock()?.micros_since_midnight();
    m.tdl.random.randomize((micros + 1).wrapping_mul(SPREAD) >> 24);
    Ok(())
}

/// INP.
#[builtin]
pub fn inp(m: &mut Machine, port: i32) -> Result<i32> {
    Ok(m.read_port(byte(port)?).into())
}

/// OUT.
#[builtin]
pub fn out(m: &mut Machine, port: i32, value: i32) -> Result {
    m.write_port(byte(port)?, byte(value)?);
    Ok(())
}

/// WAIT.
#[builtin(waits)]
pub fn wait(m: &mut Machine, port: i32, mask: i32, flipped: Option<i32>) -> Result {
    let port = byte(port)?;
    m.wait_for_port(|m| Ok(m.read_port(port)), byte(mask)?, byte(flipped.unwrap_or(0))?)
}
