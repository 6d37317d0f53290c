//! READ # and PRINT #, on streams and on files of fixed records.

use super::errors::*;
use super::files::{OpenFile, Progress, index_of};
use crate::cpm::{END_MARK, LARGEST_FILE};
use crate::prelude::*;

const LONGEST_FIELD: usize = 255;

/// The READ # and the PRINT # that are running.
#[derive(Default)]
pub(super) struct Transfer {
    source: usize,
    /// Where the record that is being read ends.
    limit: u64,
    target: usize,
    /// The record that is being put together.
    record: Vec<u8>,
}

fn file_at(m: &mut Machine, index: usize) -> Result<&mut OpenFile> {
    Ok(m.cbasic.files.open[index].as_mut().ok_or(FILE_NOT_OPEN)?)
}

/// Gives a file's index, after moving it to a record if there is one.
fn select(m: &mut Machine, number: i32, record: Option<i32>) -> Result<usize> {
    let index = index_of(number)?;
    let is_unsigned = !super::is_version_1(m);
    let open = file_at(m, index)?;
    if let Some(record) = record {
        let record = if is_unsigned { (record as u16).into() } else { record };
        let length = open.record_length.ok_or(NOT_FIXED)?;
        open.next_record = u64::try_from(record - 1).map_err(|_| BAD_RECORD_NUMBER)? * length;
    }
    Ok(index)
}

/// A READ # without variables.
#[builtin]
pub fn seek(m: &mut Machine, number: i32, record: Option<i32>) -> Result {
    select(m, number, record).map(drop)
}

/// Starts READ #, which in a fixed file takes a new record.
#[builtin]
pub fn begin_read(m: &mut Machine, number: i32, record: Option<i32>) -> Result {
    let index = select(m, number, record)?;
    let open = file_at(m, index)?;
    if open.progress == Progress::Spoiled {
        open.progress = Progress::Reading;
        return Err(WRITE_AFTER_READ.into());
    }
    let mut limit = u64::MAX;
    if let Some(length) = open.record_length {
        open.file.seek(open.next_record);
        limit = open.next_record + length;
        // A record that is missing stays the next one, so that PRINT # can append it.
        if !matches!(open.file.peek_byte(), Ok(None | Some(END_MARK))) {
            open.next_record = limit;
        }
    }
    (m.cbasic.transfer.source, m.cbasic.transfer.limit) = (index, limit);
    Ok(())
}

/// The next field, without its quotes and leading blanks.
#[builtin]
pub fn field(m: &mut Machine) -> Result<Vec<u8>> {
    let mut text = m.buffer();
    let mut reader = reader(m)?;
    while reader.take(b' ') {}
    if reader.take(b'"') {
        reader.copy_until(b"\"", &mut text);
        reader.take(b'"');
        let length = text.len();
        reader.copy_until(b",\r\n", &mut text);
        text.truncate(length);
    } else {
        reader.copy_until(b",\r\n", &mut text);
    }
    if !reader.take(b',') {
        reader.take_line_end();
    }
    text.truncate(LONGEST_FIELD);
    Ok(text)
}

/// READ # LINE: the rest of the line.
#[builtin]
pub fn line(m: &mut Machine) -> Result<Vec<u8>> {
    let mut text = m.buffer();
    let mut reader = reader(m)?;
    reader.copy_until(b"\r\n", &mut text);
    reader.take_line_end();
    if text.len() > LONGEST_FIELD {
        text.truncate(LONGEST_FIELD);
        // Version 2 never gave this warning.
        if super::is_version_1(m) {
            warn(m, b"FL");
        }
    }
    Ok(text)
}

/// Fails unless there is something to read.
fn reader(m: &mut Machine) -> Result<Reader<'_>> {
    let Transfer { source, limit, .. } = m.cbasic.transfer;
    let ended = m.cbasic.files.ended(source, END_OF_FILE);
    let open = file_at(m, source)?;
    if open.file.position() >= limit {
        return Err(END_OF_RECORD.into());
    }
    let mut reader = Reader { file: &mut open.file, limit };
    if reader.peek().is_none() {
        open.progress = Progress::Writable;
        return Err(ended);
    }
    open.progress = Progress::Reading;
    Ok(reader)
}

struct Reader<'a> {
    file: &'a mut basc_disk::File,
    limit: u64,
}

impl Reader<'_> {
    /// As in CP/M, a sector that cannot be read is the end.
    fn peek(&mut self) -> Option<u8> {
        let byte = self.file.peek_byte().ok()??;
        (byte != END_MARK && self.file.position() < self.limit).then_some(byte)
    }

    fn take(&mut self, wanted: u8) -> bool {
        let is_there = self.peek() == Some(wanted);
        self.file.seek(self.file.position() + u64::from(is_there));
        is_there
    }

    fn take_line_end(&mut self) {
        self.take(b'\r');
        self.take(b'\n');
    }

    /// Keeps at most one byte more than a field may have.
    fn copy_until(&mut self, ends: &[u8], text: &mut Vec<u8>) {
        while let Some(byte) = self.peek().filter(|byte| !ends.contains(byte)) {
            text.extend((text.len() <= LONGEST_FIELD).then_some(byte));
            self.file.seek(self.file.position() + 1);
        }
    }
}

/// Starts PRINT #.
#[builtin]
pub fn begin_write(m: &mut Machine, number: i32, record: Option<i32>) -> Result {
    m.cbasic.transfer.target = select(m, number, record)?;
    m.cbasic.transfer.record.clear();
    Ok(())
}

/// Adds a field to the record.
#[builtin]
pub fn put_field(m: &mut Machine, value: Operand) -> Result {
    let forbids_quotes = super::is_version_1(m);
    let record = &mut m.cbasic.transfer.record;
    if !record.is_empty() {
        record.push(b',');
    }
    match value {
        Operand::Number(number) => basc_num::cbasic::print_for_file(number, record),
        Operand::Text(text) if forbids_quotes && text.contains(&b'"') => {
            return Err(QUOTE_IN_FIELD.into());
        }
        Operand::Text(text) => record.extend(b"\"".iter().chain(text).chain(b"\"")),
    }
    Ok(())
}

/// Adds PRINT USING's text to the record.
#[builtin]
pub fn put_text(m: &mut Machine, text: &[u8]) {
    m.cbasic.transfer.record.extend_from_slice(text);
}

/// Ends PRINT #, and writes its record. In version 2, IF END also catches a full disk.
#[builtin(writes_files)]
pub fn end_write(m: &mut Machine) -> Result {
    let trapped = m.cbasic.files.ended(m.cbasic.transfer.target, WRITE_FAILED);
    let failure = if super::is_version_1(m) { WRITE_FAILED.into() } else { trapped };
    let Transfer { target, record, .. } = &mut m.cbasic.transfer;
    let open = m.cbasic.files.open[*target].as_mut().ok_or(FILE_NOT_OPEN)?;
    let mut start = open.file.position();
    if let Some(length) = open.record_length {
        if record.len() as u64 + 2 > length {
            return Err(RECORD_TOO_LONG.into());
        }
        record.resize(length as usize - 2, b' ');
        start = open.next_record;
        open.next_record += length;
    } else if open.progress != Progress::Writable {
        open.progress = Progress::Spoiled;
        return Ok(());
    }
    record.extend_from_slice(b"\r\n");
    let end = start + record.len() as u64;
    if open.record_length.is_some() && end > LARGEST_FILE {
        return Err(failure);
    }
    let gap = open.fill(open.file.len().min(start), start);
    gap.and_then(|()| open.file.write(record)).map_err(|_| failure)?;
    open.written_to = Some(end);
    Ok(())
}
