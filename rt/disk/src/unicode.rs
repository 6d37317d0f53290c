//! Data files that an editor or a spreadsheet has saved as Unicode, and marked so.

use basc_hal::{Utf16, codepage};

pub const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// A tokenised program may start like UTF-16's mark, but not with Latin letters after it.
pub fn is_marked(start: [u8; 6]) -> bool {
    let has_latin = |order: Utf16| order.decode(&start).contains(|it: char| it.is_ascii());
    start.starts_with(UTF8_MARK) || Utf16::marked(&start).is_some_and(has_latin)
}

/// The text after the mark, in code page 437, with `?` for what that lacks.
pub fn narrow(bytes: &[u8]) -> Vec<u8> {
    let text = match Utf16::marked(bytes) {
        Some(order) => order.decode(bytes),
        None => match String::from_utf8(bytes.to_vec()) {
            Ok(text) => text,
            // A program has added bytes of its own.
            Err(_) => return bytes[UTF8_MARK.len()..].to_vec(),
        },
    };
    text.chars().skip(1).map(|it| codepage::from_char(it).unwrap_or(b'?')).collect()
}
