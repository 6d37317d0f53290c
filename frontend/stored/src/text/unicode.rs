//! UTF-8 and UTF-16 text, and its narrowing to code page 437.

use basc_hal::{Utf16, codepage};

use super::eight_bit::before_end_mark;
use super::lines::code_of;
use crate::{Form, Note};

pub const CURLY_QUOTES_NOTE: &str = "curly quotes are read as straight ones";

/// The text of `bytes`, if they are in a Unicode encoding and not plain ASCII.
pub fn read(bytes: &[u8]) -> Option<(String, Form)> {
    let (mut text, form) = match bytes {
        [0xFF, 0xFE, rest @ ..] => (Utf16::LowFirst.decode(rest), Form::Utf16),
        [0xFE, 0xFF, rest @ ..] => (Utf16::HighFirst.decode(rest), Form::Utf16),
        [0xEF, 0xBB, 0xBF, rest @ ..] => (String::from_utf8_lossy(rest).into(), Form::Utf8),
        _ if is_unmarked_utf16(bytes, 1) => (Utf16::LowFirst.decode(bytes), Form::Utf16),
        _ if is_unmarked_utf16(bytes, 0) => (Utf16::HighFirst.decode(bytes), Form::Utf16),
        _ => (unmarked_utf8(before_end_mark(bytes))?.to_owned(), Form::Utf8),
    };
    text.truncate(text.find('\x1A').unwrap_or(text.len()));
    Some((text, form))
}

/// Whether the file starts with Latin letters whose zero halves are at offset `high`.
fn is_unmarked_utf16(bytes: &[u8], high: usize) -> bool {
    let is_latin = |pair: &[u8]| pair[high] == 0 && pair[1 - high] >= b'\t';
    bytes.len() >= 8 && bytes.chunks_exact(2).take(6).all(is_latin)
}

fn unmarked_utf8(bytes: &[u8]) -> Option<&str> {
    let text = str::from_utf8(bytes).ok()?;
    // Two box-drawing bytes of code page 437 can also be one rare letter of UTF-8.
    let is_box_pair = |c: char| c.len_utf8() == 2 && c as u32 & 0x3F >= 0x30 && code(c).is_none();
    text.chars().any(|c| !c.is_ascii() && !is_box_pair(c)).then_some(text)
}

/// Converts to code page 437, undoing what web pages and word processors do to programs.
pub fn narrow(text: &str, notes: &mut Vec<Note>) -> Vec<u8> {
    let line_end = if text.contains('\n') { '\n' } else { '\r' };
    let mut narrowed = Vec::with_capacity(text.len());
    for (index, line) in text.split_inclusive(line_end).enumerate() {
        let (bytes, doubt) = narrow_line(line);
        narrowed.extend(bytes);
        notes.extend(doubt.map(|message| Note { line: index + 1, message }));
    }
    narrowed
}

fn narrow_line(line: &str) -> (Vec<u8>, Option<String>) {
    let mut bytes = vec![];
    let mut doubt = None;
    let mut in_straight_quotes = false;
    for (at, character) in line.char_indices() {
        in_straight_quotes ^= character == '"';
        match character {
            '“' | '”' | '„' if in_straight_quotes && line[at..].contains('"') => {
                bytes.push(b'\'');
                doubt = Some("curly quotes within a string are read as apostrophes".into());
            }
            '“' | '”' | '„' => {
                bytes.push(b'"');
                doubt = Some(CURLY_QUOTES_NOTE.into());
            }
            '‘' | '’' => bytes.push(b'\''),
            '\u{2010}'..='\u{2015}' | '−' => bytes.push(b'-'),
            '…' => bytes.extend(b"..."),
            '\u{200B}'..='\u{200D}' | '\u{FEFF}' | '\u{AD}' => {}
            '\u{85}' | '\u{2028}' => bytes.push(b'\n'),
            _ if !character.is_ascii() && character.is_whitespace() => bytes.push(b' '),
            _ => {
                if code(character).is_none() && !in_remark(&bytes) {
                    doubt = Some(format!("{character} is not in code page 437 and is read as ?"));
                }
                bytes.push(code(character).unwrap_or(b'?'));
            }
        }
    }
    (bytes, doubt)
}

fn in_remark(line_so_far: &[u8]) -> bool {
    let code = code_of(&line_so_far[..line_so_far.len().min(255)]);
    code.ends_with(b"REM") || code.ends_with(b"'")
}

/// The code of a character. The pictures that a PC shows for CR and LF must not end the line.
fn code(character: char) -> Option<u8> {
    codepage::from_char(character).filter(|code| character.is_ascii() || !b"\n\r".contains(code))
}
