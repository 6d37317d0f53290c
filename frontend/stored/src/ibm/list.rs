//! Turns tokenised lines into the text that LIST shows.

use super::float;
use super::tokens::{self, Keywords, is_name_byte};
use crate::{DecodeError, Decoded, Family, Form, Note};

/// Lists a program's lines, or gives `None` when `body` does not look like any.
pub fn list(mut body: &[u8], form: Form) -> Option<Result<Decoded, DecodeError>> {
    let mut lister =
        Lister { keywords: Keywords::new(), text: vec![], exact: vec![], odd: 0, likeness: 0 };
    let mut notes = vec![];
    let (mut lines, mut suspect_lines, mut previous) = (0, 0, None);
    while let [link_low, link_high, low, high, rest @ ..] = body
        && [*link_low, *link_high] != [0, 0]
    {
        let number = u16::from_le_bytes([*low, *high]);
        let (odd_before, text_len, exact_len) = (lister.odd, lister.text.len(), lister.exact.len());
        lister.put(format!("{number} ").as_bytes());
        let Some(after) = lister.line(rest) else {
            lister.text.truncate(text_len);
            lister.exact.truncate(exact_len);
            if *link_low != 0x1A {
                let message = format!("the file is cut off within line {number}");
                notes.push(Note { line: lines.max(1), message });
            }
            break;
        };
        lister.put(b"\n");
        lines += 1;
        if lister.odd > odd_before {
            let message = format!("line {number} holds a byte that is no GW-BASIC token");
            notes.push(Note { line: lines, message });
        }
        let too_long = rest.len() - after.len() > LONGEST_LINE;
        let out_of_order = previous.replace(number) >= Some(number);
        suspect_lines += usize::from(lister.odd > odd_before || too_long || out_of_order);
        body = after;
    }
    if lister.likeness < -1 && lines > 0 && suspect_lines < lines {
        return Some(Err(DecodeError::foreign("Microsoft's BASIC-80 for CP/M (tokenised)")));
    }
    let empty_program = lines == 0 && body.starts_with(&[0, 0]) && body.len() <= 128;
    if !empty_program && suspect_lines * 2 >= lines {
        return None;
    }
    let Lister { text, exact, .. } = lister;
    let exact = (exact != text).then_some(exact);
    Some(Ok(Decoded { text, exact, family: Some(Family::Ibm), form, notes }))
}

/// The editor takes 255 characters, but packing tools made longer lines.
const LONGEST_LINE: usize = 1000;

struct Lister {
    keywords: Keywords,
    text: Vec<u8>,
    exact: Vec<u8>,
    /// How many bytes so far were no token.
    odd: usize,
    /// Signs of GW-BASIC less signs of BASIC-80, whose files have the same shape.
    likeness: isize,
}

impl Lister {
    /// Lists one line's tokens and returns what follows its zero.
    fn line<'a>(&mut self, mut rest: &'a [u8]) -> Option<&'a [u8]> {
        // Whether a word was just listed that the next word or number must not touch.
        let mut after_keyword = false;
        loop {
            let first = *rest.first()?;
            let keyword = self.keywords.at(rest);
            let is_word = keyword.is_some_and(|(word, _)| word.as_bytes()[0].is_ascii_uppercase());
            let is_value = is_name_byte(&first) || constant_len(first).is_some();
            let touches_name = self.text.last().is_some_and(is_name_byte);
            if (is_word && touches_name) || (after_keyword && (is_word || is_value)) {
                self.put(b" ");
            }
            after_keyword = false;
            let len = if first == 0 {
                return Some(&rest[1..]);
            } else if let Some((word, len)) = keyword {
                self.put(word.as_bytes());
                self.likeness += match word {
                    "=" | "THEN" | "TO" => 1,
                    // BASIC-80 has `=` and `+` at these codes.
                    "XOR" | "IMP" => -1,
                    _ => 0,
                };
                after_keyword = is_word && !matches!(word, "FN" | "USR" | "TAB(" | "SPC(");
                len + self.plain_tail(word, &rest[len..])
            } else if let Some(len) = constant_len(first) {
                self.constant(first, rest.get(1..=len).or((len == 0).then_some(&[]))?);
                1 + len
            } else if first == b'"' {
                self.put_plain(&rest[..string_len(rest)])
            } else if first.is_ascii_alphabetic() {
                self.name(rest)
            } else {
                self.odd += usize::from(!(b'\t'..=b'~').contains(&first));
                self.put_plain(&rest[..1])
            };
            rest = &rest[len..];
        }
    }

    /// Copies the untokenised text that follows REM and DATA, and returns its length.
    fn plain_tail(&mut self, keyword: &str, rest: &[u8]) -> usize {
        let len = plain_tail_len(keyword, rest);
        if matches!(keyword, "REM" | "DATA") && rest.first().is_some_and(is_name_byte) {
            // The listing shows REMARK as it was typed, but as text that would be a name.
            self.exact.push(b' ');
        }
        self.put_plain(&rest[..len])
    }

    fn name(&mut self, rest: &[u8]) -> usize {
        let len = rest.iter().take_while(|byte| is_name_byte(byte)).count();
        let follows_fn = self.text.ends_with(b"FN");
        self.put(&rest[..len]);
        // Saved by an older BASIC, a name such as VIEW or TIMER stays a name.
        let spells_keyword = self.keywords.token(&rest[..len]).is_some();
        if spells_keyword && !follows_fn {
            self.exact.push(b'.');
        }
        len
    }

    fn constant(&mut self, token: u8, bytes: &[u8]) {
        let word = || bytes.iter().rfold(0u16, |sum, &byte| sum << 8 | u16::from(byte));
        let text = match token {
            tokens::SINGLE | tokens::DOUBLE => return self.float(token, bytes),
            tokens::OCTAL => format!("&O{:o}", word()),
            tokens::HEX => format!("&H{:X}", word()),
            tokens::INTEGER => word().cast_signed().to_string(),
            tokens::LINE_NUMBER | tokens::BYTE => word().to_string(),
            digit => (digit - tokens::ZERO).to_string(),
        };
        self.put(text.as_bytes());
    }

    fn float(&mut self, token: u8, bytes: &[u8]) {
        let (listing, reads_back) = float::list(bytes);
        self.text.extend(&listing);
        if reads_back {
            self.exact.extend(listing);
        } else {
            self.exact.push(token);
            self.exact.extend(bytes.iter().flat_map(|byte| format!("{byte:02X}").into_bytes()));
        }
    }

    fn put(&mut self, bytes: &[u8]) {
        self.text.extend(bytes);
        self.exact.extend(bytes);
    }

    /// Copies stored characters, among which LF continues the line, and returns their count.
    fn put_plain(&mut self, bytes: &[u8]) -> usize {
        for &byte in bytes {
            self.put(&[if byte == b'\n' { b'\r' } else { byte }]);
        }
        bytes.len()
    }
}

/// How many bytes follow a constant's token.
fn constant_len(token: u8) -> Option<usize> {
    match token {
        tokens::ZERO..tokens::INTEGER => Some(0),
        tokens::BYTE => Some(1),
        tokens::OCTAL | tokens::HEX | tokens::LINE_NUMBER | tokens::INTEGER => Some(2),
        tokens::SINGLE => Some(4),
        tokens::DOUBLE => Some(8),
        _ => None,
    }
}

/// The length of a string with its quotes; the end of the line may stand for the second.
pub fn string_len(bytes: &[u8]) -> usize {
    let inside = bytes[1..].iter().take_while(|byte| !b"\0\"".contains(byte)).count();
    1 + inside + usize::from(bytes.get(1 + inside) == Some(&b'"'))
}

/// How much of the text after `keyword` is never tokenised.
pub fn plain_tail_len(keyword: &str, rest: &[u8]) -> usize {
    let mut len = 0;
    match keyword {
        "REM" | "'" => len = rest.iter().take_while(|&&byte| byte != 0).count(),
        "DATA" => {
            while let Some(&byte) = rest.get(len).filter(|byte| !b"\0:".contains(byte)) {
                len += if byte == b'"' { string_len(&rest[len..]) } else { 1 };
            }
        }
        _ => {}
    }
    len
}
