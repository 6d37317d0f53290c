//! The bytes that keys are made of: standard input or a script, in UTF-8 or marked UTF-16.

use std::collections::VecDeque;

use crate::{Utf16, sys};

/// Hands on what it reads, with UTF-16 turned into UTF-8.
pub struct Source {
    bytes: Box<dyn ByteSource>,
    has_begun: bool,
    utf16: Option<Utf16>,
    /// Half a unit, when a read has ended within one.
    pending: Vec<u8>,
}

impl Source {
    pub fn new(bytes: Box<dyn ByteSource>) -> Source {
        Source { bytes, has_begun: false, utf16: None, pending: Vec::new() }
    }

    /// As [`ByteSource::read`], adding to `out`.
    pub fn read(&mut self, out: &mut VecDeque<u8>, millis: u32) -> Option<usize> {
        let mut buffer = [0; 1024];
        let count = self.bytes.read(&mut buffer, millis)?;
        if !std::mem::replace(&mut self.has_begun, true) {
            self.utf16 = Utf16::marked(&buffer);
        }
        match self.utf16 {
            None => out.extend(&buffer[..count]),
            Some(order) => {
                self.pending.extend_from_slice(&buffer[..count]);
                out.extend(order.decode(&self.pending).as_bytes());
                self.pending.drain(..self.pending.len() & !1);
            }
        }
        Some(count)
    }
}

/// Where typed bytes come from.
pub trait ByteSource {
    /// Reads, waiting at most `millis`. `None` is nothing yet, and 0 is the end.
    fn read(&mut self, buffer: &mut [u8], millis: u32) -> Option<usize>;
}

pub struct Stdin;

impl ByteSource for Stdin {
    fn read(&mut self, buffer: &mut [u8], millis: u32) -> Option<usize> {
        sys::read_stdin(buffer, millis)
    }
}

impl ByteSource for VecDeque<u8> {
    fn read(&mut self, buffer: &mut [u8], _: u32) -> Option<usize> {
        std::io::Read::read(self, buffer).ok()
    }
}
