//! Unit 1, which is one input and one output file at once.
//!
//! Where no file is open, `--reader` and `--punch` stand in, as the paper tapes did without CP/M.

use basc_disk::{DiskError, File, Mode};

use super::errors::{self, INVALID_FILE_ID, INVALID_UNIT, file_ended};
use super::units::Unit;
use crate::cpm::{END_MARK, SECTOR};
use crate::prelude::*;

const RECORD: usize = SECTOR as usize;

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

/// RENAME, of a file that need not exist.
#[builtin(writes_files)]
pub fn rename(m: &mut Machine, old: &[u8], new: &[u8]) -> Result {
    match m.drives()?.rename(&path(old)?, &path(new)?) {
        Err(DiskError::NotFound) => Ok(()),
        outcome => outcome.map_err(disk_error),
    }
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
