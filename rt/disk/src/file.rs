//! Seekable file handles.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use crate::contents::Contents;
use crate::error::{DiskError, Result};
use crate::unicode;

/// The most that is read into memory at once.
const LARGEST_WHOLE: u64 = 64 << 20;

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
        self.contents.borrow().len()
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

    /// Goes to the start of the text, past the mark with which an editor may begin Unicode. Where
    /// that text is not plain ASCII, the handle then reads a copy in code page 437, and cannot write.
    pub fn seek_text(&mut self) {
        let mut start = [0; 6];
        self.seek(0);
        let is_marked = self.read(&mut start).is_ok() && unicode::is_marked(start);
        let Some(Ok(bytes)) = is_marked.then(|| self.read_all()) else { return self.seek(0) };
        let text = unicode::narrow(&bytes);
        if bytes.strip_prefix(unicode::UTF8_MARK) == Some(&text) {
            return self.seek(unicode::UTF8_MARK.len() as u64);
        }
        self.contents = Rc::new(RefCell::new(Contents::of_text(text)));
        (self.position, self.writable) = (0, false);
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

    /// The whole file. One that is far too large to be a program or a picture is an error.
    pub(crate) fn read_all(&mut self) -> Result<Vec<u8>> {
        if self.len() > LARGEST_WHOLE {
            return Err(DiskError::Io);
        }
        let mut bytes = vec![0; self.len() as usize];
        self.seek(0);
        self.read(&mut bytes).map(|_| bytes)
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
