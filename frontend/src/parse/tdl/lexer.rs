//! Splits a line into tokens. A keyword is found anywhere, and blanks mean nothing elsewhere.

use basc_rt::items::before_colon;
use basc_rt::microsoft::with_line_feeds;
use basc_rt::tdl::errors;
use basc_stored::tdl_keyword;

use crate::ast::Span;
use crate::parse::parser::Token;

/// The original's limit, which here bounds only a number.
const LONGEST_LINE: usize = 255;

const MARKS: &[&str] = &["(", ")", ",", ";", ":", "#"];

/// The tokens of `text[span]`. Remarks leave none, and `!` and DATA are followed by their text.
pub fn tokenise(text: &[u8], span: Span) -> Vec<(Token, Span)> {
    let mut tokens = Vec::new();
    let mut start = span.start;
    let mut push = |token, start: usize, length| {
        tokens.push((token, Span { start, end: start + length }));
        length
    };
    while start < span.end {
        let rest = &text[start..span.end];
        start += match (tdl_keyword(rest), rest[0]) {
            (Some(("REM", ..)), _) => push(Token::Word("REM"), start, rest.len()),
            (Some(("'", ..)), _) => rest.iter().take_while(|&&byte| byte != b':').count(),
            (Some((word @ ("!" | "DATA"), _, length)), _) => {
                let raw = if word == "!" { &rest[length..] } else { before_colon(&rest[length..]) };
                push(Token::Word(word), start, length)
                    + push(Token::Raw(raw.to_vec()), start + length, raw.len())
            }
            (Some((word, _, length)), _) => push(Token::Word(word), start, length),
            (None, blank) if is_blank(blank) => 1,
            (None, _) => {
                let (token, length) = other(rest);
                push(token, start, length)
            }
        };
    }
    tokens
}

fn other(rest: &[u8]) -> (Token, usize) {
    match rest[0] {
        b'"' => {
            let length = rest[1..].iter().take_while(|&&byte| byte != b'"').count();
            (Token::Text(with_line_feeds(&rest[1..=length])), rest.len().min(length + 2))
        }
        b'0'..=b'9' | b'.' | b'&' => number(rest),
        letter if letter.is_ascii_alphabetic() => name(rest),
        mark => match MARKS.iter().find(|known| known.as_bytes() == [mark]) {
            Some(mark) => (Token::Word(mark), 1),
            None => (Token::Bad(errors::SYNTAX_ERROR), 1),
        },
    }
}

fn number(rest: &[u8]) -> (Token, usize) {
    // A sign can be part of a number only after its E.
    let is_inside = |&at: &usize| match rest[at] {
        b'+' | b'-' => rest[..at].trim_ascii_end().last().is_some_and(|it| b"Ee".contains(it)),
        byte => {
            (byte.is_ascii_hexdigit() || b" .&".contains(&byte))
                && tdl_keyword(&rest[at..]).is_none()
        }
    };
    let length = (0..rest.len().min(LONGEST_LINE)).take_while(is_inside).count();
    let reading = basc_num::tdl::read(&rest[..length].to_ascii_uppercase());
    (reading.value.map_or(Token::Bad(errors::OVERFLOW), Token::Number), reading.length)
}

/// Only two characters of a name count.
fn name(rest: &[u8]) -> (Token, usize) {
    let is_inside = |&at: &usize| {
        (rest[at].is_ascii_alphanumeric() || is_blank(rest[at]))
            && tdl_keyword(&rest[at..]).is_none()
    };
    let length = (0..rest.len()).take_while(is_inside).count();
    let characters = rest[..length].iter().filter(|byte| byte.is_ascii_alphanumeric());
    let mut name: Vec<u8> = characters.take(2).map(u8::to_ascii_uppercase).collect();
    if rest.get(length) == Some(&b'$') {
        name.push(b'$');
        return (Token::Name(name), length + 1);
    }
    (Token::Name(name), rest[..length].trim_ascii_end().len())
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r')
}
