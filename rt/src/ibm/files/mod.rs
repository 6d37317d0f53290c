//! The table of open files, and the functions that ask about one.

pub mod cassette;
pub mod control_block;
mod devices;
pub mod directory;
mod disk;
pub mod fields;
pub mod input;
pub mod open;
pub mod random;
mod serial;
pub mod sharing;

use basc_disk::DiskError;
pub use devices::{Printer, Screen};
use random::Record;

use super::checks::byte;
use super::errors::{BAD_FILE_MODE, BAD_FILE_NUMBER, ILLEGAL_FUNCTION_CALL};
use crate::prelude::*;

#[derive(Default)]
pub struct Files {
    /// By number. 0 is never open.
    table: Vec<Option<Box<OpenFile>>>,
    /// The file of the statement that is running.
    selected: u8,
    printers: [devices::Carriage; 3],
    serial_ports: [serial::PortState; 2],
    fields: fields::Fields,
}

pub struct OpenFile {
    pub mode: Mode,
    pub device: Box<dyn Device>,
    claim: sharing::Claim,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Input,
    Output,
    Append,
    Random,
}

impl Mode {
    fn can_read(self) -> bool {
        matches!(self, Mode::Input | Mode::Random)
    }
}

/// What a file number can be open to. A device refuses what it does not implement.
pub trait Device {
    fn write(&mut self, _: &mut Machine, _bytes: &[u8]) -> Result {
        Err(BAD_FILE_MODE.into())
    }

    fn end_line(&mut self, m: &mut Machine) -> Result {
        self.write(m, b"\r\n")
    }

    fn margin(&self, _: &Machine) -> Margin {
        Margin::default()
    }

    fn set_width(&mut self, _: &mut Machine, _width: u8) -> Result {
        Ok(())
    }

    /// Some unread bytes, waiting for them if it must. There are none only at the end.
    fn peek(&mut self, _: &mut Machine) -> Result<&[u8]> {
        Err(BAD_FILE_MODE.into())
    }

    /// The next byte, if it can be had without waiting or failing.
    fn look_ahead(&mut self, m: &mut Machine) -> Option<u8> {
        self.peek(m).ok()?.first().copied()
    }

    /// Readies it for INPUT # or LINE INPUT #, and gives the byte that ends its lines.
    fn begin_text(&mut self) -> Result<u8> {
        Ok(b'\r')
    }

    /// Passes bytes that [`Self::peek`] has shown.
    fn consume(&mut self, _count: usize) {}

    /// EOF.
    fn is_at_end(&mut self, m: &mut Machine) -> Result<bool> {
        Ok(self.peek(m)?.is_empty())
    }

    /// LOC.
    fn location(&mut self, _: &mut Machine) -> Result<u64> {
        Ok(0)
    }

    /// LOF.
    fn length(&mut self, _: &mut Machine) -> u64 {
        0
    }

    /// The buffer that FIELD, GET and PUT work on.
    fn buffer(&mut self) -> Option<&mut [u8]> {
        self.record().map(|record| &mut record.bytes[..])
    }

    /// A random file on a disk.
    fn record(&mut self) -> Option<&mut Record> {
        None
    }

    /// Writes out what is buffered.
    fn flush(&mut self) -> Result {
        Ok(())
    }

    fn close(&mut self, _: &mut Machine) -> Result {
        self.flush()
    }
}

/// Where printing stands on a line.
#[derive(Clone, Copy)]
pub struct Margin {
    /// From 0. On a longer line it wraps, and the zones move with it.
    pub column: u8,
    pub width: u8,
}

impl Margin {
    /// The width of a line that never folds.
    pub const UNLIMITED: u8 = 255;

    /// Whether a device that folds its lines must do so before the next character.
    fn is_full(self) -> bool {
        self.width != Margin::UNLIMITED && self.column >= self.width
    }

    /// Counts what was written. Control codes take no room, and CR starts the line again.
    pub fn advance(&mut self, bytes: &[u8]) {
        let (start, first) = memchr::memrchr(b'\r', bytes).map_or((self.column, 0), |at| (0, at));
        let shown = bytes[first..].iter().map(|&byte| u8::from(byte >= b' '));
        self.column = shown.fold(start, u8::wrapping_add);
    }
}

impl Default for Margin {
    fn default() -> Self {
        Margin { column: 0, width: Margin::UNLIMITED }
    }
}

impl Files {
    pub fn get(&mut self, number: u8) -> Option<&mut OpenFile> {
        self.table.get_mut(usize::from(number))?.as_deref_mut()
    }

    fn take(&mut self, number: u8) -> Option<Box<OpenFile>> {
        self.table.get_mut(usize::from(number))?.take()
    }

    fn iter(&self) -> impl Iterator<Item = &OpenFile> {
        self.table.iter().flatten().map(Box::as_ref)
    }
}

/// Lends an open file. It is out of the table meanwhile.
#[inline]
pub fn with_file<T>(
    m: &mut Machine,
    number: u8,
    action: impl FnOnce(&mut OpenFile, &mut Machine) -> Result<T>,
) -> Result<T> {
    let mut file = m.ibm.files.take(number).ok_or(BAD_FILE_NUMBER)?;
    let result = action(&mut file, m);
    m.ibm.files.table[usize::from(number)] = Some(file);
    result
}

/// Lends the device that the running statement has selected.
#[inline]
pub fn with_selected<T>(
    m: &mut Machine,
    action: impl FnOnce(&mut dyn Device, &mut Machine) -> Result<T>,
) -> Result<T> {
    with_file(m, m.ibm.files.selected, |file, m| action(&mut *file.device, m))
}

fn select(m: &mut Machine, number: i32, allows: fn(Mode) -> bool) -> Result {
    m.ibm.files.selected = open_as(m, number, allows)?;
    Ok(())
}

/// Checks a file number and its mode. A function must not select, as it may be an item of PRINT #.
fn open_as(m: &mut Machine, number: i32, allows: fn(Mode) -> bool) -> Result<u8> {
    let number = byte(number)?;
    let file = m.ibm.files.get(number).ok_or(BAD_FILE_NUMBER)?;
    if allows(file.mode) { Ok(number) } else { Err(BAD_FILE_MODE.into()) }
}

/// Starts PRINT # or WRITE #.
#[builtin]
pub fn select_output(m: &mut Machine, number: i32) -> Result {
    select(m, number, |mode| mode != Mode::Input)
}

/// Starts INPUT # or LINE INPUT #.
#[builtin]
pub fn select_input(m: &mut Machine, number: i32) -> Result {
    select(m, number, Mode::can_read)
}

/// CLOSE, of a number that need not be open.
#[builtin]
pub fn close(m: &mut Machine, number: i32) -> Result {
    m.ibm.files.take(byte(number)?).map_or(Ok(()), |mut file| file.device.close(m))
}

/// CLOSE without a number, and RESET. A failure does not keep the other files open.
#[builtin]
pub fn close_all(m: &mut Machine) -> Result {
    let mut outcome = Ok(());
    for number in 0..m.ibm.files.table.len() {
        outcome = outcome.and(close(m, number as i32));
    }
    outcome
}

/// Closes the files at the end of a run, and ends the line that LPRINT left open.
pub(super) fn finish(m: &mut Machine) -> Result {
    let mut printer = Printer::FIRST;
    let ended = if printer.margin(m).column > 0 { printer.end_line(m) } else { Ok(()) };
    close_all(m).and(ended)
}

/// Writes out every buffer, so that a host command sees the files as they are.
pub(super) fn flush_all(m: &mut Machine) -> Result {
    m.ibm.files.table.iter_mut().flatten().try_for_each(|file| file.device.flush())
}

/// EOF. Number 0 is the program being loaded, which has no end to tell of.
#[builtin]
pub fn end_of_file(m: &mut Machine, number: i32) -> Result<i32> {
    if number == 0 {
        return Ok(0);
    }
    let number = open_as(m, number, Mode::can_read)?;
    with_file(m, number, |file, m| Ok(-i32::from(file.device.is_at_end(m)?)))
}

/// LOC.
#[builtin]
pub fn location(m: &mut Machine, number: i32) -> Result<Single> {
    with_file(m, byte(number)?, |file, m| Ok(count(file.device.location(m)?)))
}

/// LOF.
#[builtin]
pub fn length(m: &mut Machine, number: i32) -> Result<Single> {
    with_file(m, byte(number)?, |file, m| Ok(count(file.device.length(m))))
}

fn count(value: u64) -> Single {
    Single(Num::from_i64(Format::Single, value as i64))
}

/// `WIDTH #number, width`.
#[builtin]
pub fn file_width(m: &mut Machine, number: i32, width: i32) -> Result {
    with_file(m, byte(number)?, |file, m| file.device.set_width(m, byte(width)?.max(1)))
}

/// `WIDTH device, width`.
#[builtin]
pub fn device_width(m: &mut Machine, name: &[u8], width: i32) -> Result {
    devices::set_width(m, name, byte(width)?.max(1))
}

/// LPOS.
#[builtin]
pub fn printer_position(m: &mut Machine, number: i32) -> Result<i32> {
    let printer = Printer::numbered(byte(number)?.max(1)).ok_or(ILLEGAL_FUNCTION_CALL)?;
    let margin = printer.margin(m);
    // A line that has just been filled counts as ended.
    let is_filled = margin.is_full() && margin.column == margin.width;
    Ok(if is_filled { 1 } else { i32::from(margin.column) + 1 })
}

/// The original's error for a drive's.
pub fn disk_error(error: DiskError) -> Signal {
    Signal::Error(Code(match error {
        DiskError::NotFound => 53,
        DiskError::Io => 57,
        DiskError::Exists => 58,
        DiskError::DiskFull => 61,
        DiskError::BadName => 64,
        DiskError::DirectoryFull => 67,
        DiskError::ReadOnly => 70,
        DiskError::AcrossDrives => 74,
        DiskError::AccessDenied => 75,
        DiskError::PathNotFound | DiskError::NoSuchDrive => 76,
    }))
}
