//! Text files of DOS and CP/M: Ctrl-Z, padding, and high bits that are no part of the text.

use super::lines::code_of;
use crate::{Family, Form, Note};

const END_OF_FILE: u8 = 0x1A;
/// Latin-1's no-break space, which is also a blank with its high bit set.
const HIGH_BLANK: u8 = 0xA0;
/// Windows-1252's curly quotes.
const CURLY_QUOTES: [u8; 2] = [0x93, 0x94];

/// What stands before the end mark, without padding.
pub fn before_end_mark(bytes: &[u8]) -> &[u8] {
    let text = bytes.split(|&byte| byte == END_OF_FILE).next().unwrap_or_default();
    &text[..text.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)]
}

/// Reads text in code page 437, unless high bytes outside its strings show it to be something else.
pub fn read(bytes: &[u8], family: Option<Family>, notes: &mut Vec<Note>) -> (Vec<u8>, Form) {
    let text = before_end_mark(bytes);
    if text.is_ascii() {
        return (text.to_vec(), Form::Text);
    }
    let lines: Vec<&[u8]> = text.split_inclusive(|&byte| byte == b'\n' || byte == b'\r').collect();
    let codes: Vec<Vec<u8>> = lines.iter().map(|line| code_of(line)).collect();
    if has_marked_bytes(text, &codes, family) {
        let stripped: Vec<u8> = text.iter().map(|byte| byte & 0x7F).collect();
        return (before_end_mark(&stripped).to_vec(), Form::HighBitText);
    }
    let is_program_line = |code: &&Vec<u8>| code.first().is_some_and(u8::is_ascii_digit);
    let high_blanks = codes.iter().filter(is_program_line).any(|code| code.contains(&HIGH_BLANK));
    let mut clean = Vec::with_capacity(text.len());
    for (line, code) in lines.iter().zip(&codes) {
        let curly = is_program_line(&code) && code.contains(&CURLY_QUOTES[0]);
        clean.extend(line.iter().map(|&byte| match byte {
            HIGH_BLANK if high_blanks => b' ',
            _ if curly && CURLY_QUOTES.contains(&byte) => b'"',
            _ => byte,
        }));
        if curly {
            let line = super::lines::split(&clean, false).len();
            notes.push(Note { line, message: super::unicode::CURLY_QUOTES_NOTE.into() });
        }
    }
    (clean, Form::Text)
}

/// Whether high bits are parity or a word processor's marks. An IBM program has no high bytes
/// in its code but may have a decorated title, so there a few do not count.
fn has_marked_bytes(text: &[u8], codes: &[Vec<u8>], family: Option<Family>) -> bool {
    let count = |end: u8| text.iter().filter(|&&byte| byte == end).count();
    if count(b'\r' | 0x80) > count(b'\r').max(count(b'\n') / 2) {
        return true;
    }
    let is_marked = |code: &&Vec<u8>| {
        let marked = |byte: &u8| *byte > HIGH_BLANK;
        let drawn = code.windows(3).any(|run| marked(&run[0]) && run == [run[0]; 3]);
        code.iter().any(marked) && !drawn
    };
    let marked = codes.iter().filter(is_marked).count();
    match family {
        None | Some(Family::Ibm) => marked * 3 > codes.iter().filter(|code| code.len() > 1).count(),
        Some(_) => marked > 0,
    }
}
