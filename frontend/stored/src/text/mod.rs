//! Text as people save it, in any encoding and with any line ends.

mod eight_bit;
mod lines;
mod unicode;

pub use lines::{code_of, line_number};

use crate::{DecodeError, Decoded, Family, Note, foreign};

/// Turns a text file into clean lines in code page 437.
pub fn decode(bytes: &[u8], family: Option<Family>) -> Result<Decoded, DecodeError> {
    let mut notes = vec![];
    let (text, form) = match unicode::read(bytes) {
        Some((text, form)) => (unicode::narrow(&text, &mut notes), form),
        None => eight_bit::read(bytes, family, &mut notes),
    };
    if is_binary(&text) {
        return Err(DecodeError::new(format!(
            "this is {}, not a program",
            foreign::kind_of(bytes)
        )));
    }
    let mut lines = lines::split(&text, matches!(family, None | Some(Family::Ibm | Family::Tdl)));
    if let Some(first) = lines.first_mut().filter(|line| line.starts_with(b"#!")) {
        first.clear();
    }
    if family != Some(Family::Cbasic) {
        skip_title(&mut lines, family, &mut notes);
    }
    notes.sort_by_key(|note| note.line);
    let text = lines.iter().flat_map(|line| line.iter().chain(b"\n")).copied().collect();
    Ok(Decoded { text, exact: None, family: None, form, notes })
}

/// Programs keep some control codes in strings, and tapes have zeros between their lines.
fn is_binary(text: &[u8]) -> bool {
    let odd_in = |line: &[u8]| {
        let start = line.iter().position(|&byte| byte != 0).unwrap_or(line.len());
        let code = code_of(&line[start..]);
        code.iter().filter(|&&byte| byte < b' ' && !byte.is_ascii_whitespace()).count()
    };
    let odd: usize = text.split(|byte| b"\r\n".contains(byte)).map(odd_in).sum();
    odd * 16 > text.len()
}

/// Blanks the unnumbered lines above a numbered program.
fn skip_title(lines: &mut [Vec<u8>], family: Option<Family>, notes: &mut Vec<Note>) {
    let Some(first) = lines.iter().position(|line| line_number(line).is_some()) else { return };
    let (title, program) = lines.split_at_mut(first);
    let Some(start) = title.iter().position(|line| !line.trim_ascii().is_empty()) else { return };
    let is_code = |line: &Vec<u8>| {
        let code = code_of(line.trim_ascii_start());
        code.first().is_some_and(u8::is_ascii_alphabetic)
            && code.iter().any(|it| b"=\"".contains(it))
    };
    // CBASIC needs no numbers, so until the dialect is known such lines may be its statements.
    let may_be_cbasic = family.is_none() && title.iter().any(is_code);
    if may_be_cbasic || !lines::mostly_numbered(program) || title.len() > 10 * program.len() {
        return;
    }
    let message = "text above the first numbered line is taken for a title and skipped".into();
    notes.push(Note { line: start + 1, message });
    title.iter_mut().for_each(Vec::clear);
}
