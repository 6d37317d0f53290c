//! Buffered standard output, which remembers a failure for the next check.

use std::io::{ErrorKind, Write};

const BUFFER_BYTES: usize = 32 << 10;

pub struct Output {
    sink: Box<dyn Write>,
    pub buffer: Vec<u8>,
    flushed: u64,
    pub failure: Option<ErrorKind>,
}

impl Output {
    pub fn new(sink: Box<dyn Write>) -> Output {
        Output { sink, buffer: Vec::new(), flushed: 0, failure: None }
    }

    pub fn len(&self) -> u64 {
        self.flushed + self.buffer.len() as u64
    }

    pub fn flush_if_full(&mut self) {
        if self.buffer.len() >= BUFFER_BYTES {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        if self.failure.is_none() {
            self.failure = self.sink.write_all(&self.buffer).err().map(|error| error.kind());
        }
        self.flushed = self.len();
        self.buffer.clear();
    }
}
