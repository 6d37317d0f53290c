//! A string variable.

/// A string that reuses its buffer. Generated code reads the first two words.
#[repr(C)]
#[derive(Debug)]
pub struct Text {
    address: usize,
    length: usize,
    bytes: Vec<u8>,
    /// For the dialect's use: a declared size, or the record buffer that the string shows.
    /// A plain assignment sets it to 0.
    pub mark: usize,
}

impl Text {
    /// The distance between the elements of a string array.
    pub const SIZE: usize = size_of::<Text>();

    pub fn new(bytes: Vec<u8>) -> Self {
        let mut text = Text { address: 0, length: 0, bytes, mark: 0 };
        text.edit(|_| ());
        text
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Changes the bytes, and keeps generated code's view of them true.
    #[inline]
    pub fn edit<R>(&mut self, change: impl FnOnce(&mut Vec<u8>) -> R) -> R {
        let result = change(&mut self.bytes);
        self.address = self.bytes.as_ptr().expose_provenance();
        self.length = self.bytes.len();
        result
    }

    /// Replaces the bytes, and leaves the mark.
    #[inline]
    pub fn set(&mut self, value: &[u8]) {
        self.edit(|bytes| {
            bytes.clear();
            append(bytes, value);
        });
    }
}

/// Single characters are most of what programs move, and are not worth a call to `memcpy`.
#[inline]
pub fn append(bytes: &mut Vec<u8>, more: &[u8]) {
    match more {
        [byte] => bytes.push(*byte),
        _ => bytes.extend_from_slice(more),
    }
}
