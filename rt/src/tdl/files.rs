//! Unit 1, which is one input and one output file at once, and binary data.
//!
//! Where no file is open, `--reader` and `--punch` stand in, as the paper tapes did without CP/M.

use basc_disk::{DiskError, File, Mode};

use super::errors::{self, INVALID_FILE_ID, INVALID_UNIT, file_ended};
use super::units::Unit;
use crate::prelude::*;

pub(super) const END_MARK: u8 = 0x1A;

/// CP/M reads and writes whole records.
const RECORD: usize = 128;

/// What WRITE without a list writes, and READ without one looks for.
const HEADER: [u8; 8] = [0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0];

#[derive(Default)]
pub struct Files {
    input: Option<Source>,
    /// The reader's tape, once it has been used.
    tape: Option<Source>,
    output: Option<File>,
}

pub(super) struct Source {
    pub bytes: Vec<u8>,
    pub position: usize,
}

pub(super) fn source(m: &mut Machine) -> Result<&mut Source> {
    let Files { input, tape, .. } = &mut m.tdl.files;
    if input.is_none() && tape.is_none() && m.options.reader.is_some() {
        let bytes = std::iter::from_fn(|| m.hardware.reader.read()).collect();
        *tape = Some(Source { bytes, position: 0 });
    }
    Ok(input.as_mut().or(tape.as_mut()).ok_or(errors::NO_INPUT_FILE)?)
}

pub(super) fn peek(m: &mut Machine) -> Result<Option<u8>> {
    source(m).map(|source| source.bytes.get(source.position).copied())
}

pub(super) fn next_byte(m: &mut Machine) -> Result<u8> {
    let byte = peek(m)?.ok_or_else(|| file_ended(m))?;
    source(m)?.position += 1;
    Ok(byte)
}

pub(super) fn write(m: &mut Machine, bytes: &[u8]) -> Result {
    match &mut m.tdl.files.output {
        Some(file) => file.write(bytes).map_err(disk_error),
        None if m.options.punch.is_none() => Err(errors::NO_OUTPUT_FILE.into()),
        None => m.hardware.punch.write(bytes).map_err(|_| errors::NO_DISK_SPACE.into()),
    }
}

/// OPEN. A new output file must not exist yet.
#[builtin(writes_files)]
pub fn open(m: &mut Machine, unit: i32, direction: &[u8], name: &[u8]) -> Result {
    if is_input(unit, direction)? {
        return open_for_input(m, unit, name);
    }
    let path = path(name)?;
    close_output(m)?;
    m.tdl.files.output = Some(m.drives()?.open(&path, Mode::CreateNew).map_err(disk_error)?);
    Unit::File.settings(m).column = 0;
    Ok(())
}

/// OPEN with "I", which the compiler knows cannot write a program.
#[builtin]
pub fn open_for_input(m: &mut Machine, unit: i32, name: &[u8]) -> Result {
    is_input(unit, b"I")?;
    m.tdl.files.input = None;
    let mut file = m.drives()?.open(&path(name)?, Mode::Read).map_err(disk_error)?;
    file.seek_text();
    let mut bytes =
        vec![END_MARK; ((file.len() - file.position()) as usize).next_multiple_of(RECORD)];
    file.read(&mut bytes).map_err(disk_error)?;
    m.tdl.files.input = Some(Source { bytes, position: 0 });
    Ok(())
}

/// CLOSE.
#[builtin]
pub fn close(m: &mut Machine, unit: i32, direction: &[u8]) -> Result {
    if is_input(unit, direction)? {
        m.tdl.files.input = None;
        return Ok(());
    }
    close_output(m)
}

/// Writes the end mark, and fills the last record with zeros.
pub(super) fn close_output(m: &mut Machine) -> Result {
    let Some(mut file) = m.tdl.files.output.take() else { return Ok(()) };
    let mut tail = [0; RECORD];
    tail[0] = END_MARK;
    let written = file.write(&tail[..RECORD - file.len() as usize % RECORD]);
    written.and_then(|()| file.flush()).map_err(|_| errors::OUTPUT_CLOSE_ERROR.into())
}

fn is_input(unit: i32, direction: &[u8]) -> Result<bool> {
    match direction.first() {
        _ if unit != 1 => Err(INVALID_UNIT.into()),
        Some(letter @ (b'I' | b'O')) => Ok(*letter == b'I'),
        _ => Err(errors::INVALID_OPEN_TYPE.into()),
    }
}

/// LOOKUP.
#[builtin]
pub fn exists(m: &mut Machine, name: &[u8]) -> Result<i32> {
    let entries = m.drives()?.list(&path(name)?).unwrap_or_default();
    Ok(-i32::from(entries.iter().any(|entry| !entry.is_dir)))
}

/// ERASE, of a file that need not exist.
#[builtin]
pub fn erase(m: &mut Machine, name: &[u8]) -> Result {
    match m.drives()?.remove(&path(name)?) {
        Err(DiskError::NotFound) => Ok(()),
        outcome => outcome.map_err(disk_error),
    }
}

/// RENAME.
#[builtin(writes_files)]
pub fn rename(m: &mut Machine, old: &[u8], new: &[u8]) -> Result {
    m.drives()?.rename(&path(old)?, &path(new)?).map_err(disk_error)
}

/// `[drive:]name[.extension]`, with 8 and 3 characters at most.
fn path(name: &[u8]) -> Result<Vec<u8>> {
    let path = with_extension(name);
    let after_drive = if let [_, b':', rest @ ..] = path.as_slice() { rest } else { &path };
    let lengths: Vec<usize> = after_drive.split(|&byte| byte == b'.').map(<[u8]>::len).collect();
    let has_directory = after_drive.iter().any(|byte| b"\\/".contains(byte));
    match lengths[..] {
        [1..=8, ..=3] if !has_directory => Ok(path),
        _ => Err(INVALID_FILE_ID.into()),
    }
}

pub(super) fn with_extension(name: &[u8]) -> Vec<u8> {
    [name.trim_ascii(), if name.contains(&b'.') { b"" } else { b".BAS" }].concat()
}

fn disk_error(error: DiskError) -> Signal {
    Signal::Error(match error {
        DiskError::NotFound => errors::INPUT_FILE_NOT_FOUND,
        DiskError::Exists => errors::DUPLICATE_OUTPUT_FILE,
        DiskError::DirectoryFull => errors::DIRECTORY_FULL,
        DiskError::DiskFull | DiskError::ReadOnly | DiskError::Io => errors::NO_DISK_SPACE,
        _ => INVALID_FILE_ID,
    })
}

/// One item of WRITE, or its header: a number's six bytes, or a length byte and a string.
#[builtin]
pub fn write_binary(m: &mut Machine, unit: i32, value: Option<Operand>) -> Result {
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
pub fn read_binary(m: &mut Machine, unit: i32, place: Place) -> Result {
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
    write_binary(m, unit, None)?;
    places.try_for_each(|place| write_binary(m, unit, Some(Operand::Number(m.store.number(place)))))
}

/// One array of MLOAD.
#[builtin(writes)]
pub fn load_array(m: &mut Machine, unit: i32, array: SymbolId) -> Result {
    let mut places = elements(m, array)?;
    find_header(m, unit)?;
    places.try_for_each(|place| read_binary(m, unit, place))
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
