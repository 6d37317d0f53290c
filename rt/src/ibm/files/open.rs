//! OPEN.

use basc_disk::Mode as DiskMode;

use super::disk::{Reader, Writer};
use super::random::Record;
use super::sharing::{Claim, Sharing};
use super::{Device, Mode, OpenFile, devices, disk_error, fields};
use crate::ibm::checks::byte;
use crate::ibm::errors;
use crate::prelude::*;

const DEFAULT_RECORD: usize = 128;

/// OPEN, with the first letter of a mode and the code of a [`Sharing`].
#[builtin(writes_files)]
pub fn open(
    m: &mut Machine,
    mode: &[u8],
    number: i32,
    name: &[u8],
    record_length: Option<i32>,
    sharing: i32,
) -> Result {
    let mode = match mode.first().map(u8::to_ascii_uppercase) {
        Some(b'I') => Mode::Input,
        Some(b'O') => Mode::Output,
        Some(b'A') => Mode::Append,
        Some(b'R') => Mode::Random,
        _ => return Err(errors::BAD_FILE_MODE.into()),
    };
    let number = byte(number)?;
    let record_length = match record_length {
        None => DEFAULT_RECORD,
        Some(length @ 1..) => length as usize,
        Some(_) => return Err(errors::ILLEGAL_FUNCTION_CALL.into()),
    };
    if number == 0 {
        return Err(errors::BAD_FILE_NUMBER.into());
    }
    if m.ibm.files.get(number).is_some() {
        return Err(errors::FILE_ALREADY_OPEN.into());
    }
    let file = open_file(m, name, mode, (number, record_length), Sharing::from_code(sharing))?;
    let table = &mut m.ibm.files.table;
    table.resize_with(table.len().max(usize::from(number) + 1), || None);
    table[usize::from(number)] = Some(Box::new(file));
    fields::show_record(m, number);
    Ok(())
}

/// OPEN FOR INPUT, which the compiler knows cannot write a program.
#[builtin]
pub fn open_for_input(
    m: &mut Machine,
    number: i32,
    name: &[u8],
    record_length: Option<i32>,
    sharing: i32,
) -> Result {
    open(m, b"I", number, name, record_length, sharing)
}

/// Opens a file or a device for LIST, SAVE and their kin, without a number.
pub fn create(m: &mut Machine, name: &[u8]) -> Result<Box<dyn Device>> {
    Ok(open_file(m, name, Mode::Output, (0, DEFAULT_RECORD), Sharing::default())?.device)
}

/// Refuses an empty name, and one that starts like a device's.
pub(in crate::ibm) fn file_name(name: &[u8]) -> Result<&[u8]> {
    match name.trim_ascii_start() {
        [drive, b':', ..] if drive.is_ascii_alphabetic() => Ok(name),
        _ if name.is_empty() || name.contains(&b':') => Err(errors::BAD_FILE_NUMBER.into()),
        _ => Ok(name),
    }
}

fn open_file(
    m: &mut Machine,
    name: &[u8],
    mode: Mode,
    (number, record_length): (u8, usize),
    sharing: Sharing,
) -> Result<OpenFile> {
    if let Some(device) = devices::open(m, name, mode, record_length)? {
        return Ok(OpenFile { mode, device, claim: Claim::default() });
    }
    let claim = Claim::new(m, file_name(name)?, mode, sharing)?;
    let disk_mode = match mode {
        Mode::Input => DiskMode::Read,
        Mode::Output => DiskMode::Create,
        Mode::Append => DiskMode::Append,
        Mode::Random => DiskMode::UpdateOrCreate,
    };
    let file = m.drives()?.open(name, disk_mode).map_err(disk_error)?;
    let device: Box<dyn Device> = match mode {
        Mode::Input => Box::new(Reader::new(file)),
        Mode::Output | Mode::Append => Box::new(Writer::new(file)?),
        Mode::Random => Box::new(Record::new(file, number, record_length)),
    };
    Ok(OpenFile { mode, device, claim })
}
