//! The memory images that SWTPC's FDOS BASIC saved.
//!
//! A line is its number in BCD (2 bytes), the address of its first keyword in the interpreter's
//! table (2), its whole length (1), the rest of its text, and a zero.

use crate::{Decoded, Family, Form, Note};

/// The keyword addresses met in real programs. 1ED2 is the implied LET, which LIST writes out.
const KEYWORDS: [(u16, &str); 24] = [
    (0x1E24, "GOSUB"),
    (0x1E2B, "GOTO"),
    (0x1E30, "ON"),
    (0x1E3F, "PRINT"),
    (0x1E45, "LET"),
    (0x1E4D, "INPUT"),
    (0x1E52, "IF"),
    (0x1E59, "READ"),
    (0x1E60, "DATA"),
    (0x1E6A, "RESTORE"),
    (0x1E70, "END"),
    (0x1E78, "POKE("),
    (0x1E81, "RETURN"),
    (0x1E87, "DIM"),
    (0x1E8D, "DEF"),
    (0x1E93, "FOR"),
    (0x1E9A, "NEXT"),
    (0x1EA0, "REM"),
    (0x1EB5, "TRACEOFF"),
    (0x1EBD, "LINE="),
    (0x1EC7, "DIGITS="),
    (0x1ECE, "STOP"),
    (0x1ED2, "LET"),
    (0x1F01, "PORT="),
];

/// Lists `bytes` if they start as such a program.
pub fn decode(mut rest: &[u8]) -> Option<Decoded> {
    let (mut text, mut notes, mut lines) = (vec![], vec![], 0);
    while let [high, low, page @ (0x1E | 0x1F), offset, len, ..] = *rest
        && let Some(([_, _, _, _, _, tail @ .., 0], after)) = rest.split_at_checked(len.into())
    {
        lines += 1;
        let code = u16::from_be_bytes([page, offset]);
        let known = KEYWORDS.iter().find(|(known, _)| *known == code);
        if known.is_none() {
            let message = format!("line {high:02X}{low:02X} has the unknown keyword {code:04X}");
            notes.push(Note { line: lines, message });
        }
        let keyword = known.map_or("???", |(_, word)| word);
        text.extend(format!("{high:02X}{low:02X} {keyword} ").bytes());
        // Running a DEF sets the high bit of its parameter.
        text.extend(tail.iter().map(|byte| byte & 0x7F).filter(|byte| !b"\n\r".contains(byte)));
        text.push(b'\n');
        rest = after;
    }
    if notes.len() * 2 >= lines {
        return None;
    }
    if rest.iter().any(|&byte| byte != 0) {
        notes.push(Note { line: lines, message: "what follows this line is damaged".into() });
    }
    Some(Decoded { text, exact: None, family: Some(Family::Ssb), form: Form::FdosImage, notes })
}
