//! Buffered, seekable file handles.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use crate::drive::Storage;
use crate::error::{DiskError, Result};

const PAGE: u64 = 8192;

/// An open file. Handles on one file share a buffer, so each sees what the others wrote.
/// Dropping a handle flushes it; call `flush` first to learn of a failure.
pub struct File {
    contents: Rc<RefCell<Contents>>,
    position: u64,
    writable: bool,
    /// Raised by the first change, for `Drives::was_written`.
    written: Rc<Cell<bool>>,
}

impl File {
    pub(crate) fn new(
        contents: Rc<RefCell<Contents>>,
        writable: bool,
        written: Rc<Cell<bool>>,
    ) -> Self {
        Self { contents, position: 0, writable, written }
    }

    pub fn len(&self) -> u64 {
        self.contents.borrow().len
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    /// Moves to a byte offset. Writing beyond the end fills the gap with zeros.
    pub fn seek(&mut self, position: u64) {
        self.position = position;
    }

    /// Goes to the start of the text, past the mark with which an editor may begin UTF-8.
    pub fn seek_text(&mut self) {
        let mut start = [0; 3];
        self.seek(0);
        if self.read(&mut start).is_err() || start != *b"\xEF\xBB\xBF" {
            self.seek(0);
        }
    }

    /// The next byte, without passing it; `None` at the end.
    pub fn peek_byte(&mut self) -> Result<Option<u8>> {
        Ok(self.contents.borrow_mut().bytes_at(self.position)?.first().copied())
    }

    /// The next byte; `None` at the end.
    pub fn read_byte(&mut self) -> Result<Option<u8>> {
        let byte = self.peek_byte()?;
        self.position += u64::from(byte.is_some());
        Ok(byte)
    }

    /// Fills `buffer` and returns the count of bytes, which is short only at the end.
    pub fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let mut contents = self.contents.borrow_mut();
        let mut done = 0;
        while done < buffer.len() {
            let bytes = contents.bytes_at(self.position)?;
            let count = bytes.len().min(buffer.len() - done);
            if count == 0 {
                break;
            }
            buffer[done..done + count].copy_from_slice(&bytes[..count]);
            done += count;
            self.position += count as u64;
        }
        Ok(done)
    }

    /// Writes all of `bytes` at the position.
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.begin_change()?;
        self.contents.borrow_mut().write_at(self.position, bytes)?;
        self.position += bytes.len() as u64;
        Ok(())
    }

    /// Cuts the file, or extends it with zeros. The position stays.
    pub fn set_len(&mut self, len: u64) -> Result<()> {
        self.begin_change()?;
        self.contents.borrow_mut().set_len(len)
    }

    /// Hands what was written to the host folder or the image file.
    pub fn flush(&mut self) -> Result<()> {
        self.contents.borrow_mut().flush()
    }

    fn begin_change(&mut self) -> Result<()> {
        if !self.writable {
            return Err(DiskError::ReadOnly);
        }
        self.written.set(true);
        Ok(())
    }
}

impl Drop for File {
    fn drop(&mut self) {
        let _ = self.flush();
    }
}

/// A file's storage behind one page of buffer.
pub(crate) struct Contents {
    storage: Box<dyn Storage>,
    /// The length, with what is still in the buffer.
    len: u64,
    page_start: u64,
    /// The file's bytes from `page_start` to the end of the page or of the file.
    page: Option<Vec<u8>>,
    dirty: Range<usize>,
}

impl Contents {
    pub(crate) fn new(storage: Box<dyn Storage>) -> Result<Self> {
        Ok(Self { len: storage.len()?, storage, page_start: 0, page: None, dirty: 0..0 })
    }

    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        self.write_back()?;
        self.storage.flush()
    }

    /// Some of the bytes from `position` on; none only at the end.
    fn bytes_at(&mut self, position: u64) -> Result<&[u8]> {
        if position >= self.len {
            return Ok(&[]);
        }
        Ok(&self.page_of(position)?[(position % PAGE) as usize..])
    }

    fn write_at(&mut self, mut position: u64, mut bytes: &[u8]) -> Result<()> {
        let end = position.saturating_add(bytes.len() as u64);
        if end > self.len && !bytes.is_empty() {
            self.storage.reserve(end)?;
        }
        while !bytes.is_empty() {
            let page = self.page_of(position)?;
            let from = (position % PAGE) as usize;
            let (now, rest) = bytes.split_at(bytes.len().min(PAGE as usize - from));
            let to = from + now.len();
            if page.len() < to {
                page.resize(to, 0);
            }
            page[from..to].copy_from_slice(now);
            let old = if self.dirty.is_empty() { from..to } else { self.dirty.clone() };
            self.dirty = old.start.min(from)..old.end.max(to);
            position += now.len() as u64;
            self.len = self.len.max(position);
            bytes = rest;
        }
        Ok(())
    }

    fn set_len(&mut self, len: u64) -> Result<()> {
        self.storage.reserve(len)?;
        self.write_back()?;
        self.storage.set_len(len)?;
        self.page = None;
        self.len = len;
        Ok(())
    }

    fn page_of(&mut self, position: u64) -> Result<&mut Vec<u8>> {
        let start = position - position % PAGE;
        if self.page.is_none() || start != self.page_start {
            self.write_back()?;
            let mut page = self.page.take().unwrap_or_default();
            page.resize(self.len.saturating_sub(start).min(PAGE) as usize, 0);
            if !page.is_empty() {
                self.storage.read_at(start, &mut page)?;
            }
            self.page_start = start;
            self.page = Some(page);
        }
        Ok(self.page.get_or_insert_default())
    }

    fn write_back(&mut self) -> Result<()> {
        if let Some(page) = self.page.as_ref().filter(|_| !self.dirty.is_empty()) {
            let offset = self.page_start + self.dirty.start as u64;
            self.storage.write_at(offset, &page[self.dirty.clone()])?;
            self.dirty = 0..0;
        }
        Ok(())
    }
}
