//! Buffered standard output, which remembers a failure for the next check.

use std::io::Write;

const BUFFER_BYTES: usize = 32 << 10;

pub struct Output {
    sink: Box<dyn Write>,
    pub buffer: Vec<u8>,
    flushed: u64,
    pub failed: bool,
}

impl Output {
    pub fn new(sink: Box<dyn Write>) -> Output {
        Output { sink, buffer: Vec::new(), flushed: 0, failed: false }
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
        self.failed = self.failed || self.sink.write_all(&self.buffer).is_err();
        self.flushed = self.len();
        self.buffer.clear();
    }
}
