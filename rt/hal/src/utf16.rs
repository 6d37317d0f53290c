//! UTF-16, in which Windows saves "Unicode" text.

/// The order of the two bytes of a unit.
#[derive(Clone, Copy)]
pub enum Utf16 {
    LowFirst,
    HighFirst,
}

impl Utf16 {
    /// The order that the mark at the start of some text states.
    pub fn marked(bytes: &[u8]) -> Option<Utf16> {
        match bytes {
            [0xFF, 0xFE, ..] => Some(Utf16::LowFirst),
            [0xFE, 0xFF, ..] => Some(Utf16::HighFirst),
            _ => None,
        }
    }

    /// The text, with any mark as its first character. An odd byte at the end is left out.
    pub fn decode(self, bytes: &[u8]) -> String {
        let units = bytes.as_chunks().0.iter().map(|&pair| match self {
            Utf16::LowFirst => u16::from_le_bytes(pair),
            Utf16::HighFirst => u16::from_be_bytes(pair),
        });
        char::decode_utf16(units).map(|unit| unit.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    }
}
