//! Binary data: WRITE #, READ #, MSAVE and MLOAD.

use super::errors::{self, INVALID_UNIT};
use super::files::next_byte;
use super::units::Unit;
use crate::prelude::*;

/// What WRITE without a list writes, and READ without one looks for.
const HEADER: [u8; 8] = [0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0];

/// One item of WRITE, or its header: a number's six bytes, or a length byte and a string.
#[builtin]
pub fn write(m: &mut Machine, unit: i32, value: Option<Operand>) -> Result {
    let unit = Unit::numbered(unit)?;
    match value {
        None => unit.write_bytes(m, &HEADER),
        Some(Operand::Text(text)) => {
            unit.write_bytes(m, &[text.len() as u8])?;
            unit.write_bytes(m, text)
        }
        Some(Operand::Number(number)) => {
            let mut bytes = [0; Format::Tdl.size()];
            number.to_bytes(&mut bytes);
            unit.write_bytes(m, &bytes)
        }
    }
}

/// One variable of READ #. Nothing checks what was written there.
#[builtin]
pub fn read(m: &mut Machine, unit: i32, place: Place) -> Result {
    let ty = m.store.ty(place.symbol);
    let length = if ty == Type::Text { raw_byte(m, unit)?.into() } else { Format::Tdl.size() };
    let mut bytes = m.buffer();
    for _ in 0..length {
        bytes.push(raw_byte(m, unit)?);
    }
    let number = || Operand::Number(Num::from_bytes(Format::Tdl, &bytes));
    m.assign(place, if ty == Type::Text { Operand::Text(&bytes) } else { number() })?;
    m.recycle(bytes);
    Ok(())
}

/// READ # without a list.
#[builtin]
pub fn find_header(m: &mut Machine, unit: i32) -> Result {
    let mut last_read = [0; HEADER.len()];
    while last_read != HEADER {
        last_read.rotate_left(1);
        last_read[HEADER.len() - 1] = raw_byte(m, unit)?;
    }
    Ok(())
}

/// One array of MSAVE.
#[builtin]
pub fn save_array(m: &mut Machine, unit: i32, array: SymbolId) -> Result {
    let mut places = elements(m, array)?;
    write(m, unit, None)?;
    places.try_for_each(|place| write(m, unit, Some(Operand::Number(m.store.number(place)))))
}

/// One array of MLOAD.
#[builtin(writes)]
pub fn load_array(m: &mut Machine, unit: i32, array: SymbolId) -> Result {
    let mut places = elements(m, array)?;
    find_header(m, unit)?;
    places.try_for_each(|place| read(m, unit, place))
}

fn elements(m: &Machine, symbol: SymbolId) -> Result<impl Iterator<Item = Place> + use<>> {
    match (m.store.ty(symbol), m.store.len(symbol) as u32) {
        (Type::Text, _) => Err(errors::TYPE_MISMATCH.into()),
        (_, 0) => Err(errors::UNDEFINED_MATRIX.into()),
        (_, count) => Ok((0..count).map(move |element| Place { symbol, element })),
    }
}

fn raw_byte(m: &mut Machine, unit: i32) -> Result<u8> {
    match Unit::numbered(unit)? {
        Unit::Console => Ok(m.hardware.wait_key()?.byte()),
        Unit::File => next_byte(m),
        Unit::Printer => Err(INVALID_UNIT.into()),
    }
}
