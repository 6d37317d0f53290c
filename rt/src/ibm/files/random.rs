//! Random files: the record buffer, GET and PUT.

use basc_disk::File;
use basc_num::Rounding;

use super::sharing::{Claim, READ, WRITE};
use super::{Device, Margin, OpenFile, disk_error, fields, with_file};
use crate::ibm::checks::byte;
use crate::ibm::errors::{BAD_FILE_MODE, BAD_RECORD_NUMBER, FIELD_OVERFLOW};
use crate::ibm::errors::{ILLEGAL_FUNCTION_CALL, INPUT_PAST_END};
use crate::prelude::*;

const HIGHEST_RECORD: i64 = 1 << 25;

/// A random file. PRINT # and INPUT # work on its buffer.
pub struct Record {
    pub bytes: Vec<u8>,
    file: File,
    file_number: u8,
    /// The record last read or written.
    current: u64,
    was_past_end: bool,
    /// How far PRINT # and INPUT # have come in the buffer.
    cursor: usize,
    margin: Margin,
}

impl Record {
    pub(super) fn new(file: File, file_number: u8, length: usize) -> Self {
        let (bytes, margin) = (vec![0; length], Margin::default());
        Record { bytes, file, file_number, current: 0, was_past_end: false, cursor: 0, margin }
    }

    /// How many blanks make a line end the last thing in the record.
    pub fn room_before_line_end(&self) -> usize {
        self.bytes.len().saturating_sub(self.cursor + 2)
    }

    fn transfer(&mut self, m: &Machine, claim: &Claim, access: u8, record: Option<u64>) -> Result {
        let record = record.unwrap_or(self.current + 1);
        let offset = (record - 1) * self.bytes.len() as u64;
        claim.permit(m, access, (access == WRITE || offset < self.file.len()).then_some(record))?;
        self.file.seek(offset);
        if access == WRITE {
            self.file.write(&self.bytes).map_err(disk_error)?;
        } else {
            let count = self.file.read(&mut self.bytes).map_err(disk_error)?;
            self.bytes[count..].fill(0);
            self.was_past_end = count < self.bytes.len();
        }
        (self.current, self.cursor, self.margin.column) = (record, 0, 0);
        Ok(())
    }
}

impl Device for Record {
    fn write(&mut self, m: &mut Machine, bytes: &[u8]) -> Result {
        let fitting = &bytes[..bytes.len().min(self.bytes.len() - self.cursor)];
        let range = self.cursor..self.cursor + fitting.len();
        self.bytes[range.clone()].copy_from_slice(fitting);
        self.margin.advance(fitting);
        self.cursor = range.end;
        let overflows = fitting.len() < bytes.len();
        fields::show(m, self.file_number, &self.bytes, range);
        if overflows { Err(FIELD_OVERFLOW.into()) } else { Ok(()) }
    }

    fn margin(&self, _: &Machine) -> Margin {
        self.margin
    }

    fn set_width(&mut self, _: &mut Machine, width: u8) -> Result {
        self.margin.width = width;
        Ok(())
    }

    fn peek(&mut self, _: &mut Machine) -> Result<&[u8]> {
        Some(&self.bytes[self.cursor..])
            .filter(|rest| !rest.is_empty())
            .ok_or(FIELD_OVERFLOW.into())
    }

    fn consume(&mut self, count: usize) {
        self.cursor += count;
    }

    fn is_at_end(&mut self, _: &mut Machine) -> Result<bool> {
        Ok(self.was_past_end)
    }

    fn location(&mut self, _: &mut Machine) -> Result<u64> {
        Ok(self.current)
    }

    fn length(&mut self, _: &mut Machine) -> u64 {
        self.file.len()
    }

    fn record(&mut self) -> Option<&mut Record> {
        Some(self)
    }

    fn flush(&mut self) -> Result {
        self.file.flush().map_err(disk_error)
    }
}

/// GET #.
#[builtin]
pub fn get(m: &mut Machine, number: i32, record: Option<Num>) -> Result {
    transfer(m, byte(number)?, READ, record)?;
    fields::show_record(m, number as u8);
    Ok(())
}

/// PUT #.
#[builtin]
pub fn put(m: &mut Machine, number: i32, record: Option<Num>) -> Result {
    transfer(m, byte(number)?, WRITE, record)
}

fn transfer(m: &mut Machine, number: u8, access: u8, record: Option<Num>) -> Result {
    m.ibm.files.get(number).ok_or(BAD_FILE_MODE)?;
    with_file(m, number, |OpenFile { device, claim, .. }, m| {
        let Some(buffer) = device.record() else { return stream(&mut **device, m, access, record) };
        buffer.transfer(m, claim, access, record.map(record_number).transpose()?)
    })
}

/// For a serial port, the number is how many of the buffer's bytes to pass.
fn stream(device: &mut dyn Device, m: &mut Machine, access: u8, count: Option<Num>) -> Result {
    let mut bytes = device.buffer().ok_or(BAD_FILE_MODE)?.to_vec();
    let count = count.map_or(Ok(bytes.len() as u64), record_number)? as usize;
    let passed = bytes.get_mut(..count).ok_or(ILLEGAL_FUNCTION_CALL)?;
    if access == WRITE {
        return device.write(m, passed);
    }
    for byte in passed {
        *byte = *device.peek(m)?.first().ok_or(INPUT_PAST_END)?;
        device.consume(1);
    }
    device.buffer().ok_or(BAD_FILE_MODE)?.copy_from_slice(&bytes);
    Ok(())
}

/// Unlike other whole arguments, it is not rounded.
pub(super) fn record_number(number: Num) -> Result<u64> {
    match number.to_i64(Rounding::Trunc) {
        record @ 1..=HIGHEST_RECORD => Ok(record as u64),
        _ => Err(BAD_RECORD_NUMBER.into()),
    }
}
