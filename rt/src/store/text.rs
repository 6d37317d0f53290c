//! A string variable.

use std::mem::offset_of;

/// A string that reuses its buffer. Generated code reads it, and writes within its room.
#[repr(C)]
#[derive(Debug)]
pub struct Text {
    address: usize,
    length: usize,
    /// The length of `buffer`, which may go on after the string.
    room: usize,
    /// For the dialect's use: a declared size, or the record buffer that the string shows.
    /// A plain assignment sets it to 0.
    pub mark: usize,
    buffer: Vec<u8>,
}

impl Text {
    /// The distance between the elements of a string array.
    pub const SIZE: usize = size_of::<Text>();
    pub const ADDRESS: i32 = offset_of!(Text, address) as i32;
    pub const LENGTH: i32 = offset_of!(Text, length) as i32;
    pub const ROOM: i32 = offset_of!(Text, room) as i32;
    pub const MARK: i32 = offset_of!(Text, mark) as i32;

    pub fn new(buffer: Vec<u8>) -> Self {
        let mut text = Text { address: 0, length: buffer.len(), room: 0, mark: 0, buffer };
        text.publish();
        text
    }

    pub fn bytes(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    #[inline]
    pub fn edit<R>(&mut self, change: impl FnOnce(&mut Vec<u8>) -> R) -> R {
        self.buffer.truncate(self.length);
        let result = change(&mut self.buffer);
        self.length = self.buffer.len();
        self.publish();
        result
    }

    /// Replaces the bytes, and leaves the mark.
    #[inline]
    pub fn set(&mut self, value: &[u8]) {
        self.length = 0;
        self.append(value);
    }

    #[inline]
    pub fn append(&mut self, more: &[u8]) {
        let end = self.length + more.len();
        if end > self.room {
            self.grow(end);
        }
        copy(&mut self.buffer[self.length..end], more);
        self.length = end;
    }

    #[cold]
    fn grow(&mut self, length: usize) {
        self.buffer.resize(length, 0);
        self.buffer.resize(self.buffer.capacity(), 0);
        self.publish();
    }

    /// Keeps generated code's view true.
    fn publish(&mut self) {
        (self.address, self.room) =
            (self.buffer.as_mut_ptr().expose_provenance(), self.buffer.len());
    }
}

/// Short strings are most of what programs move, and are not worth a call to `memcpy`.
#[inline]
fn copy(target: &mut [u8], source: &[u8]) {
    fn ends<const N: usize>(target: &mut [u8], source: &[u8]) {
        let last = source.len() - N;
        target[..N].copy_from_slice(&source[..N]);
        target[last..].copy_from_slice(&source[last..]);
    }
    match source.len() {
        0 => {}
        length @ 1..4 => {
            [0, length / 2, length - 1].into_iter().for_each(|at| target[at] = source[at])
        }
        4..8 => ends::<4>(target, source),
        8..16 => ends::<8>(target, source),
        _ => target.copy_from_slice(source),
    }
}

#[inline]
pub fn append(bytes: &mut Vec<u8>, more: &[u8]) {
    match more {
        [byte] => bytes.push(*byte),
        _ => bytes.extend_from_slice(more),
    }
}
