//! Turns text into tokenised lines, as the editor did when a line was typed.

use basc_num::{Format, Num, ibm};

use super::list::{plain_tail_len, string_len};
use super::tokens::{self, Keywords, is_name_byte};
use crate::text::line_number;

/// Where GW-BASIC 3.23 keeps the first line. Loading rebuilds the links, so any would do.
const FIRST_ADDRESS: usize = 0x126E;

/// After these a number is a line number, also across commas and operators.
const TAKE_LINE_NUMBERS: [&str; 15] = [
    "AUTO", "DELETE", "EDIT", "ELSE", "ERL", "GOSUB", "GOTO", "LIST", "LLIST", "RENUM", "RESTORE",
    "RESUME", "RETURN", "RUN", "THEN",
];

/// The numbered lines of `text` with their links, and the zero link that ends them.
pub fn tokenise(text: &[u8]) -> Vec<u8> {
    let keywords = Keywords::new();
    let mut body = vec![];
    for line in text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_start) {
        let Some(number) = line_number(line).and_then(|it| u16::try_from(it).ok()) else {
            continue;
        };
        let rest = &line[digits_len(line)..];
        let rest: Vec<u8> = rest.iter().map(|&it| if it == b'\r' { b'\n' } else { it }).collect();
        let tokens = tokenise_line(rest.strip_prefix(b" ").unwrap_or(&rest), &keywords);
        let link = (FIRST_ADDRESS + body.len() + tokens.len() + 5) as u16;
        body.extend(
            [&link.max(1).to_le_bytes()[..], &number.to_le_bytes(), &tokens, &[0]].concat(),
        );
    }
    body.extend([0, 0]);
    body
}

fn tokenise_line(mut rest: &[u8], keywords: &Keywords) -> Vec<u8> {
    let mut out = vec![];
    let mut wants_line_number = false;
    while let [first, ..] = *rest {
        let len = if let Some((word, token, len)) = keyword(rest, keywords) {
            out.extend(token);
            if first.is_ascii_alphabetic() {
                wants_line_number = TAKE_LINE_NUMBERS.contains(&word.as_str());
            }
            let tail = plain_tail_len(&word, &rest[len..]);
            out.extend(&rest[len..len + tail]);
            len + tail
        } else if first.is_ascii_alphabetic() {
            wants_line_number = false;
            let len = rest.iter().take_while(|byte| is_name_byte(byte)).count();
            out.extend(rest[..len].to_ascii_uppercase());
            len
        } else if let Some((token, len)) = constant(rest, wants_line_number) {
            out.extend(token);
            len
        } else {
            wants_line_number &= b" ,".contains(&first);
            let len = if first == b'"' { string_len(rest) } else { 1 };
            out.extend(&rest[..len]);
            len
        };
        rest = &rest[len..];
    }
    out
}

/// The keyword or operator that `text` starts with: its name, its token and its length.
fn keyword(text: &[u8], keywords: &Keywords) -> Option<(String, Vec<u8>, usize)> {
    let start = text[..text.len().min(10)].to_ascii_uppercase();
    let name_len = start.iter().take_while(|byte| is_name_byte(byte)).count();
    let spellings = [("?", "PRINT"), ("GO TO", "GOTO"), ("GO SUB", "GOSUB")];
    let prefixes = [("FN", "FN"), ("USR", "USR")];
    let mut known = spellings.iter().chain(&prefixes);
    let (word, len) = match known.find(|(spelling, _)| start.starts_with(spelling.as_bytes())) {
        Some((spelling, word)) => (word.as_bytes(), spelling.len()),
        None => {
            // The longer try takes in the `$` or `(` that ends some keywords.
            let tries = [name_len + 1, name_len].into_iter().filter_map(|len| start.get(..len));
            tries.map(|word| (word, word.len())).find(|(word, _)| keywords.token(word).is_some())?
        }
    };
    Some((String::from_utf8_lossy(word).into(), keywords.token(word)?, len))
}

/// The token of the constant that `text` starts with, and the constant's length.
fn constant(text: &[u8], wants_line_number: bool) -> Option<(Vec<u8>, usize)> {
    let with_word = |token: u8, word: u16| [&[token][..], &word.to_le_bytes()].concat();
    match text[0] {
        token @ (tokens::SINGLE | tokens::DOUBLE) => {
            let digits = text.get(1..if token == tokens::SINGLE { 9 } else { 17 })?;
            let byte = |pair| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok();
            let bytes = [Some(token)].into_iter().chain(digits.chunks(2).map(byte));
            Some((bytes.collect::<Option<_>>()?, 1 + digits.len()))
        }
        b'0'..=b'9' if wants_line_number => {
            let number = u16::try_from(line_number(text)?).ok()?;
            Some((with_word(tokens::LINE_NUMBER, number), digits_len(text)))
        }
        first @ (b'0'..=b'9' | b'.' | b'&') => {
            let reading = ibm::read(text);
            let number = reading.value.unwrap_or_else(|fault| fault.substitute);
            let token = match (first, text.get(1)) {
                (b'&', Some(b'H' | b'h')) => with_word(tokens::HEX, number.bits as u16),
                (b'&', _) => with_word(tokens::OCTAL, number.bits as u16),
                _ => decimal_token(number),
            };
            let len = text[..reading.length].trim_ascii_end().len();
            (len > 0).then_some((token, len))
        }
        _ => None,
    }
}

fn decimal_token(number: Num) -> Vec<u8> {
    let token = match (number.format, number.bits) {
        (Format::Int16, digit @ 0..=9) => return vec![tokens::ZERO + digit as u8],
        (Format::Int16, byte @ 10..=255) => return vec![tokens::BYTE, byte as u8],
        (Format::Int16, _) => tokens::INTEGER,
        (Format::Single, _) => tokens::SINGLE,
        _ => tokens::DOUBLE,
    };
    let mut bytes = vec![token; 1 + number.format.size()];
    number.to_bytes(&mut bytes[1..]);
    bytes
}

fn digits_len(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_digit()).count()
}
