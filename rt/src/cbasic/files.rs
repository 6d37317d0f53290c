//! The twenty file numbers: opening, closing, IF END, and the directory.

use basc_disk::{DiskError, File, Mode};

use super::errors::*;
use crate::cpm::{self, END_MARK, SECTOR};
use crate::prelude::*;

const NUMBERS: usize = 20;
const BLOCK: u64 = 1024;
const WILDCARDS: &[u8] = b"*?";
/// What the run-time let BUFF ask for. Its manual says 52.
const MOST_BUFFERS: i32 = 64;

#[derive(Default)]
pub(super) struct Files {
    pub open: [Option<OpenFile>; NUMBERS],
    /// Where IF END goes.
    traps: [Option<NodeId>; NUMBERS],
}

pub(super) struct OpenFile {
    pub file: File,
    path: Vec<u8>,
    /// RECL, or `None` for a stream.
    pub record_length: Option<u64>,
    /// Where the record that a fixed file uses next starts.
    pub next_record: u64,
    pub progress: Progress,
    /// Where the last write ended.
    pub written_to: Option<u64>,
}

/// A stream may be written before it is read, or once its end has been reached.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    Writable,
    Reading,
    /// Written at the wrong time, which the next read or the close reports.
    Spoiled,
}

impl Files {
    /// The jump that IF END set for a file, or else the error.
    pub fn ended(&self, index: usize, code: Code) -> Signal {
        self.traps[index].map_or(code.into(), Signal::Jump)
    }
}

pub(super) fn index_of(number: i32) -> Result<usize> {
    Ok((number as usize).checked_sub(1).filter(|&index| index < NUMBERS).ok_or(BAD_FILE_NUMBER)?)
}

/// IF END.
#[builtin]
pub fn trap_end(m: &mut Machine, number: i32, target: NodeId) -> Result {
    m.cbasic.files.traps[index_of(number)?] = Some(target);
    Ok(())
}

#[builtin(writes_files)]
pub fn open(m: &mut Machine, name: &[u8], record_length: Option<i32>, number: i32) -> Result {
    attach(m, index_of(number)?, name, record_length, Mode::Update)
}

#[builtin(writes_files)]
pub fn create(m: &mut Machine, name: &[u8], record_length: Option<i32>, number: i32) -> Result {
    attach(m, index_of(number)?, name, record_length, Mode::Create)
}

/// FILE, which takes the lowest free number.
#[builtin(writes_files)]
pub fn open_or_create(m: &mut Machine, name: &[u8], record_length: Option<i32>) -> Result {
    let if_full = if super::is_version_1(m) { TOO_MANY_FILES } else { BAD_FILE_NUMBER };
    let index = m.cbasic.files.open.iter().position(Option::is_none).ok_or(if_full)?;
    attach(m, index, name, record_length, Mode::UpdateOrCreate)
}

/// BUFF, which only sized the original's buffer.
#[builtin]
pub fn check_buffers(_: &mut Machine, count: i32) -> Result {
    if (1..=MOST_BUFFERS).contains(&count) { Ok(()) } else { Err(BAD_BUFFER_COUNT.into()) }
}

/// Version 2 refuses an empty name (but not a blank one), a misplaced colon, and the `refused` marks.
pub(super) fn checked_path(m: &Machine, name: &[u8], refused: &[u8]) -> Result<Vec<u8>> {
    let path = cpm::path(name);
    let after_drive = if let [_, b':', rest @ ..] = &path[..] { rest } else { &path };
    let is_bad = matches!(name, [] | [_, b':'])
        || after_drive.iter().any(|byte| *byte == b':' || refused.contains(byte));
    if is_bad && !super::is_version_1(m) { Err(BAD_FILE_NAME.into()) } else { Ok(path) }
}

fn attach(m: &mut Machine, index: usize, name: &[u8], length: Option<i32>, mode: Mode) -> Result {
    if m.cbasic.files.open[index].is_some() {
        return Err(NUMBER_IN_USE.into());
    }
    let path = checked_path(m, name, WILDCARDS)?;
    let mut file = match m.drives()?.open(&path, mode) {
        Ok(file) => file,
        Err(_) if mode == Mode::Update => return Err(m.cbasic.files.ended(index, OPEN_FAILED)),
        Err(_) => return Err(CREATE_FAILED.into()),
    };
    file.seek_text();
    m.cbasic.files.open[index] = Some(OpenFile {
        file,
        path,
        record_length: length.map(|length| u64::from(length as u16)).filter(|&length| length > 0),
        next_record: 0,
        progress: Progress::Writable,
        written_to: None,
    });
    Ok(())
}

#[builtin]
pub fn close(m: &mut Machine, number: i32) -> Result {
    detach(m, index_of(number)?).ok_or(CLOSE_OF_UNUSED)?.finish()
}

#[builtin(writes_files)]
pub fn delete(m: &mut Machine, number: i32) -> Result {
    let OpenFile { path, .. } = detach(m, index_of(number)?).ok_or(DELETE_OF_UNUSED)?;
    match m.drives()?.remove(&path) {
        Ok(()) | Err(DiskError::NotFound) => Ok(()),
        Err(_) => Err(WRITE_FAILED.into()),
    }
}

/// Closes every file, even after one has failed, and forgets IF END.
pub(super) fn close_all(m: &mut Machine) -> Result {
    let outcomes: [Result; NUMBERS] =
        std::array::from_fn(|index| detach(m, index).map_or(Ok(()), OpenFile::finish));
    outcomes.into_iter().collect()
}

fn detach(m: &mut Machine, index: usize) -> Option<OpenFile> {
    m.cbasic.files.traps[index] = None;
    m.cbasic.files.open[index].take()
}

impl OpenFile {
    /// Fills the last sector that was written. A stream ends there, whatever it held before.
    fn finish(mut self) -> Result {
        if let Some(written_to) = self.written_to {
            let length = self.file.len();
            let end = if self.record_length.is_some() { length } else { written_to };
            let filled = (end + u64::from(end < length)).next_multiple_of(SECTOR);
            self.fill(end, filled).and_then(|()| self.file.flush()).map_err(|_| CLOSE_FAILED)?;
        }
        if self.progress == Progress::Spoiled { Err(WRITE_AFTER_READ.into()) } else { Ok(()) }
    }

    /// Writes end marks over a range.
    pub fn fill(&mut self, start: u64, end: u64) -> std::result::Result<(), DiskError> {
        self.file.seek(start);
        self.file.write(&vec![END_MARK; (end - start) as usize])
    }
}

#[builtin(writes_files)]
pub fn rename(m: &mut Machine, new: &[u8], old: &[u8]) -> Result<i32> {
    let (done, missing) = if super::is_version_1(m) { (255, 255) } else { (-1, 0) };
    let (mut old, new) = (checked_path(m, old, WILDCARDS)?, checked_path(m, new, WILDCARDS)?);
    // CP/M takes one drive for both names.
    if new.get(1) == Some(&b':') && old.get(1) != Some(&b':') {
        old = [&new[..2], &old].concat();
    }
    match m.drives()?.rename(&old, &new) {
        Ok(()) => Ok(done),
        Err(DiskError::Exists) => Err(NAME_TAKEN.into()),
        Err(_) => Ok(missing),
    }
}

/// SIZE: the blocks that the files which fit a pattern take.
#[builtin]
pub fn size(m: &mut Machine, pattern: &[u8]) -> Result<i32> {
    let path = checked_path(m, pattern, b"")?;
    if path.last().is_none_or(|&last| last == b':') {
        return Ok(0);
    }
    let entries = m.drives()?.list(&path).unwrap_or_default();
    let blocks: u64 = entries.iter().map(|entry| entry.size.div_ceil(BLOCK)).sum();
    Ok(blocks.min(i16::MAX as u64) as i32)
}

/// INITIALIZE, which selects drive A again. The drives keep no maps that could go stale.
#[builtin]
pub fn reset_disks(m: &mut Machine) -> Result {
    m.drives()?.set_default_letter(b'A').map_err(|_| OPEN_FAILED.into())
}
