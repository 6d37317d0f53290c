//! Sequential files on a drive.

use basc_disk::File;

use super::{Device, Margin, disk_error};
use crate::prelude::*;

/// Ctrl-Z ends a text file, whatever follows it.
pub(super) const END_MARK: u8 = 0x1A;

/// LOC counts blocks of this size.
const BLOCK: u64 = 128;

pub(super) struct Reader {
    file: File,
    buffer: Vec<u8>,
    /// The first unread byte of the buffer.
    next: usize,
    /// How much of the file lies before the buffer.
    passed: u64,
    has_met_mark: bool,
    /// What ends a line.
    line_end: u8,
}

impl Reader {
    pub fn new(file: File) -> Self {
        Reader {
            file,
            buffer: Vec::new(),
            next: 0,
            passed: 0,
            has_met_mark: false,
            line_end: b'\r',
        }
    }

    fn refill(&mut self) -> Result {
        self.passed += std::mem::take(&mut self.next) as u64;
        self.buffer.resize(4096, 0);
        let outcome = self.file.read(&mut self.buffer);
        self.buffer.truncate(outcome.unwrap_or(0));
        self.has_met_mark = self.buffer.contains(&END_MARK);
        // BASIC closes what it writes with the mark, so this file comes from a system that uses LF.
        if self.passed == 0 && !self.has_met_mark && !self.buffer.contains(&b'\r') {
            self.line_end = b'\n';
        }
        if self.has_met_mark {
            self.buffer.truncate(self.buffer.iter().take_while(|&&byte| byte != END_MARK).count());
        }
        outcome.map(drop).map_err(disk_error)
    }
}

impl Device for Reader {
    fn begin_text(&mut self) -> Result<u8> {
        if self.passed == 0 && self.next == 0 {
            self.file.seek_text();
            let start = self.file.position();
            self.refill()?;
            self.passed = start;
        }
        Ok(self.line_end)
    }

    fn peek(&mut self, _: &mut Machine) -> Result<&[u8]> {
        if self.next == self.buffer.len() && !self.has_met_mark {
            self.refill()?;
        }
        Ok(&self.buffer[self.next..])
    }

    fn consume(&mut self, count: usize) {
        self.next += count;
    }

    /// The original read the first block on opening.
    fn location(&mut self, _: &mut Machine) -> Result<u64> {
        Ok((self.passed + self.next as u64).div_ceil(BLOCK).max(1))
    }

    fn length(&mut self, _: &mut Machine) -> u64 {
        self.file.len()
    }
}

pub(super) struct Writer {
    file: File,
    margin: Margin,
    start: u64,
    /// The length on opening, with any end mark. LOF gives no less.
    old_length: u64,
}

impl Writer {
    /// Goes on at the end of the text, over the end mark if the last block has one.
    pub fn new(mut file: File) -> Result<Self> {
        let old_length = file.len();
        let last_block = old_length.saturating_sub(BLOCK);
        let mut tail = [0; BLOCK as usize];
        file.seek(last_block);
        let count = file.read(&mut tail).map_err(disk_error)?;
        let text = tail[..count].iter().take_while(|&&byte| byte != END_MARK).count();
        let start = last_block + text as u64;
        file.set_len(start).map_err(disk_error)?;
        file.seek(start);
        Ok(Writer { file, margin: Margin::default(), start, old_length })
    }
}

impl Device for Writer {
    fn write(&mut self, _: &mut Machine, bytes: &[u8]) -> Result {
        self.margin.advance(bytes);
        self.file.write(bytes).map_err(disk_error)
    }

    fn margin(&self, _: &Machine) -> Margin {
        self.margin
    }

    fn set_width(&mut self, _: &mut Machine, width: u8) -> Result {
        self.margin.width = width;
        Ok(())
    }

    fn location(&mut self, _: &mut Machine) -> Result<u64> {
        Ok((self.file.position() - self.start) / BLOCK)
    }

    fn length(&mut self, _: &mut Machine) -> u64 {
        self.file.len().max(self.old_length)
    }

    fn flush(&mut self) -> Result {
        self.file.flush().map_err(disk_error)
    }

    fn close(&mut self, m: &mut Machine) -> Result {
        self.write(m, &[END_MARK])?;
        self.flush()
    }
}
