//! The buffer that all handles on one file share.

use std::ops::Range;

use crate::drive::Storage;
use crate::error::Result;

const PAGE: u64 = 8192;

/// A file's storage behind one page of buffer.
pub struct Contents {
    storage: Box<dyn Storage>,
    /// The length, with what is still in the buffer.
    len: u64,
    page_start: u64,
    /// The file's bytes from `page_start` to the end of the page or of the file.
    page: Option<Vec<u8>>,
    dirty: Range<usize>,
}

impl Contents {
    pub fn new(storage: Box<dyn Storage>) -> Result<Self> {
        Ok(Self { len: storage.len()?, storage, page_start: 0, page: None, dirty: 0..0 })
    }

    /// Text that no drive holds.
    pub fn of_text(text: Vec<u8>) -> Self {
        let (len, storage) = (text.len() as u64, Box::new(text));
        Self { len, storage, page_start: 0, page: None, dirty: 0..0 }
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn flush(&mut self) -> Result<()> {
        self.write_back()?;
        self.storage.flush()
    }

    /// Some of the bytes from `position` on; none only at the end.
    pub fn bytes_at(&mut self, position: u64) -> Result<&[u8]> {
        if position >= self.len {
            return Ok(&[]);
        }
        Ok(&self.page_of(position)?[(position % PAGE) as usize..])
    }

    pub fn write_at(&mut self, mut position: u64, mut bytes: &[u8]) -> Result<()> {
        let end = position.saturating_add(bytes.len() as u64);
        if end > self.len && !bytes.is_empty() {
            self.storage.reserve(end)?;
        }
        // Most writes add a few bytes to the end of a page that is already being written.
        if let Some(page) = &mut self.page
            && position == self.page_start + page.len() as u64
            && page.len() + bytes.len() <= PAGE as usize
            && !self.dirty.is_empty()
        {
            page.extend_from_slice(bytes);
            (self.dirty.end, self.len) = (page.len(), self.len.max(end));
            return Ok(());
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

    pub fn set_len(&mut self, len: u64) -> Result<()> {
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
