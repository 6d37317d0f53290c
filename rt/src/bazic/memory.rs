//! FILL, EXAM, ADDR, FREE and the Z80's ports.

use super::{errors, strings};
use crate::prelude::*;

/// About what a 64 KB machine had left with no program loaded.
const EMPTY_BYTES: usize = 44_700;
/// While this byte is not 0, Control-C does not stop the program.
const BREAK_INHIBIT_AT: i32 = 280;
/// The print head table, which has a byte for each device's column.
pub(crate) const COLUMNS_AT: u16 = 0x29DE;

fn column_at(m: &mut Machine, address: i32) -> Option<&mut usize> {
    let device = usize::try_from(address - i32::from(COLUMNS_AT)).ok()?;
    m.bazic.printing.devices.get_mut(device).map(|device| &mut device.column)
}

/// FILL, which keeps the value's low byte.
#[builtin]
pub fn fill(m: &mut Machine, address: i32, value: i32) {
    m.poke(address as u32, value as u8);
    if address == BREAK_INHIBIT_AT {
        m.hardware.break_is_key = value as u8 != 0;
    } else if let Some(column) = column_at(m, address) {
        *column = (value as u8).into();
    }
}

#[builtin]
pub fn examine(m: &mut Machine, address: i32) -> i32 {
    let column = column_at(m, address).map(|column| *column as u8);
    column.unwrap_or_else(|| m.peek(address as u32)).into()
}

/// ADDR of a number, which is that of its last byte.
#[builtin(exposes)]
pub fn number_address(m: &mut Machine, variable: Place) -> Result<i32> {
    Ok(m.address_of(variable)? as i32 + m.language.real.size() as i32 - 1)
}

/// ADDR of a string, or of a part of it.
#[builtin(exposes)]
pub fn text_address(
    m: &mut Machine,
    variable: Place,
    first: Option<i32>,
    last: Option<i32>,
) -> Result<i32> {
    let length = m.store.text(variable).bytes().len();
    let part = first.map(|first| strings::range(length, first, last)).transpose()?;
    Ok(m.address_of_characters(variable)? as i32 + part.map_or(0, |part| part.start as i32))
}

/// FREE: an estimate of what the original would have had left. Nothing here is limited by it.
#[builtin]
pub fn free(m: &mut Machine, _: Num) -> i32 {
    EMPTY_BYTES.saturating_sub(m.used_bytes()) as i32
}

#[builtin]
pub fn port_in(m: &mut Machine, port: i32) -> Result<i32> {
    Ok(m.read_port(errors::byte(port)?).into())
}

#[builtin]
pub fn port_out(m: &mut Machine, port: i32, value: i32) -> Result {
    m.write_port(errors::byte(port)?, errors::byte(value)?);
    Ok(())
}
