//! Splits text into lines, and tells code from strings and remarks within one.

/// Splits at CR, LF or both. With `continuations`, the LF by which Microsoft's BASICs carry a
/// numbered line on becomes a CR within that line.
pub fn split(text: &[u8], continuations: bool) -> Vec<Vec<u8>> {
    let count = |end: &[u8]| text.windows(2).filter(|pair| *pair == end).count();
    let line_feeds = text.iter().filter(|&&byte| byte == b'\n').count();
    let continuations = continuations && count(b"\r\n") * 4 > line_feeds;
    let mut lines: Vec<Vec<u8>> = vec![];
    let mut line = vec![];
    let mut rest = text;
    while let [first, ..] = rest {
        let end_len = match rest {
            [b'\n', b'\r', b'\n', ..] => 1,
            [b'\r', b'\r', b'\n', ..] => 3,
            [b'\r', b'\n', ..] | [b'\n', b'\r', ..] => 2,
            [b'\r' | b'\n', ..] => 1,
            _ => 0,
        };
        rest = &rest[end_len.max(1)..];
        if end_len == 0 {
            if *first != 0 {
                line.push(*first);
            }
        } else if continuations && *first == b'\n' && continues(&line, end_len, rest) {
            line.push(b'\r');
        } else {
            lines.push(std::mem::take(&mut line));
        }
    }
    if !line.is_empty() {
        lines.push(line);
    }
    lines
}

/// LF CR always continues a line. A bare LF may also be a line end that an editor mixed in,
/// which shows by the higher line number after it.
fn continues(line: &[u8], end_len: usize, next: &[u8]) -> bool {
    let Some(number) = line_number(line) else { return false };
    let next = next.split(|byte| b"\r\n".contains(byte)).next().unwrap_or_default();
    end_len == 2 || (!next.is_empty() && line_number(next).is_none_or(|next| next <= number))
}

/// The number that a line starts with.
pub fn line_number(line: &[u8]) -> Option<u32> {
    let digits = line.trim_ascii_start().iter().take_while(|byte| byte.is_ascii_digit());
    digits.fold(None, |sum: Option<u32>, digit| {
        Some(sum.unwrap_or(0).saturating_mul(10).saturating_add(u32::from(digit - b'0')))
    })
}

/// Whether at least three in four of the lines that are not blank have a number.
pub fn mostly_numbered(lines: &[Vec<u8>]) -> bool {
    let filled = lines.iter().filter(|line| !line.trim_ascii().is_empty()).count();
    let numbered = lines.iter().filter(|line| line_number(line).is_some()).count();
    numbered * 4 >= filled * 3
}

/// A line in upper case, without the insides of its strings and the text after REM, DATA or `'`.
pub fn code_of(line: &[u8]) -> Vec<u8> {
    let mut code = Vec::with_capacity(line.len());
    let mut quoted = false;
    for &byte in line {
        quoted ^= byte == b'"';
        if quoted && byte != b'"' {
            continue;
        }
        code.push(byte.to_ascii_uppercase());
        if opens_plain_text(&code) {
            break;
        }
    }
    code
}

fn opens_plain_text(code: &[u8]) -> bool {
    let ends_with_word = |word: &[u8]| {
        code.strip_suffix(word)
            .is_some_and(|before| !before.last().is_some_and(u8::is_ascii_alphabetic))
    };
    code.ends_with(b"'") || ends_with_word(b"REM") || ends_with_word(b"DATA")
}
