//! What programs ask about files and devices below BASIC: control blocks, IOCTL and DOS's errors.

use super::{Mode, fields, with_file};
use crate::ibm::checks::{at_most, byte, require};
use crate::ibm::errors::{BAD_FILE_NUMBER, error_code};
use crate::prelude::*;

/// Where the blocks are in BASIC's segment, and where each has its record buffer.
const FIRST_BLOCK: u16 = 0x700;
const BLOCKS: u16 = 14;
const BLOCK_BYTES: u16 = BUFFER_AT + 256;
const BUFFER_AT: u16 = 188;
const WIDTH_AT: u16 = 47;
const RECORD_LENGTH_AT: u16 = 179;

/// `VARPTR(#number)`.
#[builtin]
pub fn address(_: &mut Machine, number: i32) -> Result<i32> {
    let index = u16::from(byte(number)?).checked_sub(1).filter(|&index| index < BLOCKS);
    Ok((FIRST_BLOCK + index.ok_or(BAD_FILE_NUMBER)? * BLOCK_BYTES).into())
}

/// The file whose block is at an offset in BASIC's segment, and the place in that block.
fn locate(offset: u32) -> Option<(u8, u16)> {
    let within = u16::try_from(offset).ok()?.checked_sub(FIRST_BLOCK)?;
    (within < BLOCKS * BLOCK_BYTES)
        .then(|| ((within / BLOCK_BYTES + 1) as u8, within % BLOCK_BYTES))
}

/// A byte of an open file's block: its mode, width, record length or buffer.
pub fn read(m: &mut Machine, offset: u32) -> Option<u8> {
    let (number, at) = locate(offset)?;
    let byte = with_file(m, number, |file, m| {
        let width = file.device.margin(m).width;
        let buffer = file.device.buffer().unwrap_or_default();
        Ok(match (at, file.mode) {
            (0, Mode::Input) => Some(1),
            (0, Mode::Output) => Some(2),
            (0, Mode::Random) => Some(4),
            (0, Mode::Append) => Some(16),
            (WIDTH_AT, _) => Some(width),
            (BUFFER_AT.., _) => buffer.get(usize::from(at - BUFFER_AT)).copied(),
            _ => buffer
                .len()
                .to_le_bytes()
                .get(usize::from(at.wrapping_sub(RECORD_LENGTH_AT)))
                .copied(),
        })
    });
    byte.ok().flatten()
}

/// Changes a byte of a record buffer, if the offset is in one.
pub fn write(m: &mut Machine, offset: u32, byte: u8) {
    let Some((number, at @ BUFFER_AT..)) = locate(offset) else { return };
    let buffer = m.ibm.files.get(number).and_then(|file| file.device.buffer());
    if let Some(slot) = buffer.and_then(|buffer| buffer.get_mut(usize::from(at - BUFFER_AT))) {
        *slot = byte;
        fields::show_record(m, number);
    }
}

/// Fails unless a file is open.
#[builtin]
pub fn require_open(m: &mut Machine, number: i32) -> Result {
    with_file(m, byte(number)?, |_, _| Ok(()))
}

/// IOCTL and IOCTL$. They need an installed driver that takes control strings, and none here does.
#[builtin]
pub fn control_string(m: &mut Machine, number: i32, _: Option<&[u8]>) -> Result<Vec<u8>> {
    require_open(m, number).and(require(false)).map(|()| Vec::new())
}

/// EXTERR: DOS's code, class, advice and locus for the error being handled.
#[builtin]
pub fn extended_error(m: &mut Machine, which: i32) -> Result<i32> {
    let facts = match error_code(m) {
        53 => [2, 8, 3, 2],
        76 => [3, 8, 3, 2],
        67 => [4, 1, 4, 1],
        70 | 75 => [5, 3, 3, 2],
        74 => [17, 13, 3, 2],
        57 => [31, 13, 4, 2],
        25 => [29, 5, 4, 4],
        58 => [80, 12, 3, 2],
        _ => [0; 4],
    };
    Ok(facts[usize::from(at_most(which, 3)?)])
}

/// ERDEV: DOS's code for the failure of a device, while that is being handled.
#[builtin]
pub fn device_error(m: &mut Machine) -> i32 {
    match error_code(m) {
        25 => 10,
        57 => 12,
        _ => 0,
    }
}

/// ERDEV$: the device that failed.
#[builtin]
pub fn failed_device(m: &mut Machine) -> &'static [u8] {
    match error_code(m) {
        25 => b"LPT1    ",
        57 => b"A:",
        _ => b"",
    }
}
