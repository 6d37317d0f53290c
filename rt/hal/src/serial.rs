//! A serial port: a real one, a pty, or a file that stands for one.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use crate::sys;

const BUFFER_BYTES: usize = 256;

/// An open port. A plain file supplies what it held when opened, and output is added to its end.
pub struct SerialPort {
    file: File,
    received: VecDeque<u8>,
    /// How much of a plain file is still to come. A device has no end.
    unread: Option<u64>,
    /// A plain file's own handle for appending, so that writing does not move the reading.
    appender: Option<File>,
}

/// The speed and framing of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineSettings {
    pub baud: u32,
    pub parity: Parity,
    pub data_bits: u8,
    pub stop_bits: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    None,
    Odd,
    Even,
    Mark,
    Space,
}

impl SerialPort {
    pub(crate) fn open(path: &Path) -> io::Result<SerialPort> {
        let received = VecDeque::new();
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            let file = sys::open_serial(path)?;
            return Ok(SerialPort { file, received, unread: None, appender: None });
        }
        let appender = Some(File::options().append(true).create(true).open(path)?);
        let file = File::open(path)?;
        Ok(SerialPort { unread: Some(file.metadata()?.len()), file, received, appender })
    }

    /// Sets the line up, where there is one.
    pub fn configure(&mut self, settings: LineSettings) {
        sys::configure_serial(&self.file, settings);
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.appender.as_mut().unwrap_or(&mut self.file).write_all(bytes)
    }

    /// How many bytes can be read without waiting.
    pub fn waiting(&mut self) -> usize {
        let room = BUFFER_BYTES - self.received.len();
        let wanted = self.unread.map_or(room, |unread| unread.min(room as u64) as usize);
        if wanted > 0 && (self.unread.is_some() || sys::has_input(&self.file)) {
            let mut bytes = [0; BUFFER_BYTES];
            let count = self.file.read(&mut bytes[..wanted]).unwrap_or(0);
            self.received.extend(&bytes[..count]);
            // A device that was ready and gave nothing has hung up.
            self.unread = if count == 0 { Some(0) } else { self.unread.map(|n| n - count as u64) };
        }
        self.received.len()
    }

    /// The next byte, if it has arrived.
    pub fn read(&mut self) -> Option<u8> {
        self.peek().and_then(|_| self.received.pop_front())
    }

    /// The same, without taking it.
    pub fn peek(&mut self) -> Option<u8> {
        if self.received.is_empty() {
            self.waiting();
        }
        self.received.front().copied()
    }

    /// Whether nothing more can ever be read.
    pub fn has_ended(&self) -> bool {
        self.unread == Some(0) && self.received.is_empty()
    }
}
